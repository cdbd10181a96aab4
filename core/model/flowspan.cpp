#include "core/model/flowspan.hpp"

#include <algorithm>

namespace nowait {

Ticks flowspan_of(const Instance& routed, const Schedule& schedule) {
    Ticks flowspan = 0;
    for (StreamId s = 0; s < schedule.size(); ++s) {
        if (schedule.times(s).empty()) {
            continue;
        }
        const Range offsets = offset_range(schedule.times(s), routed.period(s));
        const Ticks lift = offsets.begin < 0 ? round_up(-offsets.begin, routed.period(s)) : 0;
        flowspan = std::max(flowspan, offsets.end - 1 + lift + routed.latency(s));
    }
    return flowspan;
}

}  // namespace nowait
