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
    /// The streams that are not kept, by falling weight per price of their time. The first of a stream's new
    /// copies stands for them all.
    std::vector<StreamId> streams;
};

/// Solves the linear program of the loads, as far as the budget goes.
[[nodiscard]] Ranking rank_streams(const Instance& usual, const Budget& budget);

/// The priced links as a cut, if that is overloaded on any routes.
[[nodiscard]] std::optional<Infeasible> refute_by_prices(const Problem& problem, const Ranking& ranking,
                                                         const Budget& budget);

// The ranking must outlive the pursuers below.

/// The bound that follows from the prices.
[[nodiscard]] Pursuer load_bound(const Ranking& ranking);

/// First fit in the order of the ranks, and in that of the link time per weight.
[[nodiscard]] Pursuer lightest_first(const Ranking& ranking);

/// Packs the best ranked streams from scratch, up to a load that it looks for, and fills up with the others.
[[nodiscard]] Pursuer packing(const Ranking& ranking);

/// Adds a few of the streams that were left out to those of the best schedule, and searches among these
/// alone. `number` tells it from others of its kind.
[[nodiscard]] Pursuer admission_search(const Ranking& ranking, Strategy strategy, unsigned number);

/// Among few streams: asks the prover about the heaviest set that nothing rules out yet. That has a schedule,
/// which is then the best, or a conflict.
[[nodiscard]] Pursuer conflict_search(const Ranking& ranking, Prover prover);

}  // namespace nowait
