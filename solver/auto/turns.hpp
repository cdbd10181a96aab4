#pragma once

#include "solver/auto/worker.hpp"

namespace nowait {

/// Lets the workers take turns that double, on all threads, until one decides, none has work or the options'
/// budget is spent.
///
/// They meet after each turn, and their findings are taken in their order. A decision stops only the workers
/// that could not have come before it, so the answer does not depend on which thread was quicker.
void take_turns(const Workers& workers, Incumbent& incumbent, const SolveOptions& options);

}  // namespace nowait
