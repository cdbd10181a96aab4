#pragma once

#include <optional>
#include <vector>

#include "core/model/instance.hpp"

// The definitions of docs/model.md, written out as plainly as can be, for tests to hold all else against.

namespace nowait {

/// Tries every injection time of every frame. Nothing if that takes more than `budget` steps.
[[nodiscard]] std::optional<bool> feasible_by_enumeration(const std::vector<SlotStream>& streams,
                                                          bool strict = false, std::int64_t budget = 300'000);

/// Both walk every frame through every tick of the hyperperiod. They use no footprints.
[[nodiscard]] bool valid_by_replay(const std::vector<SlotStream>& streams,
                                   const std::vector<std::vector<Ticks>>& times);
[[nodiscard]] bool valid_by_replay(const TimedProblem& routed, const Rules& rules,
                                   const std::vector<std::vector<Ticks>>& times);

}  // namespace nowait
