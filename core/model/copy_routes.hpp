// Routes for the copies of a redundant stream. Two routes are **apart** if their ways to each listener share
// no cable but those that every way there has.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/model/disjoint_ways.hpp"
#include "core/model/problem.hpp"
#include "core/model/twin_trees.hpp"

namespace nowait {

/// What the path of a copy has beyond that of a plain stream.
struct CopyRoute {
    /// It stands in place of the shortest route. Empty if none was found that is apart from the other
    /// copies'.
    std::vector<LinkId> usual;
    /// Per listener, the links that every way to it has.
    std::vector<std::vector<LinkId>> unavoidable;
};

using RouteList = std::vector<std::span<const LinkId>>;

/// The part of a route that leads to one of its nodes. O(route).
[[nodiscard]] LinkPath way_within(const Network& network, std::span<const LinkId> route, NodeId node);

/// Both directions of the cables that these routes of a copy's path have on their ways to its listener of
/// that number, but for the unavoidable ones. Sorted.
[[nodiscard]] std::vector<LinkId> links_taken(const Network& network, const Path& path, std::size_t listener,
                                              const RouteList& routes);

struct SharedCable {
    NodeId listener = 0;
    LinkId link = 0;
};

class CopyComparer {
public:
    /// The network must outlive this object.
    explicit CopyComparer(const Network& network);

    /// Nothing if these two routes of a copy's path are apart. O(routes + their ways to each listener).
    [[nodiscard]] std::optional<SharedCable> shared_cable(const Path& path, std::span<const LinkId> first,
                                                          std::span<const LinkId> second);

    /// What keeps a copy from its route: a cable that it shares with one that goes first. Kept copies go
    /// first, and then those with lower numbers.
    [[nodiscard]] std::optional<SharedCable> obstacle(const Problem& problem, const Routes& routes,
                                                      StreamId s);

private:
    struct Visit {
        LinkId by_first = 0;
        LinkId by_second = 0;
        /// The last look at a listener in which the first route's way passed the node.
        std::uint64_t look = 0;
    };

    const Network& network_;
    std::vector<Visit> visits_;
    std::uint64_t looks_ = 0;
};

/// Finds cheap routes that are apart. With one listener it finds them whenever they exist, and so it does for
/// two copies on cables that work in both directions. Otherwise it may give up.
class CopyRouter {
public:
    /// The network must outlive this object.
    explicit CopyRouter(const Network& network) : network_(network), ways_(network), comparer_(network) {}

    /// As that of `DisjointWays`.
    void start_at(NodeId talker, std::vector<std::int64_t> costs);

    /// For `CopyRoute`. Nothing if a listener is out of reach.
    [[nodiscard]] std::optional<std::vector<std::vector<LinkId>>> unavoidable_links(const Path& path);

    /// `count` routes for a copy's path, which are apart from each other and from the `fixed` ones. Fewer if
    /// it finds no more.
    [[nodiscard]] std::vector<std::vector<LinkId>> routes(const Path& path, std::size_t count,
                                                          const RouteList& fixed);

private:
    using Trees = std::vector<std::vector<LinkId>>;

    [[nodiscard]] Trees ways_to(const Path& path, std::size_t listener, std::size_t count,
                                const RouteList& fixed);
    /// Adds the listener to each tree in turn, from number `first` on. Nothing if one finds no way.
    [[nodiscard]] std::optional<Trees> extended(const Path& path, std::size_t listener, Trees trees,
                                                std::size_t first, const RouteList& fixed);
    /// Returns how many of the listeners in `order` the trees reach.
    std::size_t grow(const Path& path, std::span<const std::size_t> order, Trees& trees,
                     const RouteList& fixed);
    [[nodiscard]] Trees twin_routes(const Path& path);

    const Network& network_;
    DisjointWays ways_;
    CopyComparer comparer_;
    std::optional<std::pair<NodeId, TwinTrees>> twins_;
};

}  // namespace nowait
