#pragma once

#include <vector>

#include "core/model/fault.hpp"
#include "core/model/problem.hpp"

namespace nowait {

/// The stated routes that are no trees from their talkers, through switches, to their listeners and nowhere
/// else, in travel order. Such a route cannot be timed. O(links of the distinct routes).
[[nodiscard]] std::vector<Fault> find_broken_routes(const Problem& problem, const Routes& routes,
                                                    std::size_t most);

/// The streams that leave a route which the input, --routing shortest or --keep fixes. `routes` must have
/// one for every stream.
[[nodiscard]] std::vector<Fault> find_forbidden_routes(const Problem& problem, const Routes& routes,
                                                       std::size_t most);

}  // namespace nowait
