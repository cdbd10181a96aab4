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

}  // namespace

inline void IntervalTimetable::Probe::seek(Ticks time) {
    const IntervalSet& busy = group->busy;
    const Ticks phase = wrapped(time + start, group->cycle);
    origin = time - phase;
    IntervalSet::Place place = group->hint = busy.lower_bound(phase + 1, group->hint);
    if (busy.is_end(place)) {
        place = {};
        origin += group->cycle;
    }
    const std::span<const Range> block = busy.block_from(place);
    next = block.data();
    end = next + block.size();
    until = origin + block.back().end;
}

Ticks IntervalTimetable::Probe::towards_free(Ticks time, Ticks limit) const {
    group->busy.for_each({}, unbounded, [&](const Range& interval) {
        const Ticks blocked = interval.length() + length - 1;
        const Ticks into = floor_mod(time + start + length - 1 - interval.begin, step);
        time = blocked >= step ? limit : std::min(limit, time + std::max<Ticks>(blocked - into, 0));
    });
    return time;
}

inline Ticks IntervalTimetable::Probe::first_free(Ticks time, Ticks limit, std::int64_t& work) {
    if (step != 0) [[unlikely]] {
        work += work_per_lookup * std::ssize(group->busy);
        return towards_free(time, limit);
    }
    for (const Ticks first = time; time < limit && time - first < group->cycle; time = until) {
        if (time >= until) {
            seek(time);
        }
        Ticks phase = time - origin;
        const Range* busy = next;
        while (busy->end <= phase) {
            ++busy;
        }
        for (; busy != end && phase + length > busy->begin; ++busy) {
            phase = busy->end;
        }
        work += 1 + (busy - next) / 2;
        next = busy;
        if (busy != end) {
            return origin + phase;
        }
    }
    return limit;
}

// Against a group of another cycle, the frames fall on every multiple of the gcd of the two. That takes a
// probe per multiple or a step per interval, whichever are fewer.
void IntervalTimetable::aim_at(const Footprint& footprint, Ticks cycle) {
    probes_.clear();
    for (const Hop& hop : footprint) {
        for (Group& group : groups_on(hop.link)) {
            const bool divides = group.cycle == cycle || cycle % group.cycle == 0;
            const Ticks common = divides ? group.cycle : std::gcd(cycle, group.cycle);
            if (group.busy.size() == 0) {
                continue;
            }
            if (!divides && std::ssize(group.busy) < group.cycle / common) {
                probes_.push_back({&group, hop.start, hop.length, common});
                continue;
            }
            for (Ticks shift = 0; shift < group.cycle; shift += common) {
                probes_.push_back({&group, hop.start + shift, hop.length});
            }
        }
    }
    budget_.spend(1 + work_per_lookup * std::ssize(probes_));
}

Ticks IntervalTimetable::repeat_of_probes(Ticks cycle) const {
    Ticks repeat = tick_;
    for (const Probe& probe : probes_) {
        repeat =
            saturated_lcm(repeat, probe.group->cycle == cycle ? cycle : std::gcd(cycle, probe.group->cycle));
    }
    return repeat;
}

// Goes round the probes, each of which may put the time off, until all of them in a row have let it stand.
std::optional<Ticks> IntervalTimetable::earliest(const Footprint& footprint, Ticks cycle, Range range) {
    constexpr std::int64_t jumps_of_a_short_search = 64;
    constexpr std::int64_t most_jumps = 1'000'000;
    aim_at(footprint, cycle);
    const std::span<Probe> probes = probes_;
    Ticks time = round_up(range.begin, tick_);
    std::int64_t jumps = 0;
    std::int64_t work = 0;
    // The links in the middle of a route are the likeliest to be full.
    std::size_t k = probes.size() / 2;
    for (std::size_t content = 0; content < probes.size() && time < range.end;
         k = k + 1 < probes.size() ? k + 1 : 0) {
        const Ticks free = probes[k].first_free(time, range.end, work);
        if (free == time) {
            ++content;
            continue;
        }
        time = round_up(free, tick_);
        content = time == free && probes[k].step == 0 ? 1 : 0;
        if (++jumps % jumps_of_a_short_search == 0) {
            budget_.spend(std::exchange(work, 0));
            if (jumps == jumps_of_a_short_search) {
                range.end = range.begin + std::min(range.length(), repeat_of_probes(cycle));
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
                const Ticks phase = wrapped(time + hop.start, own_cycle);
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
        for_each_piece(wrapped(time + hop.start, cycle), hop.length, cycle,
                       [&](Range piece) { group.hint = add_interval(group.busy, piece, slack, group.hint); });
    }
}

void IntervalTimetable::remove(const Footprint& footprint, Ticks cycle, Ticks time) {
    invariant(focus_ == 0, "nothing is removed from a timetable that has a focus");
    budget_.spend(work_per_change * footprint.size());
    for (const Hop& hop : footprint) {
        Group& group = group_on(hop.link, cycle);
        --links_[hop.link].frames;
        for_each_piece(wrapped(time + hop.start, cycle), hop.length, cycle,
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
        joined.reserve(known + static_cast<std::size_t>(count));
        for (Ticks shift = 0; shift < focus_ && count > 0; shift += common) {
            (common == group.cycle ? group.busy : folded).for_each({}, unbounded, [&](const Range& interval) {
                joined.push_back({interval.begin + shift, interval.end + shift});
            });
        }
        std::ranges::inplace_merge(joined, joined.begin() + known, {}, &Range::begin);
        return true;
    });
    std::size_t kept = 0;
    for (const Range& interval : joined) {
        if (kept > 0 && interval.begin <= joined[kept - 1].end) {
            joined[kept - 1].end = std::max(joined[kept - 1].end, interval.end);
        } else {
            joined[kept++] = interval;
        }
    }
    link.groups.push_back({focus_, IntervalSet(std::span(joined).first(kept))});
}

}  // namespace nowait
