#pragma once

#include <cstdint>

#include "core/model/instance.hpp"

namespace nowait {

/// A timed line in the paper's model, with what was lost on the way.
struct Conversion {
    SlotProblem problem;
    std::uint32_t switches = 0;
    /// `block` nanoseconds, the gcd of the periods, are exactly `slots_per_block` slots.
    Ticks block = 1;
    Ticks slots_per_block = 1;
    /// The largest frame's longest wire time, propagation and processing on one hop.
    Ticks forwarding_time = 0;
    StreamId deadlines = 0;
    StreamId jitter_bounds = 0;
    StreamId windows = 0;
    StreamId priorities = 0;
    /// Each became one stream per direction, to its farthest listener.
    StreamId multicasts = 0;
};

/// Takes the shortest slot that holds the forwarding time and divides all periods; it need not be a whole
/// number of nanoseconds. With `power_of_two`, the shortest one that makes all periods powers of two.
/// No period is ever rounded. Throws InputError if the network is no line or no such slot exists.
[[nodiscard]] Conversion convert_to_slots(const Instance& timed, bool power_of_two);

}  // namespace nowait
