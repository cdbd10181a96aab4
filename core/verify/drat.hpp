#pragma once

#include <optional>
#include <span>
#include <string>

#include "core/model/budget.hpp"
#include "core/model/proof.hpp"

namespace nowait {

/// Why the steps do not refute the clauses; nothing if they do. Checks forwards that each added clause
/// follows by unit propagation (RUP) or is a resolution asymmetric tautology on its first literal (RAT),
/// until unit propagation alone finds a conflict. Both lists must end with 0 or be empty.
[[nodiscard]] std::optional<std::string> objection_to_drat(std::span<const Literal> clauses,
                                                           std::span<const Literal> steps,
                                                           const Budget& budget = {});

}  // namespace nowait
