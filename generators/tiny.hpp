// Instances small enough for every method, drawn to lie near the edge of feasibility and to be awkward.
#pragma once

#include <cstdint>

#include "core/model/rules.hpp"
#include "core/model/streams.hpp"

namespace nowait {

enum class PeriodFamily { powers_of_two, harmonic, any };

/// Up to 12 streams on up to 6 switches, with periods up to 12.
[[nodiscard]] SlotProblem tiny_slot_problem(std::uint64_t seed, PeriodFamily family, bool with_jitter_bounds);

/// Up to 5 streams on a line, star or ring of up to 4 switches. Times are a few nanoseconds, and rates,
/// sizes, multicast, deadlines and jitter bounds are mixed.
[[nodiscard]] TimedProblem tiny_timed_problem(std::uint64_t seed);

/// The same, but crowded, and with further cables, parallel links, stations with two ports, cut-through,
/// windows and bursts.
[[nodiscard]] TimedProblem tiny_routed_problem(std::uint64_t seed);

/// A line of switches with stations that forward nothing but have further cables: to other stations, to
/// stations behind them that hang on no switch, and to a second switch.
[[nodiscard]] TimedProblem tiny_cabled_problem(std::uint64_t seed);

/// Up to 4 streams across a grid of up to 4 by 4 switches, which has too many routes to list.
[[nodiscard]] TimedProblem tiny_meshed_problem(std::uint64_t seed);

/// A few streams on the networks of `tiny_routed_problem`, of which most are redundant, and some have a given
/// route or frames of several sizes.
[[nodiscard]] TimedProblem tiny_imperfect_problem(std::uint64_t seed);

/// Rules for any of those, each of which is set now and then.
[[nodiscard]] Rules tiny_timed_rules(std::uint64_t seed);

}  // namespace nowait
