// The CSV files that accompany an export. docs/devices.md describes their columns.
#pragma once

#include <functional>

#include "core/devices/deployment.hpp"

namespace nowait {

/// injections.csv: what each talker sends and when. A frame's SO_TXTIME on a link is `txtime_offset` later.
[[nodiscard]] Document injections_document(const Deployment& deployment,
                                           const std::function<Ticks(LinkId)>& txtime_offset);

/// ports.csv: each port's interface, its list's size and the room that it leaves to other traffic.
[[nodiscard]] Document ports_document(const Deployment& deployment);

/// forwarding.csv: the static entries that each switch needs.
[[nodiscard]] Document forwarding_document(const Deployment& deployment);

/// transmissions.csv: when each frame leaves each port, to hold a capture against.
[[nodiscard]] Document transmissions_document(const Deployment& deployment);

}  // namespace nowait
