#pragma once

#include "algorithms/heuristics/moves/size_order.hpp"
#include "algorithms/heuristics/moves/spots.hpp"

namespace nowait {

/// Puts a waiting stream among frames of like size: into a gap, or in the place of streams that together take
/// little more link time than it does. So the schedule stays about as full, and what waits becomes easier to
/// place.
///
/// This is for large timed schedules with mixed sizes. Many moves in a row stay in one stretch of time, which
/// keeps its frames in the cache. Streams with a job per frame and kept streams stay where they are.
class Exchange final : public Move {
public:
    /// O(jobs).
    Exchange(SearchState& state, SizeOrder& sizes);

    [[nodiscard]] std::optional<Candidate> propose() override;

private:
    [[nodiscard]] JobId next_job();

    SearchState& state_;
    const Placement& placement_;
    SizeOrder& sizes_;
    SpotFinder spots_;
    /// Per job. It grows with its link time, and is 0 for one that cannot move.
    std::vector<std::int32_t> costs_;

    // The present visit: the job that it began with, where it looks, and the jobs that it has ejected.
    JobId guide_ = 0;
    std::optional<Ticks> centre_;
    std::vector<JobId> ejected_;
    int moves_left_ = 0;
};

}  // namespace nowait
