#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/model/ticks.hpp"

namespace nowait {

struct GateEntry {
    /// Bit c is set while the gate of traffic class c is open.
    std::uint8_t open_gates = 0;
    Ticks interval = 0;

    friend bool operator==(const GateEntry&, const GateEntry&) = default;
};

/// The gate control list of one egress port. The intervals are positive and add up to the cycle.
struct GateList {
    LinkId link = 0;
    Ticks cycle = 1;
    /// The schedule's time at which the first entry begins, within the cycle.
    Ticks start = 0;
    /// The port's traffic classes, at most 8, and the class of each priority.
    int classes = 8;
    std::array<int, 8> class_of{};
    /// Bit c is set if scheduled frames use class c on this port.
    std::uint8_t scheduled = 0;
    std::optional<std::size_t> max_entries;
    std::vector<GateEntry> entries;

    /// Does the entry open a gate for traffic that is not scheduled?
    [[nodiscard]] bool serves_others(const GateEntry& entry) const {
        return (entry.open_gates & ~scheduled) != 0;
    }
};

}  // namespace nowait
