// The heuristics as the pursuers of objectives use them.
#pragma once

#include "algorithms/heuristics/search.hpp"
#include "core/model/outcome.hpp"

namespace nowait {

/// The schedule that has the kept streams and no others.
[[nodiscard]] Schedule kept_alone(const Problem& problem);

/// As many streams as a construction places, without search.
[[nodiscard]] Schedule constructed(const Instance& usual, const SolveOptions& options);

/// A valid schedule on the instance's routes, with each of `streams` in turn at its first free offset. They
/// must be able to have one on an empty network. Once the budget is spent, it adds no more.
[[nodiscard]] Schedule filled_up(const Instance& routed, const Schedule& schedule,
                                 std::span<const StreamId> streams, const Budget& budget);

/// The heaviest schedule that the search reaches from a valid partial one. It takes turns of `work`, for as
/// long as each places at least a third of the streams that were missing.
[[nodiscard]] Schedule searched(const Instance& usual, const Schedule& start, const SearchPlan& plan,
                                std::int64_t work, const Budget& budget);

/// Has a stream that is not kept several rows that differ?
[[nodiscard]] bool uses_jitter(const Problem& problem, const Schedule& schedule);

/// The problem on its usual routes, with the cycle that the schedule needs.
[[nodiscard]] Instance with_cycle_of(const Problem& problem, const Schedule& schedule);

}  // namespace nowait
