// The cycles on which a port's list is tried where its own does not fit.
//
// A list may have any cycle: a frame that comes less often has its window in every cycle all the same. Only
// divisors of the full cycle are worth trying, since any other lays the frames out as one of those does.
#pragma once

#include <set>
#include <vector>

#include "core/model/ticks.hpp"

namespace nowait {

/// A few dozen divisors of `full` that are multiples of `step` and lie in `allowed`. The periods come first,
/// then their divisors, then the rest; each kind from the longest down. `step` must divide `full`.
[[nodiscard]] std::vector<Ticks> cycles_to_try(Ticks full, const std::set<Ticks>& periods, Ticks step,
                                               Range allowed);

}  // namespace nowait
