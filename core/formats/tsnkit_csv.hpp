// TSNKit's stream and topology files, with the names and units that people type.
#pragma once

#include <string>

#include "core/model/instance.hpp"
#include "core/text/csv.hpp"

namespace nowait {

/// A node with two or more neighbours is a switch, as in TSNKit, unless the column `forwards` says otherwise.
[[nodiscard]] Network read_tsnkit_topology(const TextFile& file);

[[nodiscard]] Instance read_tsnkit_streams(const TextFile& file, Network network, const Rules& rules = {});

/// The link that a cell such as "(0, 1)" names.
[[nodiscard]] LinkId read_link_cell(const CsvReader& csv, std::size_t column, const Network& network);

}  // namespace nowait
