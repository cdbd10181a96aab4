#pragma once

#include <span>

#include "algorithms/heuristics/packing_order.hpp"
#include "core/model/outcome.hpp"

namespace nowait {

/// Gives each stream in turn the first offset at which all its frames are free, on the usual routes and
/// failing that on balanced ones. Streams that find none and may jitter are then placed frame by frame.
/// Nothing is ever moved, and nothing is random.
[[nodiscard]] Outcome solve_first_fit(const Instance& instance, const SolveOptions& options = {});

enum class OnFailure { go_on, stop };

// The passes below return what they have when the budget is spent. Their schedules have the kept streams
// and the instance's routes, and no rows for the streams that were not placed.

/// One strictly periodic pass in the given order.
[[nodiscard]] Schedule place_strictly(const Instance& instance, std::span<const OrderedStream> order,
                                      const Budget& budget, OnFailure on_failure = OnFailure::go_on);

/// Adds to the result of `place_strictly` the streams that fit frame by frame. If that leaves out a strictly
/// periodic stream, it starts again with all of those in front, since the others can step round them.
[[nodiscard]] Schedule place_with_jitter(const Instance& instance, std::span<const OrderedStream> order,
                                         const Schedule& strict, const Budget& budget);

/// Is there a stream that has several frames in the cycle and may move them apart?
[[nodiscard]] bool allows_jitter(const Instance& instance);

/// Do the heuristics' tables, which have an entry per stream and hop, stay within their memory budget?
[[nodiscard]] bool fits_heuristics(const Instance& instance);

/// What a heuristic answers when `fits_heuristics` is false.
[[nodiscard]] Undecided too_large_for_heuristics();

/// Feasible if the schedule has all streams, else undecided with the schedule as the partial result.
[[nodiscard]] Outcome heuristic_outcome(Schedule schedule, const Budget& budget);

/// The one with more streams, or else the first. A schedule of size 0 has none.
[[nodiscard]] Schedule better_of(Schedule first, Schedule second);

}  // namespace nowait
