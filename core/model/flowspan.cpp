#include "core/model/flowspan.hpp"

#include <algorithm>

namespace nowait {

Ticks flowspan_of(const Instance& routed, const Schedule& schedule) {
    Ticks flowspan = 0;
    for (StreamId s = 0; s < schedule.size(); ++s) {
        Ticks nominal = 0;
        for (const Ticks time : schedule.times(s)) {
            flowspan = std::max(flowspan, time - nominal + routed.latency(s));
            nominal += routed.period(s);
        }
    }
    return flowspan;
}

}  // namespace nowait
