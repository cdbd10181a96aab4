// A deployment in the terms of INET's nodes, apart from how its files spell them.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/devices/deployment.hpp"

namespace nowait::inet {

/// The preamble, the header, the tag and one byte of payload. INET keeps a frame's flow on the payload, and
/// loses it from the part that it cuts through.
inline constexpr std::int64_t cut_through_bytes = 8 + 14 + 4 + 1;

/// As in INET, it changes after each of the durations, of which there is an even number, and is
/// `offset` into them at time 0. Without durations it never changes.
struct PeriodicGate {
    bool is_initially_open = true;
    Ticks offset = 0;
    std::vector<Ticks> durations;

    friend bool operator==(const PeriodicGate&, const PeriodicGate&) = default;
};

/// One end of a cable.
struct SimulatedPort {
    /// What the other exports call the interface.
    std::string name;
    /// The links that it sends and receives on. A cable that is used one way lacks one of them.
    std::optional<LinkId> out;
    std::optional<LinkId> in;
    /// One per traffic class of `out`.
    std::vector<PeriodicGate> gates;
    /// It hands a frame on once `cut_through_bytes` are in, and otherwise after the last bit.
    bool cuts_through = false;
    /// From then until the frame is in the next queue.
    Ticks delay = 0;
};

/// Sends one frame at `time`, and again every `cycle`.
struct FrameSender {
    /// Nothing for best-effort frames.
    std::optional<StreamId> stream;
    LinkId link = 0;
    Ticks time = 0;
    Ticks cycle = 1;
    /// From the destination address to the check sequence.
    std::int64_t bytes = 0;
    StreamAddress address;
    int priority = 0;
};

struct SimulatedNode {
    std::vector<SimulatedPort> ports;
    /// How far its clock is behind. Its senders and gates have that in them.
    Ticks lag = 0;
    std::vector<FrameSender> scheduled;
    /// Each would fill its link alone, and its frames end at the link's far end.
    std::vector<FrameSender> best_effort;
    /// The ports that each address is sent to. INET floods a frame without an entry, and sends none back, so
    /// where a frame ends its entry names the port that it came by.
    std::map<StreamAddress, std::vector<std::size_t>> forwarding;
};

/// The frames of one sender at one listener, which they reach by `link`.
struct PlannedArrival {
    FrameSender sender;
    LinkId link = 0;
    Ticks latency = 0;
    /// The links on the way on which the schedule rounds a time up to whole nanoseconds, and INET does not.
    int rounded_links = 0;
};

struct Simulation {
    std::vector<SimulatedNode> nodes;
    /// Per link, its port at the near end and at the far end.
    std::vector<std::size_t> near_port;
    std::vector<std::size_t> far_port;
    /// The idle bytes after each frame. A schedule that counts none counts no preamble either, and INET's
    /// preamble is then part of each stream's size.
    std::int64_t gap = 0;
    std::vector<PlannedArrival> arrivals;
    /// Long enough for every sender's frame to meet all that it can meet, and to arrive.
    Ticks duration = 0;
};

/// O(gate entries + senders * route). Throws InputError, with the cause, for what INET cannot express.
[[nodiscard]] Simulation simulation_of(const Deployment& deployment);

}  // namespace nowait::inet
