// Gate control lists, derived once for all export formats.
//
// A no-wait frame never queues, so its gate may safely be open for longer than it needs. Slack, guard bands,
// minimum intervals, gate clocks and the limits of devices all work that way: they only take time from other
// traffic.
#pragma once

#include <span>
#include <vector>

#include "core/devices/deployment.hpp"
#include "core/devices/gate_list.hpp"
#include "core/devices/gate_options.hpp"
#include "core/devices/traffic.hpp"

namespace nowait {

/// One list per link, each on its shortest cycle and within the limits of its device. O(windows log windows).
/// Throws InputError, with the rule and a remedy, for a port that no list suits.
[[nodiscard]] std::vector<GateList> derive_gate_lists(const Traffic& traffic,
                                                      const GateOptions& options = {});

/// The same for the ports of these nodes alone. The other links' lists are empty.
[[nodiscard]] std::vector<GateList> derive_gate_lists(const Traffic& traffic, const GateOptions& options,
                                                      std::span<const Device> devices);

/// What a list leaves to other traffic.
struct Room {
    /// The time per cycle in gaps that hold a full-size frame.
    Ticks usable = 0;
    /// A gap that goes on in the next cycle counts whole.
    Ticks longest_gap = 0;
};

[[nodiscard]] Room room_for_others(const GateList& list, const Link& link);

}  // namespace nowait
