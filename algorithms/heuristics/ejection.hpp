// The local search under `tabu`, `anneal` and `auto`.
#pragma once

#include <cstdint>

#include "core/model/outcome.hpp"

namespace nowait {

enum class Strategy { tabu, anneal };

struct SearchPlan {
    Strategy strategy = Strategy::tabu;
    /// Move single frames of the streams that may jitter, and not only whole streams.
    bool use_jitter = false;
    /// A budget that does not depend on the machine, in blockers looked at. 10^8 take about a second.
    std::int64_t work = unbounded;
};

/// Completes a valid partial schedule as far as it can. A move takes a piece that has no place, puts it
/// where the pieces in its way are cheapest, and ejects those. A piece that is often blocked grows dearer.
/// Returns the schedule with the most streams seen; it stops at the budget, at the time limit, or after
/// long stagnation. The same seed gives the same moves.
[[nodiscard]] Schedule search_by_ejection(const Instance& instance, Schedule start, const SearchPlan& plan,
                                          const SolveOptions& options);

}  // namespace nowait
