#pragma once

#include <vector>

#include "core/model/problem.hpp"

namespace nowait {

/// Gives every path in use that has no route a shortest one, through switches only. Of equally short
/// routes, the one whose links come first in the topology wins. One breadth-first search per talker,
/// which stops at its farthest listener. Throws StreamError for a listener that cannot be reached.
void choose_routes(TimedProblem& problem);

/// Puts the links of a stated route in travel order. Throws InputError unless they form a tree that leads
/// from the path's talker, through switches, to its listeners and nowhere else. O(links log links).
[[nodiscard]] std::vector<LinkId> ordered_route(const Network& network, const Path& path,
                                                std::vector<LinkId> links);

}  // namespace nowait
