#pragma once

#include <vector>

#include "core/model/instance.hpp"

namespace nowait {

struct Turn {
    StreamId stream = 0;
    /// Where its search for a free time starts. Frames that leave at their streams' origins reach each
    /// shared link together, so they pack as the paper's layers do, without slivers between them.
    Ticks origin = 0;
};

/// The order for first fit: short periods first, then long frames, then from the upstream end of the line,
/// then long routes. Streams with one period and footprint are adjacent. Leaves out the streams that
/// `can_be_placed` rejects. O(hops + streams log streams).
[[nodiscard]] std::vector<Turn> packing_order(const Instance& instance);

/// False if the stream fails even on an empty network: it is too slow, overlaps itself, or must miss the
/// tick.
[[nodiscard]] bool can_be_placed(const Instance& instance, StreamId s);

[[nodiscard]] Ticks longest_hop(const Footprint& footprint);

}  // namespace nowait
