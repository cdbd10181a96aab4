#pragma once

#include <optional>
#include <vector>

#include "core/model/streams.hpp"

// The slot model of docs/model.md, written out as plainly as can be, for tests to hold all else against.

namespace nowait {

/// Tries every injection time of every frame. Nothing if that takes more than `budget` steps.
[[nodiscard]] std::optional<bool> feasible_by_enumeration(const std::vector<SlotStream>& streams,
                                                          bool strict = false, std::int64_t budget = 300'000);

/// Walks every frame through every slot of the hyperperiod. It uses no footprints.
[[nodiscard]] bool valid_by_replay(const std::vector<SlotStream>& streams,
                                   const std::vector<std::vector<Ticks>>& times);

}  // namespace nowait
