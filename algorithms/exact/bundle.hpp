#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace nowait {

/// `count` frames that all cross the ports [begin, end), and are therefore interchangeable. On a forest,
/// `begin` and `end` are their first and last node.
struct Bundle {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
    std::uint32_t count = 0;

    [[nodiscard]] std::uint64_t ports() const { return (std::uint64_t{begin} << 32U) | end; }
};

/// Numbers from left to right the switches at which some bundles begin or end, so that work on a few
/// bundles does not grow with the length of the chain.
class EndpointRanks {
public:
    explicit EndpointRanks(std::size_t switches) : rank_(switches, unused) {}

    /// O(bundles) if they touch a fair share of the switches that they span, else O(bundles log bundles).
    void assign(std::span<const Bundle> bundles) {
        for (const std::uint32_t at : used_) {
            rank_[at] = unused;
        }
        used_.clear();
        std::uint32_t low = unused;
        std::uint32_t high = 0;
        for (const Bundle& bundle : bundles) {
            low = std::min(low, bundle.begin);
            high = std::max(high, bundle.end);
            for (const std::uint32_t at : {bundle.begin, bundle.end}) {
                if (rank_[at] == unused) {
                    rank_[at] = 0;
                    used_.push_back(at);
                }
            }
        }
        if (bundles.empty() || (high - low) / 32 > used_.size()) {
            std::ranges::sort(used_);
        } else {
            for (std::uint32_t at = low, found = 0; at <= high; ++at) {
                used_[found] = at;
                found += rank_[at] != unused ? 1 : 0;
            }
        }
        for (std::uint32_t rank = 0; rank < used_.size(); ++rank) {
            rank_[used_[rank]] = rank;
        }
    }

    [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(used_.size()); }
    [[nodiscard]] std::uint32_t operator[](std::uint32_t at) const { return rank_[at]; }

private:
    static constexpr std::uint32_t unused = UINT32_MAX;

    std::vector<std::uint32_t> rank_;
    std::vector<std::uint32_t> used_;
};

}  // namespace nowait
