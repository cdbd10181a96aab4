// The pursuers of an objective that has a tightened problem. All but the first need a schedule to start from.
#pragma once

#include "solver/objectives/completion.hpp"
#include "solver/objectives/provers.hpp"
#include "solver/objectives/pursuit.hpp"

namespace nowait {

/// For the flowspan: the longest latency and the one-machine bound.
[[nodiscard]] Pursuer flowspan_bounds();

/// For the flowspan: one run of the method `durr-nayak`, in at most that share of the time that is left.
[[nodiscard]] Pursuer sequencing(double share);

/// Bisects over constructions from scratch.
[[nodiscard]] Pursuer construction();

/// Tightens the problem a little, keeps what still fits of the best schedule, and searches for the rest.
/// `number` tells it from others of its kind.
[[nodiscard]] Pursuer tightening_search(Strategy strategy, unsigned number);

/// Bisects between value and bound with a prover that finds no schedules, once.
[[nodiscard]] Pursuer bounding(std::string_view name, double share, Prover prover);

/// Bisects between value and bound, and gives the prover more time whenever that is what it lacks.
[[nodiscard]] Pursuer closing(std::string_view name, double share, Prover prover);

}  // namespace nowait
