#include "algorithms/heuristics/cost_profile.hpp"

#include <algorithm>
#include <bit>

namespace nowait {

void CostProfile::start(Range range) {
    for (const Block& block : blocks_) {
        last_block_[block.job] = 0;
    }
    blocks_.clear();
    range_ = range;
}

/// The times are spread evenly, so a counting sort on their leading bits leaves little to compare.
void CostProfile::sort_changes() {
    const auto shift =
        std::bit_width(static_cast<std::uint64_t>(range_.length()) / (2 * changes_.size() + 1));
    const std::size_t keys = (range_.length() >> shift) + 1;
    by_time_.assign(keys, [&](const auto& emit) {
        for (const Change& change : changes_) {
            emit((change.time - range_.begin) >> shift, change);
        }
    });
    for (std::size_t key = 0; key < keys && shift > 0; ++key) {
        if (const std::span<Change> bucket = by_time_[key]; bucket.size() > 1) {
            std::ranges::sort(bucket, {}, &Change::time);
        }
    }
}

const std::vector<CostProfile::Stretch>& CostProfile::sum_changes() {
    changes_.push_back({range_.end, 0});
    sort_changes();
    stretches_.clear();
    Ticks from = range_.begin;
    std::int64_t cost = 0;
    for (const Change& change : by_time_.values()) {
        if (change.time > from) {
            stretches_.push_back({{from, change.time}, cost});
            from = change.time;
        }
        cost += change.cost;
    }
    return stretches_;
}

// The greedy cover of an interval: always take the block that reaches farthest.
std::vector<std::uint32_t> CostProfile::blockers_of_all_times(Ticks tick) const {
    std::vector<Block> blocks = blocks_;
    std::ranges::sort(blocks, {}, [](const Block& block) { return block.times.begin; });
    std::vector<std::uint32_t> jobs;
    auto next = blocks.begin();
    for (Ticks time = round_up(range_.begin, tick); time < range_.end;) {
        Block farthest{{time, time}};
        for (; next != blocks.end() && next->times.begin <= time; ++next) {
            farthest = next->times.end > farthest.times.end ? *next : farthest;
        }
        if (farthest.times.end == time) {
            return {};
        }
        jobs.push_back(farthest.job);
        time = round_up(farthest.times.end, tick);
    }
    return jobs;
}

const std::vector<std::uint32_t>& CostProfile::blockers_at(Ticks time) {
    blockers_.clear();
    for (const Block& block : blocks_) {
        if (block.times.begin <= time && time < block.times.end) {
            blockers_.push_back(block.job);
        }
    }
    std::ranges::sort(blockers_);
    blockers_.erase(std::unique(blockers_.begin(), blockers_.end()), blockers_.end());
    return blockers_;
}

}  // namespace nowait
