#pragma once

#include <vector>

#include "core/model/problem.hpp"

namespace nowait {

/// The problems that are one step simpler: without one stream or, in the slot model, with one simplified.
[[nodiscard]] std::vector<Problem> simpler_problems(const Problem& problem);

}  // namespace nowait
