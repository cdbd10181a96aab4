#include "core/verify/routes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/model/routing.hpp"

namespace nowait {
namespace {

Fault route_fault(const Problem& problem, StreamId s, std::string_view what) {
    return {"route", fmt::format("stream {} {}", quote(problem.name(s)), what), s};
}

enum class Visit : std::uint8_t { none, reached, has_purpose };

/// `visits` is all `none` before and after.
bool is_tree(const Network& network, const Path& path, std::span<const LinkId> route,
             std::vector<Visit>& visits) {
    if (std::ranges::max(route) >= network.links().size()) {
        return false;
    }
    bool holds = true;
    for (const LinkId id : route) {
        const Link& link = network.links()[id];
        if (link.from != path.talker) {
            holds &= visits[link.from] != Visit::none && network.is_switch(link.from);
            visits[link.from] = holds ? Visit::has_purpose : visits[link.from];
        }
        holds &= link.to != path.talker && visits[link.to] == Visit::none;
        visits[link.to] = Visit::reached;
    }
    for (const NodeId listener : path.listeners) {
        holds &= visits[listener] != Visit::none;
        visits[listener] = holds ? Visit::has_purpose : visits[listener];
    }
    for (const LinkId id : route) {
        holds &= std::exchange(visits[network.links()[id].to], Visit::none) == Visit::has_purpose;
    }
    return holds;
}

}  // namespace

std::vector<Fault> find_broken_routes(const Problem& problem, const Routes& routes, std::size_t most) {
    std::vector<Fault> faults;
    if (routes.empty()) {
        return faults;
    }
    const TimedProblem& timed = problem.timed();
    std::vector<Visit> visits(timed.network.nodes().size());
    std::vector<const Path*> checked_for(routes.id_count());
    for (StreamId s = 0; s < problem.size() && faults.size() < most; ++s) {
        const Path& path = timed.path_of(s);
        const Path* const before = std::exchange(checked_for[routes.id_of(s)], &path);
        if (routes[s].empty() || before == &path) {
            continue;
        }
        // Streams that share a route share its timing, so they must have the same listeners.
        if ((before != nullptr && before->listeners != path.listeners) ||
            !is_tree(timed.network, path, routes[s], visits)) {
            faults.push_back(
                route_fault(problem, s, "has a route that is no tree from its talker to its listeners"));
        }
    }
    return faults;
}

std::vector<Fault> find_forbidden_routes(const Problem& problem, const Routes& routes, std::size_t most) {
    std::vector<Fault> faults;
    if (!problem.has_several_routes()) {
        return faults;
    }
    const bool fixes_shortest = problem.rules().routing == Routing::shortest;
    const Routes usual = fixes_shortest || problem.has_kept() ? with_usual_routes(problem, {}) : Routes();
    for (StreamId s = 0; s < problem.size() && faults.size() < most; ++s) {
        const std::vector<LinkId>& given = problem.timed().path_of(s).given_route;
        if (!given.empty() && !is_same_route(routes[s], given)) {
            faults.push_back(route_fault(problem, s, "leaves the route that the instance gives it"));
        } else if (given.empty() && !problem.may_reroute(s) && !is_same_route(routes[s], usual[s])) {
            faults.push_back(route_fault(problem, s,
                                         problem.is_kept(s)
                                             ? "leaves the route that it must keep"
                                             : "leaves its shortest route (--routing shortest)"));
        }
    }
    return faults;
}

}  // namespace nowait
