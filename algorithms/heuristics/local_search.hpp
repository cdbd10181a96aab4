#pragma once

#include "algorithms/heuristics/ejection.hpp"

namespace nowait {

/// How long a search runs if the caller sets no limit.
inline constexpr double default_search_seconds = 10;

/// The methods `tabu` and `anneal`: first fit, a search among strictly periodic schedules, and then, if
/// the instance allows jitter, one that moves single frames.
[[nodiscard]] Outcome solve_by_search(const Instance& instance, Strategy strategy,
                                      const SolveOptions& given = {});

/// Is there a stream that has several frames and may move them apart?
[[nodiscard]] bool allows_jitter(const Instance& instance);

}  // namespace nowait
