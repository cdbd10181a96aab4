#pragma once

#include "core/model/streams.hpp"

namespace nowait {

/// 45,000 streams of 125 B between uniformly drawn stations, one on each of 32 switches in a line, at
/// 1 Gbit/s with 4 us of processing and 1 us of propagation. Periods are uniform over five doublings of
/// `shortest_period`, and a draw that would overload a link is dropped.
[[nodiscard]] TimedProblem timed_line(Ticks shortest_period);

/// Streams of 100 to 1,500 B between uniformly drawn stations of a grid of 10 by 10 switches, without routes.
/// Periods are 1, 2 or 4 times `shortest_period`.
[[nodiscard]] TimedProblem timed_grid(StreamId streams, Ticks shortest_period);

/// 20,000 streams of 64 to 1,518 B on 500 switches with a station each, joined by a random tree and 500
/// further cables. Their shortest routes overload some links.
[[nodiscard]] TimedProblem random_mesh();

/// Five streams through one switch. Four may jitter, with periods of 100, 110 and 130 us and `last_period`,
/// so that the hyperperiod holds a million frames or more.
[[nodiscard]] TimedProblem coprime_star(Ticks last_period);

/// 48 stations on one switch, and about 45,000 streams of 125 B that may jitter and fill every link.
[[nodiscard]] TimedProblem full_star();

}  // namespace nowait
