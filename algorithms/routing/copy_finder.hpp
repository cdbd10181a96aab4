#pragma once

#include <functional>

#include "algorithms/routing/route_finder.hpp"
#include "core/model/copies.hpp"
#include "core/model/copy_routes.hpp"

namespace nowait {

/// Finds cheap routes for all of a stream's copies whose routes are open. They are viable, and apart from
/// each other and from those of its other copies.
class CopyFinder {
public:
    using Cost = std::function<double(LinkId)>;
    /// One per open copy, in their order. Empty if none were found.
    using Found = std::vector<TimedRoute>;

    /// The instance gives the routes that are not open. It and the budget must outlive this object.
    CopyFinder(const Instance& instance, const Budget& budget);

    /// What `RouteFinder::cheapest` is to a plain stream, for which it stands.
    template <typename AnyCost>
    [[nodiscard]] Found cheapest(StreamId s, const AnyCost& cost) {
        if (problem_.copies(s) > 1) {
            return cheapest_for_copies(s, cost);
        }
        std::optional<TimedRoute> route = single_.cheapest(s, cost);
        return route ? Found{*std::move(route)} : Found();
    }

    /// Takes the costs for the many redundant streams of one talker that `under_those_costs` then serves.
    void take_costs(NodeId talker, const Cost& cost);
    [[nodiscard]] Found under_those_costs(StreamId s);

    /// A cheap route for one copy, or for a plain stream, while the others keep theirs.
    template <typename AnyCost>
    [[nodiscard]] std::optional<TimedRoute> cheapest_beside(StreamId s, const RouteList& others,
                                                            const AnyCost& cost) {
        if (others.empty()) {
            return single_.cheapest(s, cost);
        }
        const std::vector<LinkId> shunned = links_to_shun(s, others);
        std::optional<TimedRoute> route = single_.cheapest(s, [&](LinkId link) {
            return std::ranges::binary_search(shunned, link) ? std::numeric_limits<double>::infinity()
                                                             : cost(link);
        });
        return route && is_apart(s, route->links, others) ? std::move(route) : std::nullopt;
    }

    [[nodiscard]] bool is_apart(StreamId s, std::span<const LinkId> route, const RouteList& others);

    [[nodiscard]] RouteFinder& single() { return single_; }
    [[nodiscard]] const RouteFinder& single() const { return single_; }

private:
    [[nodiscard]] Found cheapest_for_copies(StreamId s, const Cost& cost);
    [[nodiscard]] std::vector<LinkId> links_to_shun(StreamId s, const RouteList& others) const;

    const Instance& instance_;
    const Problem& problem_;
    const Budget& budget_;
    RouteFinder single_;
    CopyComparer comparer_;
    /// Made when it is first needed.
    std::optional<CopyRouter> router_;
};

}  // namespace nowait
