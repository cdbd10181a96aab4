#include "core/devices/port_limits.hpp"

#include <algorithm>
#include <numeric>

#include "core/devices/taprio.hpp"

namespace nowait {

PortLimits::PortLimits(const Link& link, const DeviceProfile* profile, const GateOptions& options,
                       std::int64_t largest_frame)
    : step(options.gate_clock),
      min_interval(std::max(options.min_interval, link.wire(options.min_interval_bytes))),
      max_entries(options.max_entries),
      usable_gap(link.wire(full_frame_on_wire)) {
    const auto limit_entries = [&](std::size_t most) {
        if (most < max_entries.value_or(SIZE_MAX)) {
            max_entries = most;
        }
    };
    if (link.max_gate_entries) {
        limit_entries(static_cast<std::size_t>(*link.max_gate_entries));
    }
    if (profile == nullptr) {
        min_interval = round_up(min_interval, step);
        return;
    }
    if (!max_entries) {
        limit_entries(profile->default_entries);
    }
    limit_entries(std::min(profile->max_entries, profile->shared_entries));
    step = saturated_lcm(step, profile->step);
    max_cycle = profile->max_cycle;
    memory_ = profile->command_memory;
    if (memory_) {
        // The transmit clock ticks `bits_per_second` times in so many nanoseconds.
        const Ticks span = (link.bits_per_second < gigabit ? 4 : 8) * gigabit;
        step = saturated_lcm(step, span / std::gcd(span, link.bits_per_second));
        step_count_ = saturate(Wide{step} * link.bits_per_second / span);
        max_cycle = std::min(max_cycle,
                             saturate(Wide{memory_->commands} * memory_->longest_count / step_count_ * step));
    }
    if (const auto& band = profile->guard_band) {
        // A port that passes longer frames has a larger MTU, and its guard band follows that.
        const std::int64_t excess = std::max<std::int64_t>(largest_frame - ethernet_largest_frame, 0);
        fixed_guard_band = link.wire(band->bytes + excess) + band->time;
    }
    min_interval = std::max(
        {min_interval, link.wire(taprio_min_interval_bytes), profile->min_interval, fixed_guard_band});
    max_interval = std::min(profile->max_interval, max_cycle) / step * step;
    max_cycle = std::min(max_cycle, saturate(Wide{max_interval} * max_entries.value_or(1))) / step * step;
    if (max_cycle > 0) {
        min_interval = round_up(min_interval, step);
    }
}

bool PortLimits::has_commands_for(std::span<const Ticks> intervals) const {
    if (!memory_) {
        return true;
    }
    std::int64_t commands = 0;
    for (const Ticks interval : intervals) {
        commands += ceil_div(count_of_time(interval), memory_->longest_count);
    }
    return commands <= memory_->commands;
}

bool PortLimits::is_exact(Ticks interval) const {
    if (!memory_) {
        return true;
    }
    const std::int64_t rest = count_of_time(interval) % memory_->longest_count;
    return rest == 0 || rest >= memory_->shortest_count;
}

}  // namespace nowait
