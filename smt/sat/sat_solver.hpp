// SAT on the instance's own routes and cycle. Its refutations come with proofs.
#pragma once

#include <span>
#include <vector>

#include "core/model/outcome.hpp"

namespace nowait {

/// A larger formula is not built. CaDiCaL takes about 2 GiB for one of this size.
inline constexpr Ticks most_sat_clauses = 10'000'000;

/// Some streams of an instance by themselves, and of those that may jitter only the frames before `horizon`.
/// What refutes a part refutes the whole.
struct Part {
    std::vector<StreamId> streams;
    Ticks horizon = unbounded;
};

/// A schedule that it gives has rows for the part alone. A refutation's formula speaks of the instance's
/// cycle, and its scope is yet to be found. Undecided for lack of memory if the formula would exceed
/// `most_clauses`.
[[nodiscard]] Outcome solve_sat(const Instance& instance, const Part& part, const SolveOptions& options,
                                Ticks most_clauses = most_sat_clauses);

/// One refutation from those of the cycles `base_cycle`, twice that, and so on. Its formula says that the
/// schedule has one of these cycles, and that each of them makes its own formula true.
[[nodiscard]] SatRefutation for_all_cycles(std::span<const SatRefutation> each, Ticks base_cycle);

}  // namespace nowait
