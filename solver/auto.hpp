#pragma once

#include "solver/methods.hpp"

namespace nowait {

/// The method `auto`: a table of stages, cheapest first, of which the first to decide answers. The budget's
/// observer is told of each. docs/algorithms.md shows the table.
[[nodiscard]] Answer solve_auto(const Instance& usual, const SolveOptions& options);

/// The stages' names, in their order.
[[nodiscard]] std::vector<std::string_view> stage_names();

}  // namespace nowait
