#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/model/ticks.hpp"

namespace nowait {

/// Reading and verifying each stop listing faults at this many.
inline constexpr std::size_t max_listed_faults = 1000;

/// One way in which a schedule is invalid.
struct Fault {
    /// From the verifier: route, copies, missing, repeat, window, due, jitter, tick, deadline, kept,
    /// collision. From the readers of schedules: rows.
    std::string_view kind;
    std::string message;
    std::optional<StreamId> stream;
    /// The second stream of a collision.
    std::optional<StreamId> other;
    std::optional<LinkId> link;
    std::optional<Ticks> time;
};

}  // namespace nowait
