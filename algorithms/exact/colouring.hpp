#pragma once

#include "algorithms/exact/sections.hpp"
#include "core/model/outcome.hpp"

namespace nowait {

/// Builds the paper's good colouring for a slot instance whose loads fit, unless `find_sections` refuses it.
[[nodiscard]] Outcome colour_chain(const Instance& instance, const SolveOptions& options);

}  // namespace nowait
