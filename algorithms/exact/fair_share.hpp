// The step that replaces the linear program in line 14 of the paper's Algorithm 2.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "algorithms/exact/bundle.hpp"
#include "core/model/buckets.hpp"

namespace nowait {

/// Takes a given fraction of the frames on every port at once.
///
/// Let each bundle carry that fraction of its count from its first switch to its last, and let each port
/// carry the same amount back. This is a circulation. No switch has exactly one fractional edge, so those
/// edges form cycles, and pushing flow round a cycle makes one of them whole without passing a whole
/// number on any. In the end every edge, hence every port, has been rounded up or down.
class FairShare {
public:
    explicit FairShare(std::size_t switches) : ranks_(switches) {}

    /// On a forest, whose links take the place of the ports. `parents` is as in `Forest`, and must outlive
    /// this object. Each call then costs O(nodes) more.
    explicit FairShare(std::span<const std::uint32_t> parents) : ranks_(0), parents_(parents) {}

    /// How many frames to take from each bundle so that, of the m frames on any port, the floor or the
    /// ceiling of m * numerator / denominator are taken. For one half a push settles its whole cycle, so
    /// the cost is linear; in general it is O(bundles * min(denominator^2, switches)).
    std::span<const std::uint32_t> take(std::span<const Bundle> bundles, std::uint32_t numerator,
                                        std::uint32_t denominator);

private:
    struct Edge {
        std::uint32_t from;
        /// `from` xor the other end.
        std::uint32_t ends;
        /// The fractional part of its flow, in units of 1 / denominator. Whole at 0 and at the denominator.
        std::uint32_t flow;
    };

    /// The walk left `node` by `edge`.
    struct Step {
        std::uint32_t node;
        std::uint32_t edge;
    };

    static constexpr std::uint32_t none = UINT32_MAX;

    void build_graph();
    void walk_from(std::uint32_t node);
    [[nodiscard]] std::uint32_t fractional_edge(std::uint32_t node, std::uint32_t except);
    [[nodiscard]] std::uint32_t cancel_cycle(std::size_t first_step);

    [[nodiscard]] bool is_whole(std::uint32_t edge) const {
        return edges_[edge].flow == 0 || edges_[edge].flow == denominator_;
    }

    std::uint32_t denominator_ = 2;
    EndpointRanks ranks_;
    /// Empty on a chain.
    std::span<const std::uint32_t> parents_;
    std::vector<std::uint32_t> taken_;
    /// The bundles whose share is not whole, with its fractional part as their count, and their indices.
    std::vector<Bundle> uneven_;
    std::vector<std::uint32_t> uneven_index_;
    std::vector<std::int64_t> flow_change_;
    std::vector<Edge> edges_;
    Buckets<std::uint32_t> incident_;
    /// Per node, how many of its edges may still be fractional. They come first in its bucket.
    std::vector<std::uint32_t> live_;
    std::vector<Step> path_;
    std::vector<std::uint32_t> place_on_path_;
};

}  // namespace nowait
