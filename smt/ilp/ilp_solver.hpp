// The literature's no-wait integer linear program, on COIN-OR CBC.
#pragma once

#include <variant>

#include "core/model/outcome.hpp"

namespace nowait {

/// CBC calls the program infeasible. It computes in floating point, so that is no proof.
struct ClaimedInfeasible {};

/// On the instance's own routes and cycle. A schedule has been held against every row in whole numbers.
[[nodiscard]] std::variant<Feasible, ClaimedInfeasible, Undecided> solve_ilp(const Instance& instance,
                                                                             const SolveOptions& options);

}  // namespace nowait
