#pragma once

#include "core/model/outcome.hpp"

namespace nowait {

/// Algorithms 1 and 2 of Li, Liu, Liu and Wang (arXiv 2602.23700) as printed, with their linear program,
/// and the baby case of their Section 4.1. Covers slot instances without jitter bounds in which the periods
/// of each direction are all equal or all powers of two. This is the reference: neither tuned nor slowed.
[[nodiscard]] Outcome solve_paper(const Instance& instance, const SolveOptions& options = {});

}  // namespace nowait
