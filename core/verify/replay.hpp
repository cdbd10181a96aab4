#pragma once

#include <span>
#include <vector>

#include "core/model/instance.hpp"
#include "core/model/schedule.hpp"
#include "core/verify/overlaps.hpp"

namespace nowait {

/// Replays the rows of `streams` on one link after another and returns up to `most` collisions. Each
/// stream's rows must repeat within `cycle`. O(frames + links) in the slot model, and at most
/// O(rows * hops * log) per distinct repeat length in the timed model.
[[nodiscard]] std::vector<Collision> replay(const Instance& instance, const Schedule& schedule, Ticks cycle,
                                            std::span<const StreamId> streams, std::size_t most,
                                            unsigned threads = 1);

}  // namespace nowait
