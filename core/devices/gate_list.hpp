#pragma once

#include <cstdint>
#include <vector>

#include "core/model/ticks.hpp"

namespace nowait {

struct GateEntry {
    /// Bit c is set while the gate of traffic class c is open.
    std::uint8_t open_gates = 0;
    Ticks interval = 0;

    friend bool operator==(const GateEntry&, const GateEntry&) = default;
};

/// The gate control list of one egress port. All lists start at the schedule's time 0. The intervals are
/// positive and add up to the cycle.
struct GateList {
    LinkId link = 0;
    Ticks cycle = 1;
    /// The port's traffic classes, at most 8, and the one that scheduled frames use.
    int classes = 8;
    int scheduled_class = 7;
    std::vector<GateEntry> entries;

    /// The ticks per cycle for which some other class may send.
    [[nodiscard]] Ticks time_for_others() const {
        Ticks total = 0;
        for (const GateEntry& entry : entries) {
            total += (entry.open_gates & ~(1U << scheduled_class)) != 0 ? entry.interval : 0;
        }
        return total;
    }
};

}  // namespace nowait
