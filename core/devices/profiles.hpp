// What the drivers of real switches and cards ask of a gate list. Each is a row of data, read from
// Linux 6.12.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "core/model/ticks.hpp"

namespace nowait {

/// A memory of commands, each of which holds the gates for a count of the port's transmit clock. That clock
/// ticks once per byte, or twice below 1 Gbit/s. The driver cuts an interval into longest commands and a
/// rest.
struct CommandMemory {
    std::int64_t commands = 0;
    std::int64_t longest_count = 0;
    /// A shorter rest is lengthened to this, which delays every entry behind it.
    std::int64_t shortest_count = 0;
};

/// No frame starts in the last part of an opening, however short the frame is. That part is the time of
/// `bytes` on the wire, and `time` more. Where one opening of a class is shorter, the device drops the frames
/// of that class which would not fit it.
struct FixedGuardBand {
    std::int64_t bytes = 0;
    Ticks time = 0;
};

struct DeviceProfile {
    std::string_view name;
    /// The file under drivers/net, and its functions that state these limits.
    std::string_view source;

    int queues = 8;
    /// A tag's priority is its class, whatever map the export gives.
    bool has_fixed_classes = false;

    /// Every interval is a multiple of the step.
    Ticks step = 1;
    Ticks min_interval = 1;
    Ticks max_interval = unbounded;
    /// The default is the limit of taprio, through which every driver gets its lists.
    Ticks max_cycle = INT32_MAX;

    /// Per port, and for all ports together.
    std::size_t max_entries = SIZE_MAX;
    std::size_t shared_entries = SIZE_MAX;
    /// Where the driver asks the chip for its limit: what a port gets unless the user states one.
    std::size_t default_entries = SIZE_MAX;
    std::size_t max_ports = SIZE_MAX;
    std::optional<CommandMemory> command_memory;
    std::optional<FixedGuardBand> guard_band;
    /// No two ports may begin an entry at one instant, so of any two cycles one is a multiple of the other.
    bool has_one_timer = false;

    /// Tags choose the class only after `dcb` commands.
    bool needs_dcb = false;
    /// A private flag of ethtool with which the driver refuses every list, or empty.
    std::string_view conflicting_flag;
    /// The first queue that keeps launch times, if any does.
    std::optional<int> launch_queue;
};

[[nodiscard]] std::span<const std::string_view> device_names();

/// Case does not matter. Throws InputError for an unknown name.
[[nodiscard]] const DeviceProfile& find_device(std::string_view name);

}  // namespace nowait
