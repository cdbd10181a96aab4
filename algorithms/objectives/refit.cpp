#include "algorithms/objectives/refit.hpp"

#include <algorithm>

#include "algorithms/heuristics/common.hpp"
#include "algorithms/heuristics/timetable.hpp"

namespace nowait {
namespace {

/// Do the rows keep the stream's window, and meet neither each other nor the timetable's frames?
bool are_free(const Instance& routed, Timetable& timetable, StreamId s, std::span<const Ticks> times) {
    const Footprint footprint = routed.footprint(s);
    const Ticks cycle = routed.period(s) * std::ssize(times);
    const Range offsets = offset_range(times, routed.period(s));
    bool is_free = routed.window(s).begin <= offsets.begin && offsets.end <= routed.window(s).end;
    for (std::size_t row = 0; row < times.size() && is_free; ++row) {
        const Ticks next = row + 1 < times.size() ? times[row + 1] : times[0] + cycle;
        is_free = next - times[row] >= footprint.longest_hop() &&
                  timetable.earliest(footprint, cycle, {times[row], times[row] + 1}).has_value();
    }
    return is_free;
}

}  // namespace

Schedule refit(const Instance& routed, const Schedule& schedule, Jitter jitter, const Budget& budget) {
    const std::unique_ptr<Timetable> timetable = empty_timetable(routed, Footprints::any, budget);
    std::vector<std::vector<Ticks>> placed(routed.size());
    const auto place = [&](StreamId s, std::span<const Ticks> times) {
        for (const Ticks time : times) {
            timetable->add(routed.footprint(s), routed.period(s) * std::ssize(times), time);
        }
        placed[s].assign(times.begin(), times.end());
    };
    std::vector<std::pair<Ticks, StreamId>> periodic;
    std::vector<StreamId> jittering;
    for (StreamId s = 0; s < routed.size(); ++s) {
        const std::span<const Ticks> times = shortest_pattern(schedule.times(s), routed.period(s));
        if (routed.problem().is_kept(s)) {
            place(s, shortest_pattern(routed.problem().kept().times(s), routed.period(s)));
        } else if (times.size() == 1 && can_be_placed(routed, s)) {
            periodic.emplace_back(offset_at(times[0], routed.period(s), routed.offsets(s)), s);
        } else if (times.size() > 1 && jitter == Jitter::keep) {
            jittering.push_back(s);
        }
    }
    for (const StreamId s : jittering) {
        if (are_free(routed, *timetable, s, schedule.times(s))) {
            place(s, schedule.times(s));
        }
    }
    std::ranges::sort(periodic);
    for (const auto& [old, s] : periodic) {
        const Range later{old, routed.offsets(s).end};
        if (const auto offset = later.length() > 0
                                    ? timetable->earliest(routed.footprint(s), routed.period(s), later)
                                    : std::nullopt) {
            place(s, {&*offset, 1});
        }
    }
    Schedule result(placed);
    if (routed.problem().has_several_routes()) {
        result.set_routes(routed.routes());
    }
    return result;
}

}  // namespace nowait
