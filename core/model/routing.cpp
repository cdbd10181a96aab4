#include "core/model/routing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <unordered_set>

#include "core/model/buckets.hpp"
#include "core/model/copy_routes.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

/// A breadth-first search from one talker that goes only as far as it is asked to. It never lists the
/// stations on a switch, so a switch with thousands of them costs no more than one with a few.
class RouteSearch {
public:
    RouteSearch(const Network& network, Ties ties)
        : network_(network), visits_(network.nodes().size()), on_route_(network.nodes().size()) {
        const auto group_links = [&](Buckets<LinkId>& buckets, bool into_switches) {
            buckets.assign(visits_.size(), [&](const auto& emit) {
                for (LinkId k = 0, count = static_cast<LinkId>(network.links().size()); k < count; ++k) {
                    const LinkId id = ties == Ties::first_link_wins ? k : count - 1 - k;
                    const Link& link = network.links()[id];
                    if (network.is_switch(link.to) == into_switches) {
                        emit(into_switches ? link.from : link.to, id);
                    }
                }
            });
        };
        group_links(to_switches_, true);
        group_links(into_station_, false);
    }

    void start_at(NodeId talker) {
        for (const NodeId node : queue_) {
            visits_[node] = {};
        }
        queue_.assign(1, talker);
        visits_[talker].rank = 0;
        expanded_ = 0;
    }

    /// Adds to `route` the links that `listener` still lacks. False if it cannot be reached.
    bool extend(std::vector<LinkId>& route, NodeId listener) {
        std::optional<LinkId> last = last_link(listener);
        while (!last && expanded_ < queue_.size()) {
            expand(queue_[expanded_++]);
            last = last_link(listener);
        }
        if (!last) {
            return false;
        }
        const auto known = static_cast<std::ptrdiff_t>(route.size());
        for (NodeId node = listener; node != queue_.front() && !on_route_[node];) {
            on_route_[node] = true;
            route.push_back(node == listener ? *last : visits_[node].by);
            node = network_.links()[route.back()].from;
        }
        std::reverse(route.begin() + known, route.end());
        return true;
    }

    /// Must follow the last `extend` of a route.
    void finish(const std::vector<LinkId>& route) {
        for (const LinkId link : route) {
            on_route_[network_.links()[link].to] = false;
        }
    }

private:
    static constexpr std::size_t unseen = SIZE_MAX;

    struct Visit {
        std::size_t rank = unseen;
        LinkId by = 0;
    };

    void expand(NodeId node) {
        for (const LinkId link : to_switches_[node]) {
            const NodeId to = network_.links()[link].to;
            if (visits_[to].rank == unseen) {
                visits_[to] = {queue_.size(), link};
                queue_.push_back(to);
            }
        }
    }

    [[nodiscard]] std::optional<LinkId> last_link(NodeId listener) const {
        if (network_.is_switch(listener)) {
            return visits_[listener].rank == unseen ? std::nullopt : std::optional(visits_[listener].by);
        }
        std::optional<LinkId> best;
        std::size_t best_rank = unseen;
        for (const LinkId link : into_station_[listener]) {
            const std::size_t rank = visits_[network_.links()[link].from].rank;
            if (rank < best_rank) {
                best = link;
                best_rank = rank;
            }
        }
        return best;
    }

    const Network& network_;
    Buckets<LinkId> to_switches_;
    Buckets<LinkId> into_station_;
    std::vector<Visit> visits_;
    std::vector<bool> on_route_;
    std::vector<NodeId> queue_;
    std::size_t expanded_ = 0;
};

}  // namespace

Routes with_usual_routes(const Problem& problem, Routes routes, Ties ties) {
    const TimedProblem& timed = problem.timed();
    const NameTable& nodes = timed.network.nodes();
    // The first stream on each path that needs a route stands for all of them.
    std::vector<StreamId> unrouted;
    std::vector<bool> is_listed(timed.paths.size());
    for (StreamId s = 0; s < problem.size(); ++s) {
        if (routes.id_of(s) != Routes::none) {
            continue;
        }
        if (problem.is_kept(s) && !problem.kept().routes()[s].empty()) {
            routes.set(s, problem.kept().routes()[s]);
        } else if (!is_listed[timed.streams[s].path]) {
            is_listed[timed.streams[s].path] = true;
            unrouted.push_back(s);
        }
    }
    if (unrouted.empty()) {
        return routes;
    }
    Buckets<StreamId> by_talker;
    by_talker.assign(nodes.size(), [&](const auto& emit) {
        for (const StreamId s : unrouted) {
            emit(timed.path_of(s).talker, s);
        }
    });
    RouteSearch search(timed.network, ties);
    std::vector<Routes::Id> of_path(timed.paths.size(), Routes::none);
    std::vector<LinkId> route;
    const auto find_route = [&](StreamId s) {
        const Path& path = timed.path_of(s);
        route = path.copy_route ? path.copy_route->usual : path.given_route;
        const bool is_known = !route.empty();
        for (std::size_t k = 0; k < path.listeners.size() && !is_known; ++k) {
            if (!search.extend(route, path.listeners[k])) {
                throw StreamError(s, fmt::format("listener {} is unreachable from talker {}",
                                                 quote(nodes[path.listeners[k]]), quote(nodes[path.talker])));
            }
        }
        search.finish(route);
        if (routes.stored_links() + route.size() > limits::route_hops) {
            throw StreamError(
                s, fmt::format("the routes exceed the limit of {} hops in all", limits::route_hops));
        }
        return routes.add(route);
    };
    for (NodeId talker = 0; talker < nodes.size(); ++talker) {
        search.start_at(talker);
        for (const StreamId s : by_talker[talker]) {
            of_path[timed.streams[s].path] = find_route(s);
        }
    }
    for (StreamId s = problem.size(); s-- > 0;) {
        if (routes.id_of(s) == Routes::none) {
            routes.assign(s, of_path[timed.streams[s].path]);
        }
    }
    return routes;
}

bool is_same_route(std::span<const LinkId> first, std::span<const LinkId> second) {
    if (first.size() != second.size() || std::ranges::equal(first, second)) {
        return first.size() == second.size();
    }
    std::array sorted{std::vector(first.begin(), first.end()), std::vector(second.begin(), second.end())};
    std::ranges::for_each(sorted, std::ranges::sort);
    return sorted[0] == sorted[1];
}

StreamId count_rerouted(const Routes& routes, const Routes& usual, StreamId streams) {
    StreamId count = 0;
    for (StreamId s = 0; s < streams && !routes.empty(); ++s) {
        count += !routes[s].empty() && !is_same_route(routes[s], usual[s]) ? 1 : 0;
    }
    return count;
}

bool keeps_a_detour(const Problem& problem) {
    if (!problem.has_kept() || !problem.has_several_routes()) {
        return false;
    }
    return count_rerouted(with_usual_routes(problem, {}), with_usual_routes(problem.without_kept(), {}),
                          problem.size()) > 0;
}

std::vector<LinkId> ordered_route(const Network& network, const Path& path, std::vector<LinkId> links) {
    const auto from = [&](LinkId link) { return network.links()[link].from; };
    const auto name = [&](NodeId node) { return quote(network.nodes()[node]); };
    std::ranges::stable_sort(links, {}, from);
    const std::unordered_set<NodeId> listeners(path.listeners.begin(), path.listeners.end());
    std::unordered_set<NodeId> reached{path.talker};
    std::vector<LinkId> route;
    for (std::size_t done = 0; done <= route.size(); ++done) {
        const NodeId node = done == 0 ? path.talker : network.links()[route[done - 1]].to;
        const std::size_t before = route.size();
        for (auto it = std::ranges::lower_bound(links, node, {}, from);
             it != links.end() && from(*it) == node; ++it) {
            if (!reached.insert(network.links()[*it].to).second) {
                throw InputError(fmt::format("the route reaches {} twice", name(network.links()[*it].to)));
            }
            route.push_back(*it);
        }
        if (route.size() == before && !listeners.contains(node)) {
            throw InputError(fmt::format("the route has a gap: no link of it leaves {}", name(node)));
        }
        if (route.size() != before && done != 0 && !network.is_switch(node)) {
            throw InputError(fmt::format("the route passes through {}, which is not a switch", name(node)));
        }
    }
    for (const LinkId link : links) {
        if (!reached.contains(from(link))) {
            throw InputError(fmt::format("the route has a gap: no link of it leads to {}", name(from(link))));
        }
    }
    for (const NodeId listener : path.listeners) {
        if (!reached.contains(listener)) {
            throw InputError(
                fmt::format("the route has a gap: it does not reach listener {}", name(listener)));
        }
    }
    return route;
}

}  // namespace nowait
