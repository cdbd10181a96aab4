#pragma once

#include <algorithm>
#include <functional>
#include <limits>
#include <optional>
#include <vector>

#include "core/model/buckets.hpp"
#include "core/model/budget.hpp"
#include "core/model/timing.hpp"

namespace nowait {

/// Finds cheap routes for the streams of a timed problem, by Dijkstra's algorithm over the switches.
class RouteFinder {
public:
    /// The problem and the budget must outlive this object.
    RouteFinder(const Problem& problem, const Budget& budget);

    /// A cheap route under `cost(link)`, which must not be negative, among those that are viable. While the
    /// route is too slow, delay is given more and more weight. Nothing if even the fastest is not viable.
    template <typename Cost>
    [[nodiscard]] std::optional<TimedRoute> cheapest(StreamId s, const Cost& cost) {
        grow_tree(s, Sharing::free, [&](LinkId link, NodeId) { return cost(link); });
        std::optional<TimedRoute> route = if_viable(s, tree_);
        if (route || tree_.empty()) {
            return route;
        }
        double cost_per_delay = 0;
        double delay = 0;
        for (const LinkId link : tree_) {
            cost_per_delay += cost(link);
            delay += least_delay(s, link, false);
        }
        cost_per_delay /= delay;
        for (const double haste : {0.5, 4.0}) {
            grow_tree(s, Sharing::none, [&](LinkId link, NodeId listener) {
                return cost(link) + haste * cost_per_delay * delay_towards(s, link, listener);
            });
            if ((route = if_viable(s, tree_))) {
                return route;
            }
        }
        return fastest(s);
    }

    /// Finds the cheapest ways from a talker to all switches, for the many streams that `route_along_ways`
    /// then serves. They last until any other search.
    template <typename Cost>
    void find_ways_from(NodeId talker, const Cost& cost) {
        start_at(talker);
        forget_all_but_the_tree(Sharing::none);
        search(std::nullopt, [&](LinkId link, NodeId) { return cost(link); });
    }

    /// The route of one of that talker's streams on those ways. It may be too slow. O(route).
    template <typename Cost>
    [[nodiscard]] std::span<const LinkId> route_along_ways(StreamId s, const Cost& cost) {
        tree_.clear();
        for (const NodeId listener : problem_.timed().path_of(s).listeners) {
            double least = unreached;
            for (const auto& [link, from] : into_station_[listener]) {
                const bool forwards = from == talker_ || network_.is_switch(from);
                if (const double distance = labels_[from].distance + cost(link);
                    forwards && distance < least) {
                    least = distance;
                    labels_[listener].by = link;
                }
            }
            add_way_to(listener);
        }
        for (const LinkId link : tree_) {
            labels_[network_.links()[link].to].is_on_tree = false;
        }
        budget_.spend(std::ssize(tree_));
        return tree_;
    }

    [[nodiscard]] std::optional<TimedRoute> fastest(StreamId s);

    /// No route of the stream has a smaller latency.
    [[nodiscard]] Ticks least_latency(StreamId s);

    struct Quickest {
        /// `unbounded` if there is no way.
        Ticks latency = unbounded;
        /// Valid until the next search.
        std::span<const LinkId> way;
    };

    /// The same bound for one listener and the ways without a closed link, and the way that gives it.
    [[nodiscard]] Quickest quickest_way(StreamId s, NodeId listener,
                                        const std::function<bool(LinkId)>& is_closed);

    /// From the start on the link to the start on the next, or else to the arrival of the last bit.
    [[nodiscard]] double least_delay(StreamId s, LinkId link, bool is_last) const;

    /// The timed route, unless it is too slow or a frame would overlap the stream's next one.
    [[nodiscard]] std::optional<TimedRoute> if_viable(StreamId s, std::span<const LinkId> links);

    /// For how long the stream holds the link per period, at the least.
    [[nodiscard]] Ticks holding_time(StreamId s, LinkId link) const;

private:
    static constexpr double unreached = std::numeric_limits<double>::infinity();

    /// Whether the way to a further listener starts at no cost from anywhere on the tree, which gives small
    /// trees (Takahashi and Matsuyama), or counts from the talker, which gives each listener its best way.
    enum class Sharing { free, none };

    struct Label {
        double distance = unreached;
        LinkId by = 0;
        bool is_on_tree = false;
    };

    /// `least_delay`, with what a burst's spacing may add.
    [[nodiscard]] double delay_towards(StreamId s, LinkId link, NodeId listener) const;

    void start_at(NodeId talker);
    void forget_all_but_the_tree(Sharing sharing);
    void add_way_to(NodeId listener);

    /// Sets `tree_`, which is empty if a listener cannot be reached.
    template <typename Cost>
    void grow_tree(StreamId s, Sharing sharing, const Cost& cost) {
        const Path& path = problem_.timed().path_of(s);
        start_at(path.talker);
        for (const NodeId listener : path.listeners) {
            if (labels_[listener].is_on_tree) {
                continue;
            }
            forget_all_but_the_tree(sharing);
            if (search(listener, cost) == unreached) {
                tree_.clear();
                return;
            }
            add_way_to(listener);
        }
    }

    /// The distance of the listener from the tree. Stations are never listed, as a switch may have thousands.
    /// Without a listener it goes on until it has reached all switches.
    template <typename Cost>
    double search(std::optional<NodeId> goal, const Cost& cost) {
        const NodeId listener = goal.value_or(talker_);
        const auto relax = [&](double so_far, LinkId link, NodeId to) {
            Label& label = labels_[to];
            if (label.is_on_tree || so_far >= label.distance) {
                return;
            }
            if (const double further = so_far + cost(link, listener); further < label.distance) {
                if (label.distance == unreached) {
                    touched_.push_back(to);
                }
                label = {further, link};
                open_.emplace_back(further, to);
                std::ranges::push_heap(open_, std::greater<>());
            }
        };
        while (!open_.empty()) {
            std::ranges::pop_heap(open_, std::greater<>());
            const auto [so_far, node] = open_.back();
            open_.pop_back();
            if (node == goal) {
                return so_far;
            }
            if (so_far > labels_[node].distance) {
                continue;
            }
            budget_.spend(4 + 2 * std::ssize(to_switches_[node]));
            for (const auto& [link, to] : to_switches_[node]) {
                relax(so_far, link, to);
            }
            for (const auto& [link, from] : into_station_[listener]) {
                if (from == node) {
                    relax(so_far, link, listener);
                }
            }
        }
        return unreached;
    }

    /// A link with the node at its other end.
    using Neighbour = std::pair<LinkId, NodeId>;

    const Problem& problem_;
    const Network& network_;
    const Budget& budget_;
    RouteTimer timer_;
    Buckets<Neighbour> to_switches_;
    Buckets<Neighbour> into_station_;

    NodeId talker_ = 0;
    std::vector<LinkId> tree_;
    std::vector<Label> labels_;
    std::vector<NodeId> touched_;
    std::vector<std::pair<double, NodeId>> open_;
};

}  // namespace nowait
