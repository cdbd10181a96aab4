// What all heuristics share: their limits, and how a partial schedule becomes an answer.
#pragma once

#include <vector>

#include "core/model/outcome.hpp"

namespace nowait {

/// How long a search runs if the caller sets no limit.
inline constexpr double default_search_seconds = 10;

/// The most intervals that a timetable may hold, which take about 1 GiB.
inline constexpr std::int64_t most_interval_hops = std::int64_t{1} << 26;

/// False if the stream fails even on an empty network: it is too slow, overlaps itself, or must miss the
/// tick.
[[nodiscard]] bool can_be_placed(const Instance& instance, StreamId s);

/// Per stream, the time after which its frames repeat if they are placed one by one. That is the instance's
/// cycle or, if this holds many frames, only as much as the periods on the stream's own links need.
[[nodiscard]] std::vector<Ticks> frame_cycles(const Instance& instance, const Budget& budget);

/// Have the frames of a timed instance at most `count` different sizes? O(profiles * count).
[[nodiscard]] bool has_few_sizes(const Instance& instance, std::size_t count);

/// Is there a stream that has several frames in the cycle and may move them apart?
[[nodiscard]] bool allows_jitter(const Instance& instance);

/// Do the heuristics' tables, which have an entry per stream and hop, stay within their memory budget?
[[nodiscard]] bool fits_heuristics(const Instance& instance);

/// What a heuristic answers when `fits_heuristics` is false.
[[nodiscard]] Undecided too_large_for_heuristics();

/// Feasible if the schedule has all streams, else undecided with the schedule as the partial result.
[[nodiscard]] Outcome heuristic_outcome(Schedule schedule, const Budget& budget);

/// The one with more streams, or else the first. A schedule of size 0 has none.
[[nodiscard]] Schedule better_of(Schedule first, Schedule second);

}  // namespace nowait
