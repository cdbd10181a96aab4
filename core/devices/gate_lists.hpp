// Gate control lists, derived once for all export formats.
//
// A no-wait frame never queues, so its gate may safely be open for longer than it needs. Guard bands,
// minimum intervals and entry limits all work that way: they only take time from other traffic.
#pragma once

#include <optional>
#include <vector>

#include "core/devices/gate_list.hpp"
#include "core/model/instance.hpp"

namespace nowait {

struct GateOptions {
    /// By default the port's highest class, which is 7 on a port with 8 queues.
    std::optional<int> scheduled_class;
    /// The other gates close this long before each window.
    Ticks guard_band = 0;
    /// No interval is shorter than this, nor than the wire time of `min_interval_bytes`.
    Ticks min_interval = 1;
    std::int64_t min_interval_bytes = 0;
    std::optional<std::size_t> max_entries;
    /// The paper's form: every gate open all the time.
    bool all_open = false;
};

/// One list per link of a timed instance, each on its shortest cycle. The schedule must be valid.
/// O(windows log windows). Throws InputError if a port has too few queues or too many windows.
[[nodiscard]] std::vector<GateList> derive_gate_lists(const Instance& instance, const Schedule& schedule,
                                                      const GateOptions& options = {});

}  // namespace nowait
