// CaDiCaL on a formula, within a budget.
#pragma once

#include <variant>
#include <vector>

#include "core/model/outcome.hpp"
#include "core/model/proof.hpp"

namespace nowait {

struct Satisfied {
    /// Indexed by variable.
    std::vector<bool> is_true;
};

struct Unsatisfiable {
    /// As in `Proof`.
    std::vector<Literal> steps;
};

using SatResult = std::variant<Satisfied, Unsatisfiable, Undecided>;

/// A small formula is solved in this process, where the budget may limit the work too. A large one gets a
/// process of its own, since CaDiCaL then goes for long without asking whether to stop.
[[nodiscard]] SatResult run_cadical(const Formula& formula, const SolveOptions& options);

}  // namespace nowait
