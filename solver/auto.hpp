#pragma once

#include "solver/methods.hpp"

namespace nowait {

/// The method `auto`. Each step but the last has a budget in work and not in seconds, so an answer does
/// not depend on the machine's speed unless a time limit cuts in. docs/algorithms.md lists the steps.
[[nodiscard]] Answer solve_auto(const Instance& instance, const SolveOptions& options);

}  // namespace nowait
