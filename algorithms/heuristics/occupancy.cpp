#include "algorithms/heuristics/occupancy.hpp"

#include <algorithm>

namespace nowait {

Occupancy::Lane& Occupancy::lane_for(const Hop& hop, Ticks cycle) {
    std::vector<Lane>& lanes = lanes_[hop.link];
    const auto found = std::ranges::find(lanes, cycle, &Lane::cycle);
    Lane& lane = found != lanes.end() ? *found : lanes.emplace_back(Lane{cycle});
    lane.longest = std::max(lane.longest, hop.length);
    return lane;
}

void Occupancy::append(std::uint32_t piece, const Footprint& footprint, Ticks cycle, Ticks time) {
    for (const Hop& hop : footprint) {
        lane_for(hop, cycle).entries.push_back({floor_mod(time + hop.start, cycle), hop.length, piece});
    }
}

void Occupancy::sort() {
    for (std::vector<Lane>& lanes : lanes_) {
        for (Lane& lane : lanes) {
            std::ranges::sort(lane.entries, {}, &Entry::start);
        }
    }
}

void Occupancy::insert(std::uint32_t piece, const Footprint& footprint, Ticks cycle, Ticks time) {
    for (const Hop& hop : footprint) {
        std::vector<Entry>& entries = lane_for(hop, cycle).entries;
        const Ticks start = floor_mod(time + hop.start, cycle);
        entries.insert(std::ranges::lower_bound(entries, start, {}, &Entry::start),
                       {start, hop.length, piece});
    }
}

void Occupancy::erase(std::uint32_t piece, const Footprint& footprint, Ticks cycle, Ticks time) {
    for (const Hop& hop : footprint) {
        std::vector<Entry>& entries = lane_for(hop, cycle).entries;
        const auto from =
            std::ranges::lower_bound(entries, floor_mod(time + hop.start, cycle), {}, &Entry::start);
        entries.erase(std::ranges::find(from, entries.end(), piece, &Entry::piece));
    }
}

}  // namespace nowait
