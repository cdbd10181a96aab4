#include "core/devices/tables.hpp"

#include <fmt/core.h>

#include "core/devices/gate_lists.hpp"
#include "core/text/csv.hpp"

namespace nowait {
namespace {

/// The cells that name a link's node and interface.
std::string port_cells(const Deployment& deployment, LinkId link) {
    const Network& network = deployment.network();
    return csv_cell(network.nodes()[network.links()[link].from]) + ',' +
           csv_cell(deployment.interfaces.near[link]);
}

/// Calls `visit(frame, in_burst, time)` for each frame that the stream injects before it repeats.
void for_each_injection(const Traffic& traffic, StreamId s, const auto& visit) {
    const std::span<const Ticks> times = traffic.schedule().times(s);
    for (std::size_t frame = 0; frame < times.size(); ++frame) {
        for (std::int64_t in_burst = 0; in_burst < traffic.burst(s); ++in_burst) {
            visit(frame, in_burst,
                  floor_mod(times[frame] + in_burst * traffic.spacing(s), traffic.repeat(s)));
        }
    }
}

}  // namespace

Document injections_document(const Deployment& deployment,
                             const std::function<Ticks(LinkId)>& txtime_offset) {
    const Traffic& traffic = deployment.traffic;
    std::string text =
        "talker,interface,stream,frame,time,cycle,traffic_class,txtime,base_time,in_burst,size,address,vlan,"
        "priority\n";
    for (StreamId s = 0; s < traffic.size(); ++s) {
        const StreamAddress& address = deployment.addresses[s];
        const std::string frame_cells = fmt::format("{},{},{},{}", traffic.frame_size(s), address.mac_text(),
                                                    address.vlan, traffic.priority(s));
        for (const Hop& hop : traffic.route(s)) {
            if (deployment.network().links()[hop.link].from != traffic.talker(s)) {
                continue;
            }
            const int traffic_class = traffic.class_of(s, deployment.gates[hop.link].classes);
            for_each_injection(traffic, s, [&](std::size_t frame, std::int64_t in_burst, Ticks time) {
                text +=
                    fmt::format("{},{},{},{},{},{},{},{},{},{}\n", port_cells(deployment, hop.link),
                                csv_cell(traffic.name(s)), frame, time, traffic.repeat(s), traffic_class,
                                time + txtime_offset(hop.link), deployment.base_time, in_burst, frame_cells);
            });
        }
    }
    return {"injections.csv", std::move(text)};
}

Document ports_document(const Deployment& deployment) {
    const Network& network = deployment.network();
    const std::vector<Device> devices = devices_of(network);
    std::string text =
        "node,interface,towards,cycle,entries,share_left,longest_gap,base_time,link,peer_interface,file\n";
    for (const GateList& list : deployment.gates) {
        const Link& link = network.links()[list.link];
        const Room room = room_for_others(list, link);
        text +=
            fmt::format("{},{},{},{},{:.6f},{},{},{},{},{}\n", port_cells(deployment, list.link),
                        csv_cell(network.nodes()[link.to]), list.cycle, list.entries.size(),
                        static_cast<double>(room.usable) / static_cast<double>(list.cycle), room.longest_gap,
                        deployment.base_time_of(list), csv_cell(network.link_name(list.link)),
                        csv_cell(deployment.interfaces.far[list.link]), devices[link.from].file_stem);
    }
    return {"ports.csv", std::move(text)};
}

Document forwarding_document(const Deployment& deployment) {
    const Traffic& traffic = deployment.traffic;
    std::string text = "node,interface,stream,address,vlan,priority,from_interface\n";
    for (StreamId s = 0; s < traffic.size(); ++s) {
        const StreamAddress& address = deployment.addresses[s];
        for (const Crossing& crossing : traffic.crossings(s)) {
            const std::string rest =
                fmt::format(",{},{},{},{},{}\n", csv_cell(traffic.name(s)), address.mac_text(), address.vlan,
                            traffic.priority(s), csv_cell(deployment.interfaces.far[crossing.in]));
            for (const LinkId link : crossing.out) {
                text += port_cells(deployment, link) + rest;
            }
            if (crossing.is_listener) {
                text += csv_cell(deployment.network().nodes()[crossing.node]) + ',' + rest;
            }
        }
    }
    return {"forwarding.csv", std::move(text)};
}

Document transmissions_document(const Deployment& deployment) {
    const Traffic& traffic = deployment.traffic;
    std::string text = "node,interface,stream,frame,in_burst,start,end,latest,cycle\n";
    for (StreamId s = 0; s < traffic.size(); ++s) {
        for (const Hop& hop : traffic.route(s)) {
            const std::string names = port_cells(deployment, hop.link) + ',' + csv_cell(traffic.name(s));
            for_each_injection(traffic, s, [&](std::size_t frame, std::int64_t in_burst, Ticks time) {
                const Ticks start = time + hop.start;
                const Ticks wire = traffic.wire_time(s, hop);
                const Ticks latest = start + traffic.frame_time(s, hop) - wire + deployment.slack;
                text += fmt::format("{},{},{},{},{},{},{}\n", names, frame, in_burst, start, start + wire,
                                    latest, traffic.repeat(s));
            });
        }
    }
    return {"transmissions.csv", std::move(text)};
}

}  // namespace nowait
