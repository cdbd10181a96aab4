// SAT as a method: which streams it is asked about, and what its refutations cover.
#pragma once

#include <optional>
#include <span>

#include "core/model/outcome.hpp"
#include "smt/sat/sat_solver.hpp"

namespace nowait {

/// The whole instance on its usual routes, unless that takes more than `most_clauses`. A refutation has the
/// widest scope for which the verifier confirms its formula.
[[nodiscard]] Outcome ask_sat(const Instance& usual, const SolveOptions& options, Ticks most_clauses);

/// A refutation of the crowd round one of `seeds`, which are streams that found no place. Ever larger crowds
/// are tried, until they have more than `most_clauses`.
[[nodiscard]] std::optional<Infeasible> refute_crowded_part(const Instance& usual,
                                                            std::span<const StreamId> seeds,
                                                            const SolveOptions& options, Ticks most_clauses);

/// The method `sat`.
[[nodiscard]] Outcome solve_with_sat(const Instance& usual, const SolveOptions& options);

}  // namespace nowait
