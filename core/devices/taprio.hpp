// Shell scripts that install gate lists with Linux's `tc qdisc ... taprio`. docs/linux.md gives the kernel's
// conditions behind these values.
#pragma once

#include "core/devices/deployment.hpp"

namespace nowait {

/// Beyond this many entries, tc 6.1 prints an error, cuts the list short and still exits with 0.
inline constexpr std::size_t taprio_default_entries = 30;

/// The kernel refuses an interval shorter than the wire time of this many bytes.
inline constexpr std::int64_t taprio_min_interval_bytes = 60;

/// Software taprio sends a frame only if it fits between its timer's wake-up and the window's end.
inline constexpr Ticks software_slack = 30'000;

struct TaprioOptions {
    /// The hardware keeps the times: the gates, or with `txtime` an end station's launch times. That of a
    /// node with a device profile does so in any case.
    bool offload = false;
    /// End stations use txtime-assist and etf. A switch never does, as etf would hold up every frame.
    bool txtime = false;
};

/// How much later than its planned time a frame's SO_TXTIME must be, on the talker's given link.
[[nodiscard]] Ticks txtime_offset(const Deployment& deployment, LinkId link, const TaprioOptions& options);

/// NODE.sh for each node. Throws InputError for a list or an interface name that Linux cannot hold.
[[nodiscard]] std::vector<Document> taprio_documents(const Deployment& deployment,
                                                     const TaprioOptions& options);

}  // namespace nowait
