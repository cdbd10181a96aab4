#pragma once

#include <vector>

#include "core/model/budget.hpp"
#include "core/model/instance.hpp"

namespace nowait {

struct OrderedStream {
    StreamId stream = 0;
    /// Where its search for a free time starts. Frames that leave at their streams' origins reach each
    /// shared link together, so they pack as the paper's layers do, without slivers between them.
    Ticks origin = 0;
};

/// The order for first fit: short periods first, then long frames, then from the upstream end of the line,
/// then long routes. Streams with one period and footprint are adjacent. Leaves out kept streams and
/// those that `can_be_placed` rejects. O(hops + streams log streams).
[[nodiscard]] std::vector<OrderedStream> packing_order(const Instance& instance, const Budget& budget = {});

/// False if the stream fails even on an empty network: it is too slow, overlaps itself, or must miss the
/// tick.
[[nodiscard]] bool can_be_placed(const Instance& instance, StreamId s);

/// Per stream, the time after which its frames repeat if they are placed one by one. That is the instance's
/// cycle or, if this holds many frames, only as much as the periods on the stream's own links need.
[[nodiscard]] std::vector<Ticks> frame_cycles(const Instance& instance, const Budget& budget);

}  // namespace nowait
