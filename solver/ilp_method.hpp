#pragma once

#include "core/model/outcome.hpp"

namespace nowait {

/// The method `ilp`. Where CBC finds no solution, the answer is the first exact argument that confirms that.
[[nodiscard]] Outcome solve_with_ilp(const Instance& usual, const SolveOptions& options);

}  // namespace nowait
