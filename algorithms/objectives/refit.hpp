// Carrying a schedule over to a problem that asks more, and adding streams to one.
#pragma once

#include <span>

#include "core/model/budget.hpp"
#include "core/model/instance.hpp"
#include "core/model/schedule.hpp"

namespace nowait {

enum class Jitter { keep, drop };

// In both, `routed` is on the schedule's routes, and its kept streams keep their places.

/// What is valid for `routed` of a schedule that was made for laxer rules. In the order of time, a strictly
/// periodic stream takes the first free offset from its old one on. A stream with several rows stays where it
/// is or is left out, and with `Jitter::drop` it is always left out.
[[nodiscard]] Schedule refit(const Instance& routed, const Schedule& schedule, Jitter jitter,
                             const Budget& budget);

/// A valid schedule with those of `streams` that it lacks and that fit, each in turn at its first free offset.
/// Once the budget is spent, it adds no more.
[[nodiscard]] Schedule fill_up(const Instance& routed, const Schedule& schedule,
                               std::span<const StreamId> streams, const Budget& budget);

}  // namespace nowait
