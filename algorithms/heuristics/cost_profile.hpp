#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/model/buckets.hpp"
#include "core/model/ticks.hpp"

namespace nowait {

/// What it costs to inject a piece at each time of a range: the sum of the costs of the pieces in its way.
class CostProfile {
public:
    /// Times that all cost the same.
    struct Stretch {
        Range times;
        std::int64_t cost = 0;
    };

    explicit CostProfile(std::size_t pieces) : last_block_(pieces) {}

    void start(Range range);

    /// Notes that `piece` is in the way at `times`. A piece that blocks on several links counts once.
    void block(std::uint32_t piece, Range times) {
        std::uint32_t& last = last_block_[piece];
        for (std::uint32_t known = last; known != 0; known = blocks_[known - 1].previous) {
            Range& other = blocks_[known - 1].times;
            if (times.begin <= other.end && other.begin <= times.end) {
                other = {std::min(other.begin, times.begin), std::max(other.end, times.end)};
                return;
            }
        }
        blocks_.push_back({times, piece, last});
        last = static_cast<std::uint32_t>(blocks_.size());
    }

    /// Cuts the range into stretches, from left to right. `cost_of(piece)` must be positive.
    template <typename CostOf>
    const std::vector<Stretch>& stretches(const CostOf& cost_of) {
        changes_.clear();
        for (const Block& block : blocks_) {
            const std::int64_t cost = cost_of(block.piece);
            changes_.push_back({block.times.begin, cost});
            changes_.push_back({block.times.end, -cost});
        }
        return sum_changes();
    }

    /// The pieces in the way at `time`, each once.
    [[nodiscard]] const std::vector<std::uint32_t>& blockers_at(Ticks time);

private:
    struct Block {
        Range times;
        std::uint32_t piece;
        /// The same piece's block before this one, plus one.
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
