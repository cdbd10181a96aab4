#include "algorithms/bounds/narrow_cut.hpp"

#include <algorithm>

#include "core/model/copies.hpp"

namespace nowait {

NarrowCutFinder::NarrowCutFinder(const Instance& usual, const Budget& budget)
    : usual_(usual),
      problem_(usual.problem()),
      network_(problem_.timed().network),
      budget_(budget),
      ways_(network_),
      finder_(problem_, budget) {}

std::optional<TooFewRoutes> NarrowCutFinder::find(StreamId s) {
    const Copies copies(problem_, s);
    if (problem_.copies(s) == 1 ||
        !copies.first([&](StreamId copy) { return usual_.window(copy).length() <= 0; })) {
        return std::nullopt;
    }
    const Path& path = problem_.timed().path_of(s);
    budget_.spend(8 * Ticks{problem_.link_count()});
    ways_.start_at(path.talker, std::vector<std::int64_t>(problem_.link_count(), 1));
    RouteList given;
    RouteList given_or_kept;
    for (const StreamId copy : copies) {
        given.insert(given.end(), problem_.timed().path_of(copy).given_route.empty() ? 0 : 1,
                     usual_.routes()[copy]);
        given_or_kept.insert(given_or_kept.end(), problem_.has_open_route(copy) ? 0 : 1,
                             usual_.routes()[copy]);
    }
    std::optional<TooFewRoutes> claim;
    for (std::size_t listener = 0; listener < path.listeners.size() && !claim; ++listener) {
        claim = beside(s, listener, given);
    }
    for (std::size_t listener = 0;
         listener < path.listeners.size() && !claim && given_or_kept.size() > given.size(); ++listener) {
        claim = beside(s, listener, given_or_kept);
    }
    return claim;
}

std::optional<TooFewRoutes> NarrowCutFinder::beside(StreamId s, std::size_t listener,
                                                    const RouteList& fixed) {
    // Some milliseconds. Each further copy multiplies the ways to try by their length.
    constexpr std::int64_t most_searches = 2000;
    const Path& path = problem_.timed().path_of(s);
    const std::size_t open = problem_.copies(s) - fixed.size();
    std::vector<LinkId> closed = links_taken(network_, path, listener, fixed);
    budget_.spend(std::int64_t{4} * problem_.copies(s) * problem_.link_count());
    DisjointWays::Found found =
        ways_.find(path.listeners[listener], open, path.copy_route->unavoidable[listener],
                   [&](LinkId link) { return std::ranges::binary_search(closed, link); });
    TooFewRoutes claim{s, path.listeners[listener], std::move(found.cut)};
    searches_left_ = most_searches;
    const bool is_too_narrow =
        found.ways.size() < open || (open > 0 && allowed_latency(problem_, s) != unbounded &&
                                     close_timely_ways(claim, listener, closed, open - 1));
    return is_too_narrow ? std::optional(std::move(claim)) : std::nullopt;
}

// NOLINTNEXTLINE(misc-no-recursion): it is no deeper than the copies are many.
bool NarrowCutFinder::close_timely_ways(TooFewRoutes& claim, std::size_t listener,
                                        std::vector<LinkId>& closed, std::size_t room) {
    --searches_left_;
    const auto [latency, quickest] = finder_.quickest_way(
        claim.stream, claim.listener, [&](LinkId link) { return std::ranges::count(closed, link) > 0; });
    claim.latency = latency;
    if (latency > allowed_latency(problem_, claim.stream)) {
        return true;
    }
    const std::vector<LinkId>& unavoidable =
        problem_.timed().path_of(claim.stream).copy_route->unavoidable[listener];
    for (const LinkId link : LinkPath(quickest.begin(), quickest.end())) {
        if (room == 0 || searches_left_ <= 0 || std::ranges::count(unavoidable, link) > 0) {
            continue;
        }
        claim.cut.push_back(link);
        closed.insert(closed.end(), {link, network_.link_back(link).value_or(link)});
        if (close_timely_ways(claim, listener, closed, room - 1)) {
            return true;
        }
        claim.cut.pop_back();
        closed.resize(closed.size() - 2);
    }
    return false;
}

}  // namespace nowait
