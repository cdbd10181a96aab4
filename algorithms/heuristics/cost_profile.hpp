#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/model/buckets.hpp"
#include "core/model/ticks.hpp"

namespace nowait {

/// What it costs to inject a job at each time of a range: the sum of the costs of the jobs in its way.
class CostProfile {
public:
    /// Times that all cost the same.
    struct Stretch {
        Range times;
        std::int64_t cost = 0;
    };

    explicit CostProfile(std::size_t jobs) : last_block_(jobs) {}

    void start(Range range);

    [[nodiscard]] std::size_t size() const { return blocks_.size(); }

    /// Notes that `job` is in the way at `times`. A job that blocks on several links counts once.
    void block(std::uint32_t job, Range times) {
        std::uint32_t& last = last_block_[job];
        // A job with a short cycle blocks thousands of times. Only its latest blocks are searched for
        // overlaps,
        // so it may count twice, which makes it dearer but hides nothing.
        constexpr int most_searched = 16;
        int searched = 0;
        for (std::uint32_t known = last; known != 0 && searched++ < most_searched;
             known = blocks_[known - 1].previous) {
            Range& other = blocks_[known - 1].times;
            if (times.begin <= other.end && other.begin <= times.end) {
                other = {std::min(other.begin, times.begin), std::max(other.end, times.end)};
                return;
            }
        }
        blocks_.push_back({times, job, last});
        last = static_cast<std::uint32_t>(blocks_.size());
    }

    /// Cuts the range into stretches, from left to right. `cost_of(job)` must be positive.
    template <typename CostOf>
    const std::vector<Stretch>& stretches(const CostOf& cost_of) {
        changes_.clear();
        for (const Block& block : blocks_) {
            const std::int64_t cost = cost_of(block.job);
            changes_.push_back({block.times.begin, cost});
            changes_.push_back({block.times.end, -cost});
        }
        return sum_changes();
    }

    /// Few jobs that between them are in the way at every multiple of `tick` in the range; none if some
    /// such time is free.
    [[nodiscard]] std::vector<std::uint32_t> blockers_of_all_times(Ticks tick) const;

    /// The jobs in the way at `time`, each once.
    [[nodiscard]] const std::vector<std::uint32_t>& blockers_at(Ticks time);

private:
    struct Block {
        Range times;
        std::uint32_t job;
        /// The same job's block before this one, plus one.
        std::uint32_t previous;
    };

    struct Change {
        Ticks time;
        std::int64_t cost;
    };

    const std::vector<Stretch>& sum_changes();
    void sort_changes();

    Range range_;
    std::vector<Block> blocks_;
    std::vector<std::uint32_t> last_block_;
    std::vector<Change> changes_;
    Buckets<Change> by_time_;
    std::vector<Stretch> stretches_;
    std::vector<std::uint32_t> blockers_;
};

}  // namespace nowait
