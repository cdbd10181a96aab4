#include "algorithms/heuristics/occupancy.hpp"

#include <algorithm>

#include "core/model/invariant.hpp"

namespace nowait {

Occupancy::CycleGroup& Occupancy::group_for(const Hop& hop, Ticks cycle) {
    std::vector<CycleGroup>& groups = on_link_[hop.link];
    const auto found = std::ranges::find(groups, cycle, &CycleGroup::cycle);
    CycleGroup& group = found != groups.end() ? *found : groups.emplace_back(CycleGroup{cycle});
    group.longest = std::max(group.longest, hop.length);
    return group;
}

void Occupancy::insert(std::uint32_t job, const Hop& hop, Ticks cycle, Ticks time) {
    auto& entries = group_for(hop, cycle).entries;
    const Ticks start = floor_mod(time + hop.start, cycle);
    entries.insert(entries.lower_bound(start), {start, hop.length, job});
}

void Occupancy::insert(std::uint32_t job, const Footprint& footprint, Ticks cycle, Ticks time) {
    for (const Hop& hop : footprint) {
        insert(job, hop, cycle, time);
    }
}

void Occupancy::erase(std::uint32_t job, const Footprint& footprint, Ticks cycle, Ticks time) {
    for (const Hop& hop : footprint) {
        auto& entries = group_for(hop, cycle).entries;
        const auto place = entries.lower_bound(floor_mod(time + hop.start, cycle));
        invariant(!entries.is_end(place) && entries[place].job == job, "placed jobs never share a start");
        entries.erase(place);
    }
}

}  // namespace nowait
