#pragma once

#include <span>

#include "algorithms/heuristics/packing_order.hpp"
#include "core/model/outcome.hpp"

namespace nowait {

/// Gives each stream in turn the first offset at which all its frames are free. Streams that find none and
/// may jitter are then placed frame by frame. Nothing is ever moved, and nothing is random.
[[nodiscard]] Outcome solve_first_fit(const Instance& instance, const SolveOptions& options = {});

enum class OnFailure { go_on, stop };

/// One strictly periodic pass in the given order. Streams that were not placed have no rows.
[[nodiscard]] Schedule pack_strictly(const Instance& instance, std::span<const Turn> order,
                                     const TimeLimit& limit, OnFailure on_failure = OnFailure::go_on);

/// Do the heuristics' tables, which have an entry per stream and hop, stay within their memory budget?
[[nodiscard]] bool fits_heuristics(const Instance& instance);

/// Feasible if the schedule has all streams, else undecided with the schedule as the partial result.
[[nodiscard]] Outcome heuristic_outcome(Schedule schedule, const TimeLimit& limit);

/// What a heuristic answers when `fits_heuristics` is false.
[[nodiscard]] Undecided too_large_for_heuristics();

}  // namespace nowait
