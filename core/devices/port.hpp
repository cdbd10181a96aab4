// One egress port: its traffic classes, and its windows laid out on a cycle within its limits.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "core/devices/gate_list.hpp"
#include "core/devices/port_limits.hpp"
#include "core/devices/traffic.hpp"
#include "core/devices/windows.hpp"

namespace nowait {

/// A port's windows as its device can hold them.
struct Layout {
    Windows windows;
    /// The schedule's time at which the windows' cycle begins.
    Ticks start = 0;
    /// What they leave to other traffic, and what they would with any number of entries.
    Share share;
    Share unlimited_share;
    bool has_lost_gaps = false;
};

class EgressPort {
public:
    /// Throws InputError if no list suits the port's queues or its clock.
    EgressPort(const Traffic& traffic, LinkId link, std::span<const Use> uses, const GateOptions& options);

    [[nodiscard]] LinkId link() const { return blank_.link; }
    [[nodiscard]] const PortLimits& limits() const { return limits_; }
    /// Is any gate to be closed?
    [[nodiscard]] bool is_gated() const { return !options_.all_open && !uses_.empty(); }
    [[nodiscard]] const std::set<Ticks>& periods() const { return periods_; }
    /// The time after which its frames repeat.
    [[nodiscard]] Ticks own_cycle() const { return own_cycle_; }

    /// The windows that the frames need in a list with this cycle, which must be a multiple of the step, or
    /// the port's own. Nothing if they are more than `most`.
    [[nodiscard]] std::optional<Windows> windows_on(Ticks cycle, std::int64_t most) const;

    /// The layout in at most so many entries that leaves other traffic the most. It has the port's cycle or
    /// one of its periods, or with a profile any of `cycles_to_try`. Nothing if none fits.
    [[nodiscard]] std::optional<Layout> best_layout(std::size_t most_entries) const;

    /// The same on just this cycle.
    [[nodiscard]] std::optional<Layout> layout_on(Ticks cycle, std::size_t most_entries) const;

    /// The cycles that a list can have and that leave room for a gap.
    [[nodiscard]] Range useful_cycles() const;

    /// A list that never changes a gate. Linux 6.1 sends no frame across its end, so its cycle is long.
    [[nodiscard]] Ticks constant_cycle() const;
    [[nodiscard]] Layout constant_layout(Ticks cycle) const;

    [[nodiscard]] std::size_t entries_of(const Layout& layout) const;
    [[nodiscard]] GateList list_of(const Layout& layout) const;

private:
    void assign_classes();
    [[nodiscard]] bool starts_with_window() const { return options_.starts_with_window || has_profile_; }
    [[nodiscard]] std::int64_t most_folded_windows() const;
    [[nodiscard]] std::optional<Windows> windows_on(Ticks cycle, std::int64_t most, bool has_margins) const;
    [[nodiscard]] Ticks best_start(const Windows& windows) const;
    bool cut(Layout& layout, std::size_t most_entries) const;
    [[nodiscard]] std::optional<Layout> lay_out(Ticks cycle, bool may_shorten) const;
    [[nodiscard]] std::optional<Layout> layout_on(Ticks cycle, bool may_shorten,
                                                  std::size_t most_entries) const;

    const Traffic& traffic_;
    std::span<const Use> uses_;
    const GateOptions& options_;
    bool has_profile_;
    PortLimits limits_;
    /// The list without its cycle and entries.
    GateList blank_;
    std::set<Ticks> periods_;
    Ticks own_cycle_ = 1;
    /// What `lay_out` gave. Ports that share their entries ask for each cycle with several limits.
    mutable std::map<std::pair<Ticks, bool>, std::optional<Layout>> laid_out_;
};

}  // namespace nowait
