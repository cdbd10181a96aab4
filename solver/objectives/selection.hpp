// The pursuers of the largest scheduled weight. Each needs a schedule to start from, which may be empty.
#pragma once

#include "solver/objectives/completion.hpp"
#include "solver/objectives/provers.hpp"
#include "solver/objectives/pursuit.hpp"

namespace nowait {

/// What the loads say of which streams to take.
struct Ranking {
    /// Without conflicts.
    Scarcity prices;
    /// The streams that are not kept, by falling weight per price of their time.
    std::vector<StreamId> streams;
};

/// Offers the schedule that takes the streams with the least link time per weight first. Then it prices the
/// links, and offers the bound that follows and the schedule that takes the streams in the order of their rank.
[[nodiscard]] Ranking rank_streams(Standing& standing);

// The ranking must outlive the pursuers below.

/// Packs the best ranked streams from scratch, up to a load that it looks for, and fills up with the others.
[[nodiscard]] Pursuer packing(const Ranking& ranking);

/// Adds a few of the streams that were left out to those of the best schedule, and searches among these alone.
/// `number` tells it from others of its kind.
[[nodiscard]] Pursuer admission_search(const Ranking& ranking, Strategy strategy, unsigned number);

/// Among few streams: asks the prover about the heaviest set that nothing rules out yet. That has a schedule,
/// which is then the best, or a conflict.
[[nodiscard]] Pursuer conflict_search(const Ranking& ranking, Prover prover);

}  // namespace nowait
