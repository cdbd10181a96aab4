#include "algorithms/objectives/refit.hpp"

#include <algorithm>
#include <numeric>

#include "algorithms/heuristics/timetable.hpp"

namespace nowait {
namespace {

/// A valid schedule that grows stream by stream.
class GrowingSchedule {
public:
    GrowingSchedule(const Instance& routed, const Budget& budget)
        : routed_(routed), links_(empty_timetable(routed, Footprints::any, budget)), times_(routed.size()) {}

    [[nodiscard]] bool has(StreamId s) const { return !times_[s].empty(); }

    void add(StreamId s, std::span<const Ticks> times) {
        for (const Ticks time : times) {
            links_->add(routed_.footprint(s), routed_.period(s) * std::ssize(times), time);
        }
        times_[s].assign(times.begin(), times.end());
    }

    void add_if_free(StreamId s, std::span<const Ticks> times) {
        const Footprint footprint = routed_.footprint(s);
        const Ticks cycle = routed_.period(s) * std::ssize(times);
        const Range offsets = offset_range(times, routed_.period(s));
        // Where the jitter bound spans the first period, a search moves frames within that alone.
        const bool is_narrow = routed_.jitter(s) + 1 < routed_.offsets(s).length();
        const Range allowed = is_narrow ? routed_.window(s) : routed_.offsets(s);
        bool is_free = allowed.begin <= offsets.begin && offsets.end <= allowed.end;
        for (std::size_t row = 0; row < times.size() && is_free; ++row) {
            const Ticks next = row + 1 < times.size() ? times[row + 1] : times[0] + cycle;
            is_free = next - times[row] >= footprint.longest_hop() &&
                      links_->earliest(footprint, cycle, {times[row], times[row] + 1}) == times[row];
        }
        if (is_free) {
            add(s, times);
        }
    }

    /// Gives the stream its first free offset from `from` on, and returns that, or else the end of its
    /// offsets.
    Ticks add_from(StreamId s, Ticks from) {
        const Ticks period = routed_.period(s);
        const Range range{std::max(from, routed_.offsets(s).begin), routed_.offsets(s).end};
        const bool can_be_periodic =
            period % routed_.rules().tick == 0 && routed_.footprint(s).longest_hop() <= period;
        const Ticks offset = can_be_periodic && range.length() > 0
                                 ? links_->earliest(routed_.footprint(s), period, range).value_or(unbounded)
                                 : unbounded;
        if (offset < range.end) {
            add(s, {&offset, 1});
        }
        return std::min(offset, range.end);
    }

    [[nodiscard]] Schedule schedule() const {
        Schedule result(times_);
        if (routed_.problem().has_several_routes()) {
            result.set_routes(routed_.routes());
        }
        return result;
    }

private:
    const Instance& routed_;
    std::unique_ptr<Timetable> links_;
    std::vector<std::vector<Ticks>> times_;
};

}  // namespace

Schedule refit(const Instance& routed, const Schedule& schedule, Jitter jitter, const Budget& budget) {
    GrowingSchedule result(routed, budget);
    std::vector<std::pair<Ticks, StreamId>> periodic;
    std::vector<StreamId> jittering;
    for (StreamId s = 0; s < routed.size(); ++s) {
        const std::span<const Ticks> times = shortest_pattern(schedule.times(s), routed.period(s));
        if (routed.problem().is_kept(s)) {
            result.add(s, routed.problem().kept().times(s));
        } else if (times.size() == 1) {
            const Ticks begin = routed.offsets(s).begin;
            periodic.emplace_back(begin + floor_mod(times[0] - begin, routed.period(s)), s);
        } else if (!times.empty() && jitter == Jitter::keep) {
            jittering.push_back(s);
        }
    }
    for (const StreamId s : jittering) {
        result.add_if_free(s, schedule.times(s));
    }
    std::ranges::sort(periodic);
    for (const auto& [offset, s] : periodic) {
        result.add_from(s, offset);
    }
    return result.schedule();
}

Schedule fill_up(const Instance& routed, const Schedule& schedule, std::span<const StreamId> streams,
                 const Budget& budget) {
    GrowingSchedule result(routed, budget);
    for (StreamId s = 0; s < schedule.size(); ++s) {
        result.add(s, schedule.times(s));
    }
    // A stream gets no earlier offset than the last one of its profile.
    std::vector<Ticks> lowest(routed.profile_count());
    try {
        for (const StreamId s : streams) {
            if (!result.has(s)) {
                lowest[routed.profile_number(s)] = result.add_from(s, lowest[routed.profile_number(s)]);
            }
        }
    } catch (const OutOfBudget&) {
        // A stream gets its rows only after its links, so the rows are valid.
    }
    return result.schedule();
}

}  // namespace nowait
