// How far apart a valid schedule keeps its frames. A margin is a guard, which comes on top of any clock
// error: it includes that of the rules, and each frame of a burst needs one.
#pragma once

#include <optional>
#include <vector>

#include "core/model/instance.hpp"
#include "core/model/schedule.hpp"

namespace nowait {

/// Per link, the largest guard with which its frames would not collide. Nothing for a link without frames.
/// `routed` must be on the schedule's routes. Nothing is unrolled: a link takes O(c n log n) for n rows that
/// repeat after c different times.
[[nodiscard]] std::vector<std::optional<Ticks>> link_margins(const Instance& routed,
                                                             const Schedule& schedule);

/// The largest guard under which the schedule is valid. That is the least of the links' margins, unless a
/// burst, which a guard makes longer, would be late first. It is below the hyperperiod, and at most
/// `limits::delay`.
[[nodiscard]] Ticks margin_of(const Instance& routed, const Schedule& schedule);

}  // namespace nowait
