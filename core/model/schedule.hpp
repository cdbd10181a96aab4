#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/model/routes.hpp"

namespace nowait {

/// Injection times and routes. A stream with k rows repeats every k periods; one without rows is not
/// scheduled. One without a route takes its given or else its shortest route.
class Schedule {
public:
    Schedule() = default;

    /// Room for `rows[s]` times per stream, which the caller must all set. The memory is left untouched,
    /// since clearing it costs as much as the exact algorithm. Throws InputError past `limits::frames`.
    explicit Schedule(std::span<const std::uint32_t> rows);

    explicit Schedule(const std::vector<std::vector<Ticks>>& times);

    [[nodiscard]] StreamId size() const { return static_cast<StreamId>(begins_.size() - 1); }
    [[nodiscard]] std::size_t rows() const { return begins_.back(); }

    [[nodiscard]] std::span<const Ticks> times(StreamId s) const {
        return {times_.get() + begins_[s], begins_[s + 1] - begins_[s]};
    }
    [[nodiscard]] std::span<Ticks> times(StreamId s) {
        return {times_.get() + begins_[s], begins_[s + 1] - begins_[s]};
    }

    /// All rows, stream after stream.
    [[nodiscard]] std::span<Ticks> all_times() { return {times_.get(), rows()}; }

    /// How many streams have rows, and whether all do. O(streams).
    [[nodiscard]] StreamId placed() const;
    [[nodiscard]] bool is_complete() const { return placed() == size(); }

    /// The streams that have no rows.
    [[nodiscard]] std::vector<StreamId> unplaced() const;

    [[nodiscard]] std::vector<std::vector<Ticks>> to_lists() const;

    /// Schedules can be large, so they are never copied unasked.
    [[nodiscard]] Schedule copy() const;

    [[nodiscard]] const Routes& routes() const { return routes_; }
    void set_routes(Routes routes) { routes_ = std::move(routes); }

private:
    Routes routes_;
    std::vector<std::uint32_t> begins_{0};
    std::unique_ptr<Ticks[]> times_;  // NOLINT(modernize-avoid-c-arrays): a vector would clear it.
};

/// From the smallest value of `time - frame * period` to one above the largest. Needs a row, and
/// rows * period <= 2^59.
[[nodiscard]] inline Range offset_range(std::span<const Ticks> times, Ticks period) {
    Ticks low = times[0];
    Ticks high = times[0];
    Ticks nominal = 0;
    for (const Ticks time : times) {
        low = std::min(low, time - nominal);
        high = std::max(high, time - nominal);
        nominal += period;
    }
    return {low, high + 1};
}

/// The largest minus the smallest of those values.
[[nodiscard]] inline Ticks jitter_of(std::span<const Ticks> times, Ticks period) {
    return times.empty() ? 0 : offset_range(times, period).length() - 1;
}

/// The fewest first rows that, repeated, give the same times. O(rows * divisors of their number).
[[nodiscard]] std::span<const Ticks> shortest_pattern(std::span<const Ticks> times, Ticks period);

}  // namespace nowait
