// The heuristics as the pursuers of objectives use them.
#pragma once

#include "algorithms/heuristics/search.hpp"
#include "core/model/outcome.hpp"

namespace nowait {

/// The schedule that has the kept streams and no others.
[[nodiscard]] Schedule kept_alone(const Problem& problem);

/// As many streams as a construction places, without search.
[[nodiscard]] Schedule constructed(const Instance& usual, const SolveOptions& options);

/// The heaviest schedule that the search reaches from a valid partial one.
[[nodiscard]] Schedule searched(const Instance& usual, const Schedule& start, Strategy strategy,
                                bool use_jitter, const SolveOptions& options);

/// Could some stream's frames take different offsets?
[[nodiscard]] bool may_use_jitter(const Instance& usual);

/// Has a stream that is not kept several rows that differ?
[[nodiscard]] bool uses_jitter(const Problem& problem, const Schedule& schedule);

/// The problem on its usual routes, with the cycle that the schedule needs.
[[nodiscard]] Instance with_cycle_of(const Problem& problem, const Schedule& schedule);

}  // namespace nowait
