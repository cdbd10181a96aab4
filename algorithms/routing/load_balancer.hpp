#pragma once

#include <optional>
#include <vector>

#include "algorithms/routing/copy_finder.hpp"
#include "core/model/instance.hpp"
#include "core/model/random.hpp"

namespace nowait {

/// Knows every link's load under a changing choice of routes, and finds routes round the full links.
///
/// A link costs 1, a little more with load, and much more as it gets full. So streams spread over equally
/// short routes first, and take detours only where they must.
class LoadBalancer {
public:
    /// Starts from the instance's routes. The instance and the budget must outlive this object.
    LoadBalancer(const Instance& instance, const Budget& budget);

    /// Notes that the stream holds the links of `to` and no longer those of `from`. Either may be empty.
    void move(StreamId s, const Footprint& from, const Footprint& to);

    /// Moves each of `streams`, which have one talker, to its best viable route if that is better than the
    /// one in `routes`. Many streams share one search for ways, and each then judges its own way by the loads
    /// of the moment. A copy moves together with the stream's other open ones. Returns how many have moved.
    std::size_t improve(std::span<const StreamId> streams, std::vector<std::optional<TimedRoute>>& routes);

    /// From now on a link counts as full at this load, so that the fullest links repel streams at any load.
    void take_as_full(double load) { per_full_load_ = 1 / load; }

    /// A good viable route for a stream that is on `present`, under costs that are disturbed at random.
    /// `others` are the routes of its other copies.
    [[nodiscard]] std::optional<TimedRoute> draw_route(StreamId s, const Footprint& present,
                                                       const RouteList& others, Random& random);

    [[nodiscard]] std::optional<TimedRoute> if_viable(StreamId s, std::span<const LinkId> links,
                                                      const RouteList& others) {
        return finder_.is_apart(s, links, others) ? finder_.single().if_viable(s, links) : std::nullopt;
    }

    [[nodiscard]] double peak_load() const { return std::ranges::max(loads_); }

private:
    using Chosen = std::vector<std::optional<TimedRoute>>;

    /// Both return whether the stream has moved.
    bool improve_plain(StreamId s, bool shares_ways, Chosen& routes);
    bool improve_copies(StreamId s, bool shares_ways, Chosen& routes);
    [[nodiscard]] Footprint footprint_of(StreamId s, const Chosen& routes) const {
        return routes[s] ? routes[s]->footprint() : instance_.footprint(s);
    }
    [[nodiscard]] double cost_of(std::span<const LinkId> route, double traffic) const;

    /// The stream's bits per nanosecond, with which `cost` finds its share of any link.
    [[nodiscard]] double traffic_of(StreamId s) const;
    [[nodiscard]] double cost(LinkId link, double traffic) const;

    const Instance& instance_;
    CopyFinder finder_;
    std::vector<double> loads_;
    double per_full_load_ = 1;
    std::vector<double> nanoseconds_per_bit_;
};

/// Routes for all streams, on which the loads are even and the routes short and, where possible, in time.
/// A few rounds over the streams, of which each takes a bounded number of searches. Nothing is random.
[[nodiscard]] Routes balanced_routes(const Instance& instance, const Budget& budget);

/// Per stream with an open route, a shortest one that differs from its route in `routed`, if such a one is at
/// hand. Copies keep theirs.
[[nodiscard]] Routes second_routes(const Instance& routed);

}  // namespace nowait
