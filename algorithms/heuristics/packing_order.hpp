#pragma once

#include <span>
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
/// then long routes. Streams with one period and footprint are adjacent. O(hops + profiles log profiles).
[[nodiscard]] std::vector<OrderedStream> packing_order(const Instance& instance,
                                                       std::span<const StreamId> streams,
                                                       const Budget& budget);

}  // namespace nowait
