#pragma once

#include <string>

#include "core/model/problem.hpp"

namespace nowait {

/// 45,000 streams of 125 B between uniformly drawn stations, one on each of 32 switches in a line, at
/// 1 Gbit/s with 4 us of processing and 1 us of propagation. Periods are uniform over five doublings of
/// `shortest_period`, and a draw that would overload a link is dropped.
[[nodiscard]] TimedProblem timed_line(Ticks shortest_period);

}  // namespace nowait
