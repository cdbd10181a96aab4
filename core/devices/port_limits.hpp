// What one port's list must keep to: the user's options, the topology and the device's profile together.
#pragma once

#include <optional>

#include "core/devices/gate_options.hpp"
#include "core/devices/profiles.hpp"
#include "core/model/network.hpp"

namespace nowait {

class PortLimits {
public:
    /// `profile` may be null. `largest_frame` is the largest that is scheduled on the link, in bytes.
    PortLimits(const Link& link, const DeviceProfile* profile, const GateOptions& options,
               std::int64_t largest_frame);

    /// Intervals and cycles are multiples of the step, as these three are.
    Ticks step = 1;
    Ticks min_interval = 1;
    Ticks max_interval = unbounded;
    Ticks max_cycle = unbounded;
    std::optional<std::size_t> max_entries;
    /// No frame starts this close to the end of its window.
    Ticks fixed_guard_band = 0;
    /// The shortest gap that holds a full-size frame.
    Ticks usable_gap = 1;

    /// The entries into which a time with the same gates is cut.
    [[nodiscard]] std::size_t entries_for(Ticks interval) const {
        return static_cast<std::size_t>(ceil_div(interval, max_interval));
    }

    /// Do a list's intervals fit the device's command memory, if it has one?
    [[nodiscard]] bool has_commands_for(std::span<const Ticks> intervals) const;

    /// Would the device hold the gates for just this time?
    [[nodiscard]] bool is_exact(Ticks interval) const;

private:
    [[nodiscard]] std::int64_t count_of_time(Ticks interval) const { return interval / step * step_count_; }

    std::optional<CommandMemory> memory_;
    /// The transmit clock's ticks in a step.
    std::int64_t step_count_ = 0;
};

}  // namespace nowait
