// TSNKit's stream and topology files, with the names and units that people type.
#pragma once

#include <string>

#include "core/model/instance.hpp"
#include "core/text/csv.hpp"

namespace nowait {

/// A node with two or more neighbours is a switch, as in TSNKit.
[[nodiscard]] Network read_tsnkit_topology(const TextFile& file);

[[nodiscard]] Instance read_tsnkit_streams(const TextFile& file, Network network, const Rules& rules = {});

/// The link that a cell such as "(0, 1)" names.
[[nodiscard]] LinkId read_link_cell(const CsvReader& csv, std::size_t column, const Network& network);

/// How to write nodes and streams: as they are called, or as 0, 1, 2, which TSNKit's own programs need.
enum class Naming { names, numbers };

[[nodiscard]] std::string tsnkit_link_cell(const Network& network, LinkId link, Naming naming);
[[nodiscard]] std::string tsnkit_topology_text(const Network& network, Naming naming);
[[nodiscard]] std::string tsnkit_streams_text(const TimedProblem& problem, Naming naming);

}  // namespace nowait
