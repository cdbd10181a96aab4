#pragma once

#include "core/model/instance.hpp"
#include "core/model/schedule.hpp"

namespace nowait {

/// A quick way to see that a schedule on a short chain has no collision. False if it has one, and also where
/// this way would be slow. Every stream's rows must lie in their windows and repeat within the hyperperiod.
/// O(frames), in at most 32 MiB.
[[nodiscard]] bool is_clean_along_diagonals(const Instance& chain, const Schedule& schedule);

}  // namespace nowait
