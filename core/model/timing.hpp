// The timing rules of the timed model, which turn a route into a footprint and a window.
#pragma once

#include <span>
#include <vector>

#include "core/model/footprint.hpp"
#include "core/model/problem.hpp"

namespace nowait {

/// A frame's bytes on the wire.
struct FrameBytes {
    /// Up to its last bit, with the preamble.
    std::int64_t received = 0;
    /// With the gap after it too.
    std::int64_t held = 0;
};

[[nodiscard]] FrameBytes frame_bytes(const Network& network, const Rules& rules, std::int64_t size);

/// The longest latency that leaves the stream a time to be injected.
[[nodiscard]] Ticks allowed_latency(const Problem& problem, StreamId s);

/// `Instance::window` for a route with this latency.
[[nodiscard]] Range window_of(const Problem& problem, StreamId s, Ticks latency);

/// One stream on one route.
struct TimedRoute {
    std::vector<LinkId> links;
    std::vector<Hop> hops;
    Range window;

    [[nodiscard]] Footprint footprint() const { return Footprint(hops); }
};

/// Per stream, all routes that it may take. A stream with an empty list keeps its instance's route.
using RouteChoices = std::vector<std::vector<TimedRoute>>;

class RouteTimer {
public:
    /// The problem must be timed, and outlive the timer.
    explicit RouteTimer(const Problem& problem);

    /// Appends to `hops` the stream's footprint on `route`, and returns its latency to the last listener.
    /// Throws InputError if a time exceeds its limit. O(route).
    Ticks append_footprint(StreamId s, std::span<const LinkId> route, std::vector<Hop>& hops);

    /// The window is empty if the route is too slow, for the stream or for the limits.
    [[nodiscard]] TimedRoute timed_route(StreamId s, std::span<const LinkId> route);

private:
    /// The link that leads to a node, and when the smallest and the largest frame start on it.
    struct Arrival {
        LinkId link = 0;
        Ticks earliest = 0;
        Ticks latest = 0;
    };

    const Problem& problem_;
    /// Per node on the route in hand.
    std::vector<Arrival> arrival_;
};

}  // namespace nowait
