#include "algorithms/heuristics/interval_timetable.hpp"

#include <algorithm>
#include <numeric>

namespace nowait {
namespace {

/// A search or an insertion in a sorted list, in the budget's units.
constexpr std::int64_t work_per_search = 8;

}  // namespace

void IntervalTimetable::BusyTimes::merge(Range added) {
    const auto first = intervals.lower_bound(added.begin);
    if (intervals.is_end(first) || intervals[first].begin > added.end) {
        intervals.insert(first, added);
        return;
    }
    added = {std::min(added.begin, intervals[first].begin), std::max(added.end, intervals[first].end)};
    for (auto later = intervals.next(first);
         !intervals.is_end(later) && intervals[later].begin <= added.end;) {
        added.end = std::max(added.end, intervals[later].end);
        later = intervals.erase(later);
    }
    intervals.replace(first, added);
}

void IntervalTimetable::BusyTimes::add(Ticks begin, Ticks duration) {
    begin = floor_mod(begin, cycle);
    const Ticks end = begin + std::min(duration, cycle);
    merge({begin, std::min(end, cycle)});
    if (end > cycle) {
        merge({0, end - cycle});
    }
}

Ticks IntervalTimetable::BusyTimes::first_free(Ticks time, Ticks duration, Ticks limit,
                                               const Budget& budget) const {
    const Ticks one_cycle_later = time + cycle;
    Ticks cycle_start = time - floor_mod(time, cycle);
    std::int64_t work = work_per_search;
    for (auto next = intervals.lower_bound(time - cycle_start + 1); time < limit;
         next = intervals.next(next)) {
        if (intervals.is_end(next)) {
            next = {};
            cycle_start += cycle;
        }
        const Range& busy = intervals[next];
        if (time + duration <= cycle_start + busy.begin) {
            break;
        }
        time = cycle_start + busy.end >= one_cycle_later ? limit : cycle_start + busy.end;
        ++work;
    }
    budget.spend(work);
    return time;
}

const IntervalTimetable::BusyTimes& IntervalTimetable::as_seen(CycleGroup& group) const {
    if (cycle_ == group.own.cycle || cycle_ % group.own.cycle == 0) {
        return group.own;
    }
    if (const Ticks common = std::gcd(cycle_, group.own.cycle); group.folded.cycle != common) {
        group.folded = {common, {}};
        group.own.intervals.for_each({}, unbounded, [&](const Range& busy) {
            budget_.spend(work_per_search);
            group.folded.add(busy.begin, busy.length());
        });
    }
    return group.folded;
}

std::optional<Ticks> IntervalTimetable::earliest(const Footprint& footprint, Range range, Ticks tick) {
    budget_.spend(work_per_search);
    probes_.clear();
    for (const Hop& hop : footprint) {
        for (CycleGroup& group : on_link_[hop.link]) {
            probes_.push_back({&as_seen(group), hop.start, hop.length});
        }
    }
    Ticks time = round_up(range.begin, tick);
    int jumps_left = 1'000'000;
    for (std::size_t k = 0; k < probes_.size() && time < range.end;) {
        const Probe& probe = probes_[k];
        const Ticks free =
            probe.busy->first_free(time + probe.start, probe.length, range.end + probe.start, budget_) -
            probe.start;
        if (free == time) {
            ++k;
            continue;
        }
        time = --jumps_left == 0 ? range.end : round_up(free, tick);
        std::swap(probes_[k], probes_[k / 2]);  // What blocked now is likely to block again.
        k = 0;
    }
    return time < range.end ? std::optional(time) : std::nullopt;
}

void IntervalTimetable::place(const Hop& hop, Ticks time) {
    std::vector<CycleGroup>& groups = on_link_[hop.link];
    budget_.spend(work_per_search + static_cast<std::int64_t>(groups.size()));
    const auto found =
        std::ranges::find(groups, cycle_, [](const CycleGroup& group) { return group.own.cycle; });
    CycleGroup& group = found != groups.end() ? *found : groups.emplace_back(CycleGroup{{cycle_, {}}});
    group.own.add(time + hop.start, hop.length);
    group.folded.cycle = 0;
}

void IntervalTimetable::place(const Footprint& footprint, Ticks time) {
    for (const Hop& hop : footprint) {
        place(hop, time);
    }
}

}  // namespace nowait
