#pragma once

#include "algorithms/routing/route_finder.hpp"
#include "core/model/certificate.hpp"
#include "core/model/copy_routes.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// Looks for a cut with fewer cables than a redundant stream has copies that must cross it. With one listener
/// and no bound on the latency, there is one unless the copies have routes.
class NarrowCutFinder {
public:
    /// Both must outlive this object.
    NarrowCutFinder(const Instance& usual, const Budget& budget);

    /// For the original of a stream. It finds none, at no cost, if all the copies can use their usual routes.
    /// It leaves the kept copies free if it can.
    [[nodiscard]] std::optional<TooFewRoutes> find(StreamId s);

private:
    /// The copies that are not among `fixed` must keep off their cables.
    [[nodiscard]] std::optional<TooFewRoutes> beside(StreamId s, std::size_t listener,
                                                     const RouteList& fixed);
    /// Adds up to `room` cables of the quickest way to the cut, in every way, until no way is in time.
    bool close_timely_ways(TooFewRoutes& claim, std::size_t listener, std::vector<LinkId>& closed,
                           std::size_t room);

    const Instance& usual_;
    const Problem& problem_;
    const Network& network_;
    const Budget& budget_;
    DisjointWays ways_;
    RouteFinder finder_;
    std::int64_t searches_left_ = 0;
};

}  // namespace nowait
