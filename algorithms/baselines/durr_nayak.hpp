// The tabu search of Dürr and Nayak, "No-wait Packet Scheduling for IEEE Time-sensitive Networks (TSN)",
// RTNS 2016. docs/heuristics.md lists the adaptations.
#pragma once

#include <vector>

#include "core/model/outcome.hpp"

namespace nowait {

/// A strictly periodic schedule on the instance's routes, with as short a flowspan as the search finds. It
/// ends by itself, or with the best schedule so far once the budget is spent. It never refutes.
[[nodiscard]] Outcome solve_durr_nayak(const Instance& instance, const SolveOptions& options);

/// The five orders from which it starts: falling and rising by a stream's longest and by its total share of
/// link time, and a random one.
[[nodiscard]] std::vector<std::vector<StreamId>> durr_nayak_starts(const Instance& instance,
                                                                   const SolveOptions& options);

}  // namespace nowait
