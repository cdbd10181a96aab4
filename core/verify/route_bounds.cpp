#include "core/verify/route_bounds.hpp"

#include <algorithm>
#include <queue>

#include "core/model/timing.hpp"
#include "core/verify/separate_ways.hpp"

namespace nowait {

RouteBounds::RouteBounds(const Problem& problem, const Budget& budget)
    : problem_(problem), network_(problem.timed().network), budget_(budget) {
    const auto group_by = [&](NodeId Link::*end, Buckets<LinkId>& buckets) {
        buckets.assign(network_.nodes().size(), [&](const auto& emit) {
            for (LinkId id = 0; id < network_.links().size(); ++id) {
                emit(network_.links()[id].*end, id);
            }
        });
    };
    group_by(&Link::from, leaving_);
    group_by(&Link::to, entering_);
}

template <typename Length>
std::vector<Ticks> RouteBounds::distances(Direction direction, const Length& length) const {
    const Path& path = problem_.timed().path_of(stream_);
    const bool is_forward = direction == Direction::from_talker;
    std::vector<Ticks> distance(network_.nodes().size(), unbounded);
    using Entry = std::pair<Ticks, NodeId>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    for (const NodeId source : is_forward ? std::span(&path.talker, 1) : std::span(path.listeners)) {
        open.emplace(distance[source] = 0, source);
    }
    budget_.spend(network_.nodes().size() + 4 * Ticks{problem_.link_count()});
    while (!open.empty()) {
        const auto [so_far, node] = open.top();
        open.pop();
        if (so_far > distance[node]) {
            continue;
        }
        for (const LinkId id : (is_forward ? leaving_ : entering_)[node]) {
            const Link& link = network_.links()[id];
            const NodeId next = is_forward ? link.to : link.from;
            const bool is_allowed = link.to != path.talker && may_send(link.from);
            const Ticks further = is_allowed ? saturate(Wide{so_far} + length(id)) : unbounded;
            if (further < distance[next]) {
                open.emplace(distance[next] = further, next);
            }
        }
    }
    return distance;
}

Ticks RouteBounds::farthest_listener(const std::vector<Ticks>& distances) const {
    Ticks farthest = 0;
    for (const NodeId listener : problem_.timed().path_of(stream_).listeners) {
        farthest = std::max(farthest, distances[listener]);
    }
    return farthest;
}

/// Of a single frame.
Ticks RouteBounds::holding_time(LinkId link) const {
    const FrameBytes bytes = frame_bytes(network_, problem_.rules(), problem_.timed().streams[stream_].bytes);
    return saturate(Wide{network_.links()[link].wire(bytes.held)} + problem_.rules().separation());
}

bool RouteBounds::is_bridge(LinkId link) const {
    const Link& removed = network_.links()[link];
    std::vector<bool> is_reached(network_.nodes().size());
    std::vector<NodeId> open{removed.from};
    is_reached[removed.from] = true;
    budget_.spend(2 * Ticks{problem_.link_count()});
    while (!open.empty() && !is_reached[removed.to]) {
        const NodeId node = open.back();
        open.pop_back();
        for (const std::span<const LinkId> links : {leaving_[node], entering_[node]}) {
            for (const LinkId id : links) {
                const Link& other = network_.links()[id];
                const NodeId next = other.from == node ? other.to : other.from;
                const bool is_removed = id == link || (other.from == removed.to && other.to == removed.from);
                if (!is_removed && !is_reached[next]) {
                    is_reached[next] = true;
                    open.push_back(next);
                }
            }
        }
    }
    return !is_reached[removed.to];
}

Ticks RouteBounds::forwarding(LinkId link) const {
    const Link& own = network_.links()[link];
    const Ticks needed = own.wire(std::min(received_, own.header_bytes.value_or(received_)));
    return saturate(Wide{needed} + own.propagation + own.processing);
}

Ticks RouteBounds::delivery(LinkId link) const {
    return saturate(Wide{network_.links()[link].wire(received_)} + network_.links()[link].propagation);
}

bool RouteBounds::may_send(NodeId node) const {
    return node == problem_.timed().path_of(stream_).talker || network_.is_switch(node);
}

Ticks RouteBounds::arrival_at(NodeId listener, const std::vector<Ticks>& departures,
                              const std::function<bool(LinkId)>& is_closed) const {
    Ticks arrival = unbounded;
    for (const LinkId id : entering_[listener]) {
        if (const NodeId from = network_.links()[id].from; may_send(from) && !is_closed(id)) {
            arrival = std::min(arrival, saturate(Wide{departures[from]} + delivery(id)));
        }
    }
    return arrival;
}

// A switch that stores a frame waits longer for a larger one.
void RouteBounds::find_spreads() {
    const TimedStream& stream = problem_.timed().streams[stream_];
    const std::int64_t smallest = frame_bytes(network_, problem_.rules(), stream.smallest_bytes()).received;
    spread_at_.clear();
    if (smallest < received_) {
        spread_at_ = distances(Direction::from_talker, [&](LinkId id) {
            const Link& link = network_.links()[id];
            return link.header_bytes ? 0 : link.wire(received_) - link.wire(smallest);
        });
    }
}

void RouteBounds::select(StreamId s) {
    stream_ = s;
    const TimedStream& stream = problem_.timed().streams[s];
    const Path& path = problem_.timed().path_of(s);
    received_ = frame_bytes(network_, problem_.rules(), stream.bytes).received;
    find_spreads();
    const auto least_over = [](std::span<const LinkId> links, const auto& time) {
        Ticks least = unbounded;
        std::ranges::for_each(links, [&](LinkId id) { least = std::min(least, time(id)); });
        return least;
    };
    const auto holding = [&](LinkId id) { return holding_time(id); };

    const std::vector<Ticks> departure =
        distances(Direction::from_talker, [&](LinkId id) { return forwarding(id); });
    const auto start_on = [&](LinkId id) {
        const NodeId from = network_.links()[id].from;
        return may_send(from) ? departure[from] : unbounded;
    };
    std::vector<bool> is_listener(network_.nodes().size());
    Ticks spacing = least_over(leaving_[path.talker], holding);
    Ticks last_arrival = 0;
    for (const NodeId listener : path.listeners) {
        is_listener[listener] = true;
        spacing = std::max(spacing, least_over(entering_[listener], holding));
        last_arrival = std::max(last_arrival, arrival_at(listener, departure, [](LinkId) { return false; }));
    }
    rest_of_burst_ = saturate(Wide{spacing} * (stream.burst - 1));
    least_latency_ = saturate(Wide{last_arrival} + rest_of_burst_);

    const auto onward = [&](LinkId id) {
        return is_listener[network_.links()[id].to] ? delivery(id) : forwarding(id);
    };
    const std::vector<Ticks> remaining = distances(Direction::to_listeners, [&](LinkId id) {
        return std::min(onward(id), network_.is_switch(network_.links()[id].to) ? forwarding(id) : unbounded);
    });
    is_usable_.assign(network_.links().size(), false);
    time_before_.resize(is_usable_.size());
    time_from_.resize(is_usable_.size());
    for (LinkId id = 0; id < is_usable_.size(); ++id) {
        time_before_[id] = start_on(id);
        time_from_[id] = saturate(Wide{onward(id)} + remaining[network_.links()[id].to] + rest_of_burst_);
        const Wide through = Wide{start_on(id)} + std::min(onward(id), forwarding(id)) +
                             remaining[network_.links()[id].to] + rest_of_burst_;
        is_usable_[id] = through <= allowed_latency(problem_, s);
    }
}

bool RouteBounds::must_cross(LinkId link) const {
    const auto is_passable = [&](LinkId id) { return id != link && is_usable_[id] ? 0 : unbounded; };
    return farthest_listener(distances(Direction::from_talker, is_passable)) == unbounded;
}

Ticks RouteBounds::least_latency_to(NodeId listener, const std::function<bool(LinkId)>& is_closed) const {
    const std::vector<Ticks> departures = distances(
        Direction::from_talker, [&](LinkId id) { return is_closed(id) ? unbounded : forwarding(id); });
    return saturate(Wide{arrival_at(listener, departures, is_closed)} + rest_of_burst_);
}

Ticks RouteBounds::least_time_on(LinkId link) const {
    return saturate((Wide{holding_time(link)} + least_spread(link)) *
                    problem_.timed().streams[stream_].burst);
}

// A tree weighs at least as much as its way to any one listener.
Ticks RouteBounds::least_weighted_time(std::span<const std::int64_t> weights, std::size_t copies) const {
    const auto length = [&](LinkId id) {
        return is_usable_[id] ? saturate(Wide{least_time_on(id)} * weights[id]) : unbounded;
    };
    const Ticks of_one = farthest_listener(distances(Direction::from_talker, length));
    if (copies == 1 || of_one == unbounded) {
        return of_one;
    }
    std::vector<Ticks> lengths(network_.links().size());
    for (LinkId id = 0; id < lengths.size(); ++id) {
        lengths[id] = may_send(network_.links()[id].from) ? length(id) : unbounded;
    }
    const Path& path = problem_.timed().path_of(stream_);
    Ticks of_all = saturate(Wide{of_one} * copies);
    for (const NodeId listener : path.listeners) {
        of_all = std::max(of_all, least_length_of_separate_ways({network_, leaving_, entering_}, lengths,
                                                                {path.talker, listener}, copies, budget_));
    }
    return of_all;
}

}  // namespace nowait
