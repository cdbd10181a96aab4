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
};

/// Completes a valid partial schedule as far as it can. A move takes a job that has no place, puts it at the
/// time and on the route where the jobs in its way are cheapest, and ejects those. A job that is often
/// blocked grows dearer. Returns the schedule with the most streams seen, once the budget is spent or after
/// long stagnation. The same seed gives the same moves, and 10^8 units of work take about a second.
///
/// On a large instance, those moves take turns with the ones of `GapFilling`, which never lose a stream.
///
/// A complete schedule is tidied: detours are shortened and jitter is removed where there is room for that.
/// `usual` is the problem on its usual routes; `start` may have others.
[[nodiscard]] Schedule search_by_ejection(const Instance& usual, Schedule start, const SearchPlan& plan,
                                          const SolveOptions& options);

}  // namespace nowait
