#pragma once

#include <span>
#include <vector>

#include "core/model/buckets.hpp"
#include "core/model/budget.hpp"
#include "core/model/problem.hpp"

namespace nowait {

/// What holds for every route that one stream of a timed problem could take in time. Each answer is one or
/// two runs of Dijkstra's algorithm on integers.
///
/// A link's delay is taken at its least: a switch that can cut through is assumed to. A link is **usable**
/// unless even the quickest way from the talker through it to a listener is too slow.
class RouteBounds {
public:
    /// The problem and the budget must outlive this object.
    RouteBounds(const Problem& problem, const Budget& budget);

    /// Does the network fall in two without this link and those that lead back from its far end? Then every
    /// stream that has one route through it has no other. It needs no stream to be selected. O(links).
    [[nodiscard]] bool is_bridge(LinkId link) const;

    /// Makes `s` the stream that the other functions speak of.
    void select(StreamId s);

    [[nodiscard]] Ticks least_latency() const { return least_latency_; }

    /// Lower bounds on the time from an injection to its start on the link, and from there to the end of its
    /// latency.
    [[nodiscard]] Ticks least_time_before(LinkId link) const { return time_before_[link]; }
    [[nodiscard]] Ticks least_time_from(LinkId link) const { return time_from_[link]; }

    /// Is some listener out of reach of the usable links without this one?
    [[nodiscard]] bool must_cross(LinkId link) const;

    /// A lower bound on the sum, over a route's links, of the link's weight times the time that the stream
    /// holds it per period. Saturates.
    [[nodiscard]] Ticks least_weighted_time(std::span<const std::int64_t> weights) const;

private:
    enum class Direction { from_talker, to_listeners };

    /// Per node. `length(link)` is `unbounded` for a link that is not to be taken.
    template <typename Length>
    [[nodiscard]] std::vector<Ticks> distances(Direction direction, const Length& length) const;
    [[nodiscard]] Ticks farthest_listener(const std::vector<Ticks>& distances) const;
    [[nodiscard]] Ticks holding_time(LinkId link) const;

    const Problem& problem_;
    const Network& network_;
    const Budget& budget_;
    Buckets<LinkId> leaving_;
    Buckets<LinkId> entering_;

    StreamId stream_ = 0;
    std::vector<bool> is_usable_;
    std::vector<Ticks> time_before_;
    std::vector<Ticks> time_from_;
    /// At most the time that a burst's further frames add to the latency.
    Ticks rest_of_burst_ = 0;
    Ticks least_latency_ = 0;
};

}  // namespace nowait
