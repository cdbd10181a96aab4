// Draws streams from a traffic pattern and steers them to the peak load that was asked for.
#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "core/model/random.hpp"
#include "generators/generators.hpp"

namespace nowait {

struct TrafficMix {
    /// Draws two different switches.
    std::function<std::pair<std::uint32_t, std::uint32_t>(Random&)> draw_ends;
    /// Drawn from uniformly if the request names no periods, after scaling by a power of two.
    std::vector<Ticks> period_mix;
    /// The smallest such scale if the request names no load either.
    Ticks usual_scale = 1;
    /// May a stream be cut short to relieve a port?
    bool may_shorten = true;
};

[[nodiscard]] std::vector<SlotStream> draw_streams(const Request& request, const TrafficMix& traffic);

}  // namespace nowait
