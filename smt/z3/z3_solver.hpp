// Z3 within a budget. All work happens in child processes, so the time limit always holds.
#pragma once

#include <string>

#include "core/model/outcome.hpp"
#include "smt/z3/decide.hpp"

namespace nowait {

/// How long Z3 runs if the caller sets no limit.
inline constexpr double default_z3_seconds = 60;

/// Tries the ordering encoding briefly, then the one-sided ones, and then races the two exact ones. A
/// budget with a limit on work gets only the exact ones, in turn. A refutation names all streams.
[[nodiscard]] Outcome solve_z3(const Instance& instance, const RouteChoices& choices,
                               const SolveOptions& options = {});

/// For an instance that Z3 has refuted: a set of its streams that is infeasible too and from which none can
/// be dropped. All streams if that is not found within the limit.
[[nodiscard]] SmtRefutation minimal_refutation(const Instance& instance, const RouteChoices& choices,
                                               const Budget& budget);

/// The formula as SMT-LIB2, for all cycles that the rules allow. Throws InputError if it cannot be built
/// within the limit.
[[nodiscard]] std::string smt2_text(const Instance& instance, const RouteChoices& choices, Encoding encoding,
                                    const Budget& budget);

}  // namespace nowait
