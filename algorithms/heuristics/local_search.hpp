#pragma once

#include "algorithms/heuristics/common.hpp"
#include "algorithms/heuristics/search.hpp"

namespace nowait {

/// The methods `tabu` and `anneal`: first fit, a search among strictly periodic schedules, and then, if
/// the instance allows jitter, first fit and a search that place single frames. The budget must be finite.
[[nodiscard]] Outcome solve_by_search(const Instance& instance, Strategy strategy,
                                      const SolveOptions& options);

}  // namespace nowait
