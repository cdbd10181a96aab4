// What every export format is written from, and the files that all of them share.
#pragma once

#include <string>
#include <vector>

#include "core/devices/gate_list.hpp"
#include "core/model/instance.hpp"
#include "core/text/output_file.hpp"
#include "core/text/text_file.hpp"

namespace nowait {

/// A valid schedule of a timed instance, with a gate list and an interface name per link.
struct Deployment {
    const Instance& instance;
    const Schedule& schedule;
    std::vector<GateList> gates;
    std::vector<std::string> interfaces;
    /// The time, on the network's common clock, of the schedule's time 0.
    Ticks base_time = 0;

    [[nodiscard]] const Network& network() const { return instance.problem().timed().network; }
};

/// A node with its egress links and a file name that is safe, and unique even where case is ignored.
struct Device {
    NodeId node = 0;
    std::string file_stem;
    std::vector<LinkId> ports;
};

/// The nodes that have an egress link.
[[nodiscard]] std::vector<Device> devices_of(const Network& network);

/// swp0, swp1, ... on a switch and eth0, eth1, ... on a station, in the order of the topology.
[[nodiscard]] std::vector<std::string> default_interfaces(const Network& network);

/// The default names, overridden by a table with the columns link and interface.
[[nodiscard]] std::vector<std::string> read_interfaces(const TextFile& file, const Network& network);

/// injections.csv: when each talker sends each frame.
[[nodiscard]] Document injections_document(const Deployment& deployment);

/// ports.csv: each port's interface, cycle, list length and the share left to other traffic.
[[nodiscard]] Document ports_document(const Deployment& deployment);

}  // namespace nowait
