#include "algorithms/routing/route_finder.hpp"

#include <algorithm>

namespace nowait {

RouteFinder::RouteFinder(const Problem& problem, const Budget& budget)
    : problem_(problem),
      network_(problem.timed().network),
      budget_(budget),
      timer_(problem),
      labels_(network_.nodes().size()) {
    const auto group_links = [&](Buckets<Neighbour>& buckets, bool into_switches) {
        buckets.assign(labels_.size(), [&](const auto& emit) {
            for (LinkId id = 0; id < network_.links().size(); ++id) {
                const Link& link = network_.links()[id];
                if (network_.is_switch(link.to) == into_switches) {
                    emit(into_switches ? link.from : link.to,
                         Neighbour{id, into_switches ? link.to : link.from});
                }
            }
        });
    };
    group_links(to_switches_, true);
    group_links(into_station_, false);
}

Ticks RouteFinder::holding_time(StreamId s, LinkId link) const {
    const TimedStream& stream = problem_.timed().streams[s];
    const Ticks wire =
        network_.links()[link].wire(frame_bytes(network_, problem_.rules(), stream.bytes).held);
    return saturate((Wide{wire} + problem_.rules().separation()) * stream.burst);
}

double RouteFinder::least_delay(StreamId s, LinkId id, bool is_last) const {
    const Link& link = network_.links()[id];
    const std::int64_t whole =
        frame_bytes(network_, problem_.rules(), problem_.timed().streams[s].bytes).received;
    const std::int64_t needed = is_last ? whole : std::min(whole, link.header_bytes.value_or(whole));
    return static_cast<double>(link.wire(needed)) +
           static_cast<double>(link.propagation + (is_last ? 0 : link.processing));
}

double RouteFinder::delay_towards(StreamId s, LinkId link, NodeId listener) const {
    const double burst = problem_.timed().streams[s].burst;
    return least_delay(s, link, network_.links()[link].to == listener) +
           static_cast<double>(holding_time(s, link)) * (burst - 1) / burst;
}

void RouteFinder::start_at(NodeId talker) {
    for (const NodeId node : touched_) {
        labels_[node] = {};
    }
    touched_.assign(1, talker_ = talker);
    labels_[talker] = {.distance = 0, .is_on_tree = true};
    tree_.clear();
}

void RouteFinder::forget_all_but_the_tree(Sharing sharing) {
    budget_.spend(std::ssize(touched_));
    open_.clear();
    std::erase_if(touched_, [&](NodeId node) {
        Label& label = labels_[node];
        if (!label.is_on_tree) {
            label = {};
        } else if (node == talker_ || network_.is_switch(node)) {
            label.distance = sharing == Sharing::free ? 0 : label.distance;
            open_.emplace_back(label.distance, node);
        }
        return !label.is_on_tree;
    });
    std::ranges::make_heap(open_, std::greater<>());
}

void RouteFinder::add_way_to(NodeId listener) {
    const auto known = std::ssize(tree_);
    for (NodeId node = listener; !labels_[node].is_on_tree; node = network_.links()[tree_.back()].from) {
        labels_[node].is_on_tree = true;
        tree_.push_back(labels_[node].by);
    }
    std::reverse(tree_.begin() + known, tree_.end());
}

std::optional<TimedRoute> RouteFinder::if_viable(StreamId s, std::span<const LinkId> links) {
    if (links.empty()) {
        return std::nullopt;
    }
    budget_.spend(8 * std::ssize(links));
    TimedRoute route = timer_.timed_route(s, links);
    const bool is_viable = route.window.length() > 0 && route.footprint().longest_hop() <= problem_.period(s);
    return is_viable ? std::optional(std::move(route)) : std::nullopt;
}

std::optional<TimedRoute> RouteFinder::fastest(StreamId s) {
    const auto is_too_slow = [&](LinkId link) { return holding_time(s, link) > problem_.period(s); };
    grow_tree(s, Sharing::none, [&](LinkId link, NodeId listener) {
        return is_too_slow(link) ? unreached : delay_towards(s, link, listener);
    });
    return if_viable(s, tree_);
}

Ticks RouteFinder::least_latency(StreamId s) {
    Ticks latency = 0;
    for (const NodeId listener : problem_.timed().path_of(s).listeners) {
        latency = std::max(latency, quickest_way(s, listener, [](LinkId) { return false; }).latency);
    }
    return latency;
}

RouteFinder::Quickest RouteFinder::quickest_way(StreamId s, NodeId listener,
                                                const std::function<bool(LinkId)>& is_closed) {
    // Doubles add whole numbers exactly up to here. Beyond it, this is still a lower bound.
    constexpr double largest_exact = 0x1p52;
    const Path& path = problem_.timed().path_of(s);
    const std::int64_t burst = problem_.timed().streams[s].burst;
    start_at(path.talker);
    forget_all_but_the_tree(Sharing::none);
    const double latency = search(listener, [&](LinkId link, NodeId) {
        return is_closed(link) ? unreached : least_delay(s, link, network_.links()[link].to == listener);
    });
    if (latency == unreached) {
        return {};
    }
    add_way_to(listener);
    // A burst is spaced by no less than its time on a link of the talker.
    Ticks spacing = unbounded;
    for (LinkId link = 0; link < network_.links().size() && burst > 1; ++link) {
        spacing = network_.links()[link].from == path.talker
                      ? std::min(spacing, holding_time(s, link) / burst)
                      : spacing;
    }
    return {saturate(static_cast<Ticks>(std::min(latency, largest_exact)) + Wide{spacing} * (burst - 1)),
            tree_};
}

}  // namespace nowait
