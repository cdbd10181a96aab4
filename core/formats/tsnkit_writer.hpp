// Timed problems as TSNKit's stream and topology files.
#pragma once

#include <string>

#include "core/model/streams.hpp"

namespace nowait {

/// How to write nodes and streams: as they are called, or as 0, 1, 2, which TSNKit's own programs need.
/// With names, the columns that TSNKit lacks are added if any row uses them.
enum class Naming { names, numbers };

/// A node's name in quotes, as it can stand in a list such as "(a, b)" whatever it holds.
[[nodiscard]] std::string quoted_in_list(std::string_view name);

[[nodiscard]] std::string tsnkit_link_cell(const Network& network, LinkId link, Naming naming);
[[nodiscard]] std::string tsnkit_topology_text(const Network& network, Naming naming);
[[nodiscard]] std::string tsnkit_streams_text(const TimedProblem& problem, Naming naming);

/// Does the network need the columns entries and device?
[[nodiscard]] bool has_port_limits(const Network& network);

}  // namespace nowait
