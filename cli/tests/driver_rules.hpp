// What each driver of Linux 6.12 would make of a node's lists. It is written from the drivers, and shares no
// number and no code with the profiles or with the step that fits lists to them.
#pragma once

#include <span>
#include <string>

#include "core/devices/gate_list.hpp"

namespace nowait {

struct LoadedPort {
    GateList list;
    std::int64_t megabits = 1000;
};

/// Why the driver would refuse the lists, or run them otherwise than they say. Empty if it would not.
[[nodiscard]] std::string driver_objection(const std::string& driver, std::span<const LoadedPort> ports);

/// What felix derives from a class's shortest opening.
struct FelixClass {
    /// Longer frames are dropped.
    std::int64_t largest_frame = 0;
    /// No frame starts this close to the end of an opening.
    Ticks guard_band = 0;
};

[[nodiscard]] FelixClass felix_class(const LoadedPort& port, int traffic_class);

}  // namespace nowait
