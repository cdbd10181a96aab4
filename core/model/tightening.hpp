// Problems that ask more of a schedule. Each is timed, and has the streams of the given one, in their order.
// Its schedules are schedules of the given one as they stand, but for the routes of a slot problem.
#pragma once

#include "core/model/problem.hpp"

namespace nowait {

/// Every frame leaves at an offset of 0 or more, and arrives by `frame * period + due`.
[[nodiscard]] Problem with_all_due(const Problem& problem, Ticks due);

/// `guard` stands in place of that of the rules, unless it is less.
[[nodiscard]] Problem with_guard(const Problem& problem, Ticks guard);

}  // namespace nowait
