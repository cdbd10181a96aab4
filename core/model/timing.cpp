#include "core/model/timing.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/error.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

Ticks checked_wire(const Link& link, std::int64_t bytes) {
    const Ticks time = link.wire(bytes);
    if (time > limits::delay) {
        throw InputError(fmt::format("{} B at {} bit/s exceed the limit of {} ns on one link", bytes,
                                     link.bits_per_second, limits::delay));
    }
    return time;
}

/// By when, counted from `frame * period`, a frame must have arrived.
Ticks due_time(const TimedStream& stream, const Rules& rules) {
    return std::min(stream.bounds ? stream.bounds->due : unbounded,
                    rules.within_period ? stream.period : unbounded);
}

Ticks earliest_offset(const TimedStream& stream) {
    return stream.bounds ? stream.bounds->earliest : 0;
}

}  // namespace

FrameBytes frame_bytes(const Network& network, const Rules& rules, std::int64_t size) {
    Framing framing = network.framing();
    size += rules.overhead;
    if (rules.ethernet) {
        size = std::max(size, ethernet_smallest_frame + framing.counted_in_sizes);
        framing = framing.counted_in_sizes > 0 ? framing : ethernet_framing;
    }
    return {size + framing.preamble, size + framing.preamble + framing.gap};
}

Ticks allowed_latency(const Problem& problem, StreamId s) {
    const TimedStream& stream = problem.timed().streams[s];
    const Ticks due = due_time(stream, problem.rules());
    return due == unbounded ? stream.deadline
                            : std::clamp<Ticks>(due - earliest_offset(stream), 0, stream.deadline);
}

// Numbering a stream's frames from another one shifts all its offsets by a period. So the smallest offset
// may be taken to lie in the window's first period, and the others lie within the jitter bound of it.
Range window_of(const Problem& problem, StreamId s, Ticks latency) {
    const TimedStream& stream = problem.timed().streams[s];
    const Ticks earliest = earliest_offset(stream);
    if (latency > allowed_latency(problem, s)) {
        return {earliest, earliest};
    }
    const Ticks latest = std::min({earliest + stream.period - 1 + problem.jitter(s),
                                   stream.bounds ? stream.bounds->latest : unbounded,
                                   due_time(stream, problem.rules()) - latency});
    return {earliest, latest + 1};
}

RouteTimer::RouteTimer(const Problem& problem)
    : problem_(problem), arrival_(problem.timed().network.nodes().size()) {}

Ticks RouteTimer::append_footprint(StreamId s, std::span<const LinkId> route, std::vector<Hop>& hops) {
    const TimedProblem& timed = problem_.timed();
    const std::vector<Link>& links = timed.network.links();
    const Path& path = timed.path_of(s);
    const FrameBytes bytes = frame_bytes(timed.network, problem_.rules(), timed.streams[s].bytes);
    const std::int64_t smallest =
        frame_bytes(timed.network, problem_.rules(), timed.streams[s].smallest_bytes()).received;
    const std::size_t first = hops.size();
    Ticks longest = 0;
    // Most links of a route have one rate, and a division is slow.
    std::int64_t rate = 0;
    Ticks held = 0;
    Ticks received = 0;
    for (const LinkId id : route) {
        const Link& link = links[id];
        if (link.bits_per_second != rate) {
            rate = link.bits_per_second;
            held = checked_wire(link, bytes.held) + problem_.rules().separation();
            received = link.wire(bytes.received);
        }
        Arrival next{id};
        if (link.from != path.talker) {
            const Arrival& before = arrival_[link.from];
            const Link& in = links[before.link];
            // A faster link would run out of bits to send, so the switch stores the frame first.
            const bool cuts_through = in.header_bytes && link.bits_per_second <= in.bits_per_second;
            const Ticks needed = cuts_through                 ? checked_wire(in, *in.header_bytes)
                                 : in.bits_per_second == rate ? received
                                                              : in.wire(bytes.received);
            const Ticks least_needed =
                cuts_through || smallest == bytes.received ? needed : in.wire(smallest);
            next.earliest = before.earliest + least_needed + in.propagation + in.processing;
            next.latest = before.latest + needed + in.propagation + in.processing;
        }
        arrival_[link.to] = next;
        hops.push_back({id, next.earliest, next.latest - next.earliest + held});
        longest = std::max(longest, hops.back().length);
    }
    // The frames of a burst are spaced so that they fit behind each other on the slowest link.
    const Ticks rest_of_burst =
        std::min(saturate(Wide{longest} * (timed.streams[s].burst - 1)), limits::time);
    for (Hop& hop : std::span(hops).subspan(first)) {
        hop.length += rest_of_burst;
    }
    Ticks latency = 0;
    for (const NodeId listener : path.listeners) {
        const Link& last = links[arrival_[listener].link];
        latency = std::max(latency, arrival_[listener].latest + last.wire(bytes.received) + last.propagation);
    }
    if (latency + rest_of_burst > limits::hyperperiod) {
        throw InputError(fmt::format("the latency exceeds the limit of {} ns", limits::hyperperiod));
    }
    return latency + rest_of_burst;
}

TimedRoute RouteTimer::timed_route(StreamId s, std::span<const LinkId> route) {
    TimedRoute timed{{route.begin(), route.end()}};
    timed.hops.reserve(route.size());
    try {
        timed.window = window_of(problem_, s, append_footprint(s, route, timed.hops));
    } catch (const InputError&) {
        timed.window = {};
    }
    return timed;
}

}  // namespace nowait
