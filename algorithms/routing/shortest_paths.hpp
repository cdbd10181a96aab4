#pragma once

#include <span>
#include <vector>

#include "core/model/buckets.hpp"
#include "core/model/budget.hpp"
#include "core/model/disjoint_ways.hpp"

namespace nowait {

/// Lists the paths with the fewest links, through switches and without loops, and joins paths into routes.
class ShortestPaths {
public:
    /// The network and the budget must outlive this object.
    ShortestPaths(const Network& network, const Budget& budget);

    /// `shortest` and the next shortest paths between its ends, up to `count` in all, by Yen's algorithm.
    /// One breadth-first search per link of each.
    [[nodiscard]] std::vector<LinkPath> starting_with(LinkPath shortest, std::size_t count);

    /// A route from paths of one talker. Each path joins the tree at the last of its nodes that is on it.
    [[nodiscard]] std::vector<LinkId> tree_of(std::span<const LinkPath* const> paths);

private:
    /// The shortest path that begins with the first `shared` links of the last of `known`, and then differs
    /// from all of those. Empty if there is none.
    [[nodiscard]] LinkPath deviation(const std::vector<LinkPath>& known, std::size_t shared);

    const Network& network_;
    const Budget& budget_;
    Buckets<LinkId> leaving_;
    /// Per node, the last search that reached it, and by which link.
    std::vector<std::uint64_t> reached_in_;
    std::vector<LinkId> reached_by_;
    std::uint64_t searches_ = 0;
};

}  // namespace nowait
