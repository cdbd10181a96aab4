// What every export format is written from.
#pragma once

#include <string>
#include <vector>

#include "core/devices/addresses.hpp"
#include "core/devices/gate_list.hpp"
#include "core/devices/traffic.hpp"
#include "core/text/output_file.hpp"
#include "core/text/text_file.hpp"

namespace nowait {

/// The names of the interfaces at the two ends of each link.
struct Interfaces {
    std::vector<std::string> near;
    std::vector<std::string> far;
};

/// Scheduled traffic, with a gate list per link and an address per stream.
struct Deployment {
    const Traffic& traffic;
    std::vector<GateList> gates;
    Interfaces interfaces;
    std::vector<StreamAddress> addresses;
    /// The time, on the network's common clock, of the schedule's time 0.
    Ticks base_time = 0;
    /// How much later than planned a frame may leave a port.
    Ticks slack = 0;

    [[nodiscard]] const Network& network() const { return traffic.network(); }
    /// Null for a node that has none.
    [[nodiscard]] const DeviceProfile* profile(NodeId node) const { return traffic.profile(node); }
    [[nodiscard]] Ticks base_time_of(const GateList& list) const { return base_time + list.start; }
};

/// A node with its egress links and a file name that is safe, and unique even where case is ignored.
struct Device {
    NodeId node = 0;
    std::string file_stem;
    std::vector<LinkId> ports;
};

/// One for each node, in their order.
[[nodiscard]] std::vector<Device> devices_of(const Network& network);

/// swp0, swp1, ... on a switch and eth0, eth1, ... on a station, in the order of the topology.
[[nodiscard]] std::vector<std::string> default_interfaces(const Network& network);

/// The default names, overridden by a table with the columns link and interface.
[[nodiscard]] std::vector<std::string> read_interfaces(const TextFile& file, const Network& network);

/// Adds the far ends to the names of the egress ports. The k-th link from a to b and the k-th from b to a are
/// one cable. A link that has none back ends at the first default name that is free.
[[nodiscard]] Interfaces pair_interfaces(const Network& network, std::vector<std::string> near);

}  // namespace nowait
