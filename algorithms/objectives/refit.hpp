#pragma once

#include "core/model/budget.hpp"
#include "core/model/instance.hpp"
#include "core/model/schedule.hpp"

namespace nowait {

enum class Jitter { keep, drop };

/// What is valid for `routed` of a schedule on the same routes that was made for laxer rules. Kept streams
/// keep their places. In the order of time, a strictly periodic stream takes the first free offset from its
/// old one on. A stream with several rows stays where it is or is left out, and with `Jitter::drop` it is
/// always left out.
[[nodiscard]] Schedule refit(const Instance& routed, const Schedule& schedule, Jitter jitter,
                             const Budget& budget);

}  // namespace nowait
