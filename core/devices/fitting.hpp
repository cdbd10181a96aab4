// Fits the lists of one node to its device, whose ports may share a memory and a timer.
#pragma once

#include <span>
#include <vector>

#include "core/devices/port.hpp"

namespace nowait {

/// A layout for each of a node's ports. `profile` may be null. Throws InputError, with the rule and a remedy,
/// if the device cannot hold the lists, or only with a port closed to other traffic that need not be.
[[nodiscard]] std::vector<Layout> fit_ports(const Network& network, std::span<const EgressPort> ports,
                                            const DeviceProfile* profile, const GateOptions& options);

}  // namespace nowait
