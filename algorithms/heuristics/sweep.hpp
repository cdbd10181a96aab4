#pragma once

#include "algorithms/heuristics/draft.hpp"

namespace nowait {

struct SweepPlan {
    /// Among how many streams the next one is chosen.
    std::size_t lookahead = 1;
    /// How much it counts to have waited. At 1, as much as the time that the streams in between take.
    double ageing = 1;
    /// For each link of a route, by how many frame lengths a stream goes ahead.
    double bonus_per_hop = 1;
    /// How much the idle time counts that a frame would leave before it.
    double thrift = 0;
    std::uint64_t seed = 1;
    /// Long periods bring little load, so the lookahead may fall as the period grows, down to this.
    std::size_t least_lookahead = SIZE_MAX;
};

/// Packs frames of like size together. A stored and forwarded frame takes longer per hop the larger it is, so
/// unlike neighbours drift apart along a route and waste the time between them, while like ones stay
/// together.
///
/// The periods are taken from the shortest up, and each is cut into runs (see `cut_into_runs`). A front moves
/// through each run's zone. Of the next few streams, the one that can start first is placed there. The cost
/// per stream depends on the lookahead, and not on the size of the instance. Timed model only.
void sweep_by_size(Draft& draft, const SweepPlan& plan);

}  // namespace nowait
