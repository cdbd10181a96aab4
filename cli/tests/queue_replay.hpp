// Sends an export's frames through first-in, first-out queues behind its gates. Only the routes come from the
// product's model. The times, classes and lists come from the files, and the frames move by the cables'
// rules.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "core/devices/gate_list.hpp"
#include "core/model/instance.hpp"

namespace nowait {

struct ReplayConditions {
    /// Per node, how late its clock is. Empty if all are exact.
    std::vector<Ticks> lags;
    /// The bytes of a stream's next frame. By default its size.
    std::function<std::int64_t(StreamId)> size;
    /// How long the gate must yet stay open for a frame to start on a link, if that is more than it takes.
    std::function<Ticks(LinkId, int traffic_class)> guard_band;
};

struct Replayed {
    /// Per stream. A frame that never arrives has the latency `unbounded`.
    std::vector<Ticks> largest_latency;
    /// The frames that had to wait in some queue, and so took longer than their size asks for.
    int waits = 0;
};

/// Replays two of the schedule's cycles on store-and-forward Ethernet. Untagged traffic takes the link
/// whenever its gate is open. A link without a list has neither gates nor such traffic.
[[nodiscard]] Replayed replay_queues(const Instance& instance, const std::string& injections_csv,
                                     const std::map<std::string, GateList>& lists,
                                     const ReplayConditions& conditions = {});

}  // namespace nowait
