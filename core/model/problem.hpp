// Problems as files and generators state them. An Instance is made from one of these.
#pragma once

#include <cstdint>
#include <vector>

#include "core/model/names.hpp"
#include "core/model/network.hpp"
#include "core/model/ticks.hpp"

namespace nowait {

/// A stream of the paper's model. Switches count from 1.
struct SlotStream {
    std::uint32_t src = 1;
    std::uint32_t dst = 1;
    Ticks period = 1;
    Ticks jitter = unbounded;

    friend bool operator==(const SlotStream&, const SlotStream&) = default;
};

struct SlotProblem {
    NameTable names;
    std::vector<SlotStream> streams;
};

/// A problem whose streams are called s0, s1 and so on.
[[nodiscard]] SlotProblem numbered(std::vector<SlotStream> streams);

/// Where frames travel. Many streams can share one path.
struct Path {
    NodeId talker = 0;
    std::vector<NodeId> listeners;
    /// A tree from the talker, each link after the one that feeds it. Empty until a route is chosen.
    std::vector<LinkId> route;
    /// The input fixed the route, so a schedule may not take another.
    bool route_is_given = false;
};

/// A stream of the timed model.
struct TimedStream {
    std::uint32_t path = 0;
    std::int64_t bytes = 1;
    Ticks period = 1;
    Ticks deadline = unbounded;
    Ticks jitter = 0;
};

/// The options that change what a valid schedule is. Only `strict` applies to the slot model.
struct Rules {
    bool strict = false;
    bool within_period = false;
    Ticks tick = 1;
    Ticks guard = 0;
    std::int64_t overhead = 0;

    /// Is any rule set that only the timed model knows?
    [[nodiscard]] bool is_timed() const { return within_period || tick != 1 || guard != 0 || overhead != 0; }
    friend bool operator==(const Rules&, const Rules&) = default;
};

struct TimedProblem {
    Network network;
    NameTable names;
    std::vector<Path> paths;
    std::vector<TimedStream> streams;
};

}  // namespace nowait
