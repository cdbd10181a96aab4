#pragma once

#include "algorithms/heuristics/moves/move.hpp"

namespace nowait {

/// The jobs in the order of their frames' sizes. A large timed schedule has like sizes together, so a job is
/// likeliest to find room where its neighbours in this order are.
class SizeOrder {
public:
    /// Timed model only. O(jobs log jobs).
    explicit SizeOrder(SearchState& state);

    /// A random job among the 4% that are nearest in size.
    [[nodiscard]] JobId draw_like(JobId id);

    /// A time, modulo the job's cycle, at which frames of about its size are. Nothing if some draws find
    /// none, and now and then.
    [[nodiscard]] std::optional<Ticks> draw_time(JobId id);

private:
    SearchState& state_;
    std::vector<JobId> by_size_;
    std::vector<std::uint32_t> rank_;
};

}  // namespace nowait
