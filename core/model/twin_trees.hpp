#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/model/buckets.hpp"
#include "core/model/network.hpp"

namespace nowait {

/// Two trees from a talker, whose ways to any switch share only the cables that no way avoids (Itai and
/// Rodeh). They always exist, and are found wherever cables work in both directions. Their ways need not be
/// short.
///
/// The network is covered by **ears**, paths that lead from what is covered back to it. Their cables are put
/// into one order, in which the first tree's ways fall towards the talker and the second's rise. So the two
/// share none.
class TwinTrees {
public:
    /// O(switches * links). The network must outlive this object.
    TwinTrees(const Network& network, NodeId talker);

    /// The last links of the two ways to a switch or station. Nothing if it is not covered.
    [[nodiscard]] std::optional<std::array<LinkId, 2>> links_into(NodeId node) const;

private:
    struct Covered {
        std::array<LinkId, 2> by{};
        /// The first tree's way has no cable above the one place, and the second's none below the other.
        std::int64_t low = 0;
        std::int64_t high = 1;
    };

    /// The shortest ear that begins with this link. Empty if its cable is a bridge.
    [[nodiscard]] std::vector<LinkId> ear_from(LinkId first) const;
    void cover(std::vector<LinkId> ear);

    const Network& network_;
    /// Between switches and the talker, and only those with a link back.
    Buckets<LinkId> leaving_;
    Buckets<LinkId> entering_;
    std::vector<LinkId> back_;
    std::vector<bool> is_covered_;
    std::vector<Covered> covered_;
    std::vector<NodeId> in_order_;
};

}  // namespace nowait
