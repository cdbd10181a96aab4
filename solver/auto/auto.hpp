#pragma once

#include "solver/methods.hpp"

namespace nowait {

/// The method `auto`: a prelude of bounds and constructions, and then workers that take turns of growing
/// work. The budget's observer is told of each step and turn. Unless a limit in seconds cuts in, the same
/// seed gives the same answer on any number of threads.
[[nodiscard]] Answer solve_auto(const Instance& usual, const SolveOptions& options);

}  // namespace nowait
