#pragma once

#include <vector>

#include "core/model/budget.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// Up to `most` streams round `seed`, that one first. Each next one is the stream that competes most with
/// those before it: its share of each link's time, times theirs, summed over its links. So heavy streams on
/// crowded links come early. O(hops + most * streams on the links of one).
[[nodiscard]] std::vector<StreamId> crowd_round(const Instance& instance, StreamId seed, std::size_t most,
                                                const Budget& budget);

}  // namespace nowait
