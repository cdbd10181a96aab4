#pragma once

#include <optional>
#include <vector>

#include "core/model/problem.hpp"

// The timed model of docs/model.md, tick by tick. It uses no footprints, windows or route search of ours.

namespace nowait {

using Route = std::vector<LinkId>;

/// Every tree from the stream's talker, through switches, to its listeners and nowhere else.
[[nodiscard]] std::vector<Route> all_trees(const TimedProblem& timed, StreamId s);

/// Do two routes of the stream share, on their way to each listener, only cables that all ways there have?
[[nodiscard]] bool are_apart(const TimedProblem& timed, StreamId s, const Route& first, const Route& second);

/// Walks every frame through every tick of the schedule's cycle. `routes` has one route per stream.
[[nodiscard]] bool valid_by_replay(const Problem& problem, const std::vector<Route>& routes,
                                   const std::vector<std::vector<Ticks>>& times);

/// Tries each of every stream's `routes`, and every injection time of every frame in `cycle`. Kept streams
/// keep their times. Nothing if that takes more than `budget` steps.
[[nodiscard]] std::optional<bool> feasible_by_enumeration(const Problem& problem,
                                                          const std::vector<std::vector<Route>>& routes,
                                                          Ticks cycle, std::int64_t budget = 100'000);

}  // namespace nowait
