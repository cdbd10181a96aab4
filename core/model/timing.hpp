// The timing rules of the timed model, which turn a route into a footprint.
#pragma once

#include <vector>

#include "core/model/footprint.hpp"
#include "core/model/problem.hpp"

namespace nowait {

class HopTimer {
public:
    HopTimer(const Network& network, const Rules& rules);

    /// Appends to `hops` the footprint of a frame of `bytes` on the path's route, and returns its latency
    /// to the last listener. Throws InputError if a wire time exceeds the limit. O(route).
    Ticks append_footprint(const Path& path, std::int64_t bytes, std::vector<Hop>& hops);

private:
    const Network& network_;
    Rules rules_;
    /// Per node on the route in hand, the hop that leads to it.
    std::vector<Hop> arrival_;
};

}  // namespace nowait
