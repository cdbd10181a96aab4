#pragma once

#include <span>
#include <vector>

#include "core/model/ticks.hpp"

namespace nowait {

/// Two frames hold the link at `time`, which is given modulo the schedule's cycle.
struct Collision {
    StreamId first = 0;
    StreamId second = 0;
    LinkId link = 0;
    Ticks time = 0;
};

/// One row of a schedule on one link: busy during [start, start + length), and again every `cycle` ticks.
struct Transmission {
    Ticks cycle = 1;
    /// In [0, cycle).
    Ticks start = 0;
    Ticks length = 1;
    StreamId stream = 0;
};

/// Appends the collisions among the transmissions on `link` until `found` holds `most`; at least one, if
/// there is any and room for it. Sorts them by time and unrolls nothing: O(n log n) per distinct cycle.
void find_overlaps(LinkId link, std::span<Transmission> transmissions, std::size_t most,
                   std::vector<Collision>& found);

}  // namespace nowait
