// TSNKit's stream and topology files, with the names and units that people type.
#pragma once

#include <string>

#include "core/formats/name_lists.hpp"
#include "core/model/instance.hpp"
#include "core/text/csv.hpp"

namespace nowait {

/// A node with two or more neighbours is a switch, as in TSNKit, unless the column `forwards` says otherwise.
[[nodiscard]] Network read_tsnkit_topology(const TextFile& file);

[[nodiscard]] Instance read_tsnkit_streams(const TextFile& file, Network network, const Rules& rules = {});

[[nodiscard]] bool has_topology_header(const TextFile& file);
[[nodiscard]] bool has_stream_header(const TextFile& file);

/// Each throws InputError unless the header can be read.
[[nodiscard]] TableForm topology_form(const TextFile& file);
[[nodiscard]] TableForm stream_form(const TextFile& file);

}  // namespace nowait
