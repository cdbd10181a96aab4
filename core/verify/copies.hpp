// The checker of the rule that the copies of a redundant stream share only the cables that they must. It
// searches the network without the cable in question, and uses nothing of what routed the copies.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "core/model/buckets.hpp"
#include "core/model/fault.hpp"
#include "core/model/problem.hpp"

namespace nowait {

class CableTable {
public:
    /// The network must outlive this object.
    explicit CableTable(const Network& network);

    /// The lower number of the cable's two links.
    [[nodiscard]] LinkId cable_of(LinkId link) const { return cable_of_[link]; }

    /// Is the listener out of the talker's reach without this cable? O(links), once per talker and cable.
    [[nodiscard]] bool is_unavoidable(NodeId talker, NodeId listener, LinkId cable);

    /// The cables on a route's way to a listener, but for those that are plainly the talker's or the
    /// listener's only one. Sorted.
    [[nodiscard]] std::vector<LinkId> on_the_way(NodeId talker, std::span<const LinkId> route,
                                                 NodeId listener) const;

    struct Shared {
        NodeId listener = 0;
        LinkId cable = 0;
    };

    /// A cable that both routes have on their ways to a listener, although it can be avoided.
    [[nodiscard]] std::optional<Shared> shared_needlessly(const Path& path, std::span<const LinkId> first,
                                                          std::span<const LinkId> second);

private:
    const Network& network_;
    std::vector<LinkId> cable_of_;
    Buckets<LinkId> leaving_;
    std::vector<std::uint32_t> links_into_;
    /// Per talker and cable, the nodes that are within reach without it.
    std::map<std::pair<NodeId, LinkId>, std::vector<bool>> reached_without_;
};

/// Up to `most` faults of kind `copies`, among the copies that have rows. `routes` has a tree for every
/// stream.
[[nodiscard]] std::vector<Fault> find_shared_cables(const Problem& problem, const Schedule& schedule,
                                                    const Routes& routes, std::size_t most);

}  // namespace nowait
