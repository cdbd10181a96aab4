#pragma once

#include <vector>

#include "core/model/problem.hpp"

namespace nowait {

/// The usual routes are those of the first. The second gives routes that are as short, and as unlike as can
/// be.
enum class Ties { first_link_wins, last_link_wins };

/// Gives every stream of a timed problem that has no route in `routes` its **usual** one: the kept route,
/// else the given one, else a copy's own, else a shortest one through switches. Of equally short routes, the
/// one whose links come first in the topology wins. One breadth-first search per talker, which stops at its
/// farthest listener. Throws StreamError for a listener that cannot be reached.
[[nodiscard]] Routes with_usual_routes(const Problem& problem, Routes routes,
                                       Ties ties = Ties::first_link_wins);

/// Have the two the same links, in whatever order?
[[nodiscard]] bool is_same_route(std::span<const LinkId> first, std::span<const LinkId> second);

/// How many of the streams that have a route in `routes` have another one in `usual`.
[[nodiscard]] StreamId count_rerouted(const Routes& routes, const Routes& usual, StreamId streams);

/// Does some kept stream keep another route than it would take without being kept?
[[nodiscard]] bool keeps_a_detour(const Problem& problem);

/// Puts the links of a stated route in travel order. Throws InputError unless they form a tree that leads
/// from the path's talker, through switches, to its listeners and nowhere else. O(links log links).
[[nodiscard]] std::vector<LinkId> ordered_route(const Network& network, const Path& path,
                                                std::vector<LinkId> links);

}  // namespace nowait
