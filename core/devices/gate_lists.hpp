// Gate control lists, derived once for all export formats.
//
// A no-wait frame never queues, so its gate may safely be open for longer than it needs. Slack, guard bands,
// minimum intervals, gate clocks and entry limits all work that way: they only take time from other traffic.
#pragma once

#include <optional>
#include <vector>

#include "core/devices/gate_list.hpp"
#include "core/devices/traffic.hpp"

namespace nowait {

struct GateOptions {
    /// Each window opens `guard_band` before its frame and closes `slack` after it.
    Ticks guard_band = 0;
    Ticks slack = 0;
    /// No interval is shorter than this, nor than the wire time of `min_interval_bytes`.
    Ticks min_interval = 1;
    std::int64_t min_interval_bytes = 0;
    /// Every interval is a multiple of this.
    Ticks gate_clock = 1;
    /// A port's own limit holds as well.
    std::optional<std::size_t> max_entries;
    /// The paper's form: every gate open all the time.
    bool all_open = false;
    /// Starts each list with a window, for targets that send no frame across the end of an entry.
    bool starts_with_window = false;
};

/// One list per link, each on its shortest cycle. O(windows log windows). Throws InputError if a port has too
/// few queues or too many windows, or if its cycle is no multiple of the gate clock.
[[nodiscard]] std::vector<GateList> derive_gate_lists(const Traffic& traffic,
                                                      const GateOptions& options = {});

/// What a list leaves to other traffic.
struct Room {
    /// The time per cycle in gaps that hold a full-size frame.
    Ticks usable = 0;
    /// A gap that goes on in the next cycle counts whole.
    Ticks longest_gap = 0;
};

[[nodiscard]] Room room_for_others(const GateList& list, const Link& link);

}  // namespace nowait
