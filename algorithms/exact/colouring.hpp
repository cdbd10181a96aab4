#pragma once

#include "algorithms/exact/forest.hpp"
#include "algorithms/exact/sections.hpp"
#include "core/model/outcome.hpp"

namespace nowait {

/// Builds the paper's good colouring for a slot instance whose loads fit, unless `find_sections` refuses it.
[[nodiscard]] Outcome colour_chain(const Instance& instance, const SolveOptions& options);

/// The same on the forest of a timed instance.
[[nodiscard]] Schedule colour_forest(const Instance& instance, const Forest& forest,
                                     const SolveOptions& options);

}  // namespace nowait
