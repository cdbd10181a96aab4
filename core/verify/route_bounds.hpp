#pragma once

#include <functional>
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

    /// The same for one listener, on the ways that have no closed link. `unbounded` if there is none.
    [[nodiscard]] Ticks least_latency_to(NodeId listener, const std::function<bool(LinkId)>& is_closed) const;

    /// A lower bound on how much sooner the stream's smallest frame starts on the link than its largest.
    [[nodiscard]] Ticks least_spread(LinkId link) const {
        return spread_at_.empty() ? 0 : spread_at_[network_.links()[link].from];
    }
    /// A lower bound on the time for which the stream holds the link per period. Saturates.
    [[nodiscard]] Ticks least_time_on(LinkId link) const;

    /// Lower bounds, for the largest frame, on the time from an injection to its start on the link, and from
    /// there to the end of its latency.
    [[nodiscard]] Ticks least_time_before(LinkId link) const { return time_before_[link]; }
    [[nodiscard]] Ticks least_time_from(LinkId link) const { return time_from_[link]; }

    /// Is some listener out of reach of the usable links without this one?
    [[nodiscard]] bool must_cross(LinkId link) const;

    /// A lower bound on the sum, over a route's links, of the link's weight times the time that the stream
    /// holds it per period. With several copies, it is one for all their routes together. Saturates.
    [[nodiscard]] Ticks least_weighted_time(std::span<const std::int64_t> weights, std::size_t copies) const;

private:
    enum class Direction { from_talker, to_listeners };

    /// Per node. `length(link)` is `unbounded` for a link that is not to be taken.
    template <typename Length>
    [[nodiscard]] std::vector<Ticks> distances(Direction direction, const Length& length) const;
    [[nodiscard]] Ticks farthest_listener(const std::vector<Ticks>& distances) const;
    [[nodiscard]] Ticks holding_time(LinkId link) const;
    /// From the start on a link to the start on the next, and to the last bit's arrival at its far end.
    [[nodiscard]] Ticks forwarding(LinkId link) const;
    [[nodiscard]] Ticks delivery(LinkId link) const;
    /// When the last bit arrives at the listener, given the departures from the nodes.
    [[nodiscard]] Ticks arrival_at(NodeId listener, const std::vector<Ticks>& departures,
                                   const std::function<bool(LinkId)>& is_closed) const;
    [[nodiscard]] bool may_send(NodeId node) const;
    void find_spreads();

    const Problem& problem_;
    const Network& network_;
    const Budget& budget_;
    Buckets<LinkId> leaving_;
    Buckets<LinkId> entering_;

    StreamId stream_ = 0;
    /// Of its largest frame, up to the last bit.
    std::int64_t received_ = 0;
    std::vector<bool> is_usable_;
    /// Per node. Empty if the stream's frames have one size.
    std::vector<Ticks> spread_at_;
    std::vector<Ticks> time_before_;
    std::vector<Ticks> time_from_;
    /// At most the time that a burst's further frames add to the latency.
    Ticks rest_of_burst_ = 0;
    Ticks least_latency_ = 0;
};

}  // namespace nowait
