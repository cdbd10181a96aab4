#include "algorithms/heuristics/interval_timetable.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/model/invariant.hpp"

namespace nowait {
namespace {

/// In the budget's units.
constexpr std::int64_t work_per_lookup = 2;
constexpr std::int64_t work_per_change = 4;

/// `floor_mod`, which spares the division in the usual case.
Ticks phase_in(Ticks cycle, Ticks time) {
    return 0 <= time && time < cycle ? time : floor_mod(time, cycle);
}

}  // namespace

inline Ticks IntervalTimetable::Group::first_free(Ticks time, Ticks length, Ticks limit, std::int64_t& work) {
    work += work_per_lookup;
    if (busy.size() == 0) {
        return time;
    }
    const Ticks phase = phase_in(cycle, time);
    const Ticks one_cycle_later = time + cycle;
    Ticks cycle_start = time - phase;
    for (auto next = hint = busy.lower_bound(phase + 1, hint); time < limit; next = busy.next(next), ++work) {
        if (busy.is_end(next)) {
            next = {};
            cycle_start += cycle;
        }
        if (time + length <= cycle_start + busy[next].begin) {
            break;
        }
        time = cycle_start + busy[next].end;
        if (time >= one_cycle_later) {
            return limit;
        }
    }
    return time;
}

// The frames fall on every multiple of the gcd of the two cycles. That takes a search per multiple or a step
// per interval, whichever are fewer.
Ticks IntervalTimetable::Group::towards_free(Ticks other_cycle, Ticks time, Ticks length, Ticks limit,
                                             std::int64_t& work) {
    const Ticks common = other_cycle % cycle == 0 ? cycle : std::gcd(cycle, other_cycle);
    if (Wide{common} * static_cast<Ticks>(busy.size()) >= cycle) {
        for (Ticks shift = 0; shift < cycle && time < limit; shift += common) {
            time = first_free(time + shift, length, limit + shift, work) - shift;
        }
        return time;
    }
    work += work_per_lookup * std::ssize(busy);
    busy.for_each({}, unbounded, [&](const Range& interval) {
        const Ticks blocked = interval.length() + length - 1;
        const Ticks into = floor_mod(time + length - 1 - interval.begin, common);
        time = blocked >= common ? limit : std::min(limit, time + std::max<Ticks>(blocked - into, 0));
    });
    return time;
}

Ticks IntervalTimetable::repeat_of(const Footprint& footprint, Ticks cycle) {
    Ticks repeat = tick_;
    for (const Hop& hop : footprint) {
        for (const Group& group : groups_on(hop.link)) {
            repeat = saturated_lcm(repeat, std::gcd(cycle, group.cycle));
        }
    }
    return repeat;
}

// Goes round the hops, each of which may put the time off, until all of them in a row have let it stand.
std::optional<Ticks> IntervalTimetable::earliest(const Footprint& footprint, Ticks cycle, Range range) {
    constexpr std::int64_t jumps_of_a_short_search = 64;
    constexpr std::int64_t most_jumps = 1'000'000;
    const std::uint32_t hops = footprint.size();
    Ticks time = round_up(range.begin, tick_);
    std::int64_t jumps = 0;
    std::int64_t work = 1;
    for (std::uint32_t k = 0, content = 0; content < hops && time < range.end; k = k + 1 < hops ? k + 1 : 0) {
        const Hop hop = footprint[k];
        std::vector<Group>& groups = groups_on(hop.link);
        Ticks start = time + hop.start;
        bool is_surely_free = groups.size() == 1 && tick_ == 1;
        for (Group& group : groups) {
            if (group.cycle == cycle) {
                start = group.first_free(start, hop.length, range.end + hop.start, work);
            } else {
                start = group.towards_free(cycle, start, hop.length, range.end + hop.start, work);
                is_surely_free = false;
            }
        }
        if (start == time + hop.start) {
            ++content;
            continue;
        }
        time = round_up(start - hop.start, tick_);
        content = is_surely_free ? 1 : 0;
        if (++jumps % jumps_of_a_short_search == 0) {
            budget_.spend(std::exchange(work, 0));
            if (jumps == jumps_of_a_short_search) {
                range.end = range.begin + std::min(range.length(), repeat_of(footprint, cycle));
            } else if (jumps >= most_jumps) {
                return std::nullopt;
            }
        }
    }
    budget_.spend(work);
    return time < range.end ? std::optional(time) : std::nullopt;
}

Ticks IntervalTimetable::idle_before(const Footprint& footprint, Ticks cycle, Ticks time) {
    budget_.spend(footprint.size());
    Ticks idle = 0;
    for (const Hop& hop : footprint) {
        Ticks least = hop.length;
        for (const auto& [own_cycle, busy, hint] : groups_on(hop.link)) {
            if (busy.size() > 0 && (own_cycle == cycle || cycle % own_cycle == 0)) {
                const Ticks phase = phase_in(own_cycle, time + hop.start);
                const Ticks since = phase - busy[busy.before(busy.lower_bound(phase + 1, hint))].end;
                least = std::min(least, since < 0 ? since + own_cycle : since);
            }
        }
        idle += least;
    }
    return idle;
}

IntervalTimetable::Group& IntervalTimetable::group_on(LinkId id, Ticks cycle) {
    std::vector<Group>& groups = groups_on(id);
    const auto found = std::ranges::find(groups, cycle, &Group::cycle);
    return found != groups.end() ? *found : groups.emplace_back(Group{cycle});
}

void IntervalTimetable::add(const Footprint& footprint, Ticks cycle, Ticks time) {
    budget_.spend(work_per_change * footprint.size());
    for (const Hop& hop : footprint) {
        Group& group = group_on(hop.link, cycle);
        ++links_[hop.link].frames;
        // The frames that follow are a little shorter at the most.
        const Ticks slack = focus_ == 0 ? 0 : hop.length - 1 - hop.length / 8;
        for_each_piece(phase_in(cycle, time + hop.start), hop.length, cycle,
                       [&](Range piece) { group.hint = add_interval(group.busy, piece, slack, group.hint); });
    }
}

void IntervalTimetable::remove(const Footprint& footprint, Ticks cycle, Ticks time) {
    invariant(focus_ == 0, "nothing is removed from a timetable that has a focus");
    budget_.spend(work_per_change * footprint.size());
    for (const Hop& hop : footprint) {
        Group& group = group_on(hop.link, cycle);
        --links_[hop.link].frames;
        for_each_piece(phase_in(cycle, time + hop.start), hop.length, cycle,
                       [&](Range piece) { remove_interval(group.busy, piece); });
    }
}

// To a frame of the focus's cycle, another looks as if it came every gcd of the two cycles.
void IntervalTimetable::join_groups(BusyLink& link) {
    link.focus = focus_;
    Wide room = 4 * link.frames + 1024;
    std::vector<Range> joined;
    std::erase_if(link.groups, [&](const Group& group) {
        const Ticks common = std::gcd(focus_, group.cycle);
        const Wide count = Wide{focus_ / common} * std::ssize(group.busy);
        if (count > room && group.cycle != focus_) {
            return false;
        }
        room -= count;
        budget_.spend(work_per_change * static_cast<std::int64_t>(count));
        IntervalSet folded;
        group.busy.for_each({}, common == group.cycle ? 0 : unbounded, [&](const Range& interval) {
            for_each_piece(interval.begin % common, std::min(interval.length(), common), common,
                           [&](Range piece) { add_interval(folded, piece); });
        });
        const auto known = std::ssize(joined);
        for (Ticks shift = 0; shift < focus_ && count > 0; shift += common) {
            (common == group.cycle ? group.busy : folded).for_each({}, unbounded, [&](const Range& interval) {
                joined.push_back({interval.begin + shift, interval.end + shift});
            });
        }
        std::ranges::inplace_merge(joined, joined.begin() + known, {}, &Range::begin);
        return true;
    });
    Group& own = link.groups.emplace_back(Group{focus_});
    for (std::size_t k = 0; k < joined.size();) {
        Range interval = joined[k];
        for (++k; k < joined.size() && joined[k].begin <= interval.end; ++k) {
            interval.end = std::max(interval.end, joined[k].end);
        }
        own.busy.insert(own.busy.end(), interval);
    }
}

}  // namespace nowait
