// The simulated annealing of Reusch et al., as in their program TSNConf. docs/heuristics.md lists the
// adaptations.
#pragma once

#include "core/model/outcome.hpp"

namespace nowait {

/// Anneals an order of the streams and, for each listener, a choice among its five shortest paths. It ends at
/// the first strictly periodic schedule of all streams. Once the budget is spent, or after long stagnation,
/// it gives the one with the most streams. It never refutes.
[[nodiscard]] Outcome solve_reusch(const Instance& usual, const SolveOptions& options);

}  // namespace nowait
