#pragma once

#include <span>

#include "algorithms/heuristics/common.hpp"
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

}  // namespace nowait
