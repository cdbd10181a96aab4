#include "core/devices/tables.hpp"

#include <fmt/core.h>

#include "core/devices/gate_lists.hpp"
#include "core/model/timing.hpp"
#include "core/text/csv.hpp"

namespace nowait {
namespace {

/// The cells that name a link's node and interface.
std::string port_cells(const Deployment& deployment, LinkId link) {
    const Network& network = deployment.network();
    return csv_cell(network.nodes()[network.links()[link].from]) + ',' +
           csv_cell(deployment.interfaces.near[link]);
}

/// All copies of a stream go by its name.
std::string stream_cell(const Traffic& traffic, StreamId s) {
    return csv_cell(traffic.name(traffic.problem().original(s)));
}

/// The end of a table's header. Only an export with redundant streams has the columns about copies.
std::string header_end(const Traffic& traffic, std::string_view columns = ",copy") {
    return fmt::format("{}\n", traffic.problem().has_copies() ? columns : "");
}

/// The end of a row, to match.
std::string row_end(const Traffic& traffic, StreamId s, std::string_view further_cells = "") {
    const Problem& problem = traffic.problem();
    return problem.has_copies() ? fmt::format(",{}{}\n", s - problem.original(s), further_cells) : "\n";
}

/// A frame that a talker sends in every cycle.
struct SentFrame {
    std::size_t frame = 0;
    std::int64_t in_burst = 0;
    /// Within the cycle, and the whole cycles that were taken off the schedule's time to bring it there.
    Ticks time = 0;
    std::int64_t cycles_early = 0;
};

/// The cells `sequence` and `sequence_step`. A stream's frames are numbered from the schedule's frame 0 on,
/// so the copies of one frame have one number, even if they leave in different cycles.
std::string sequence_cells(const Traffic& traffic, StreamId s, const SentFrame& sent) {
    constexpr std::int64_t numbers = 65'536;  // The 16 bits of 802.1CB's tag.
    if (traffic.problem().copies(s) == 1) {
        return ",,";
    }
    const std::int64_t step = std::ssize(traffic.schedule().times(s)) * traffic.burst(s) % numbers;
    const std::int64_t in_cycle = static_cast<std::int64_t>(sent.frame) * traffic.burst(s) + sent.in_burst;
    return fmt::format(",{},{}", floor_mod(in_cycle - sent.cycles_early % numbers * step, numbers), step);
}

/// How much later than the stream's smallest frame its largest starts on the hop's link.
Ticks lag_of_largest(const Traffic& traffic, StreamId s, const Hop& hop) {
    const Rules& rules = traffic.problem().rules();
    const std::int64_t bytes =
        frame_bytes(traffic.network(), rules, traffic.problem().timed().streams[s].bytes).held;
    return hop.length - (traffic.burst(s) - 1) * traffic.spacing(s) - rules.separation() -
           traffic.network().links()[hop.link].wire(bytes);
}

/// Calls `visit` for each frame that the stream injects before it repeats.
void for_each_injection(const Traffic& traffic, StreamId s, const auto& visit) {
    const std::span<const Ticks> times = traffic.schedule().times(s);
    for (std::size_t frame = 0; frame < times.size(); ++frame) {
        for (std::int64_t in_burst = 0; in_burst < traffic.burst(s); ++in_burst) {
            const Ticks planned = times[frame] + in_burst * traffic.spacing(s);
            const Ticks time = floor_mod(planned, traffic.repeat(s));
            visit(SentFrame{frame, in_burst, time, (planned - time) / traffic.repeat(s)});
        }
    }
}

}  // namespace

Document injections_document(const Deployment& deployment,
                             const std::function<Ticks(LinkId)>& txtime_offset) {
    const Traffic& traffic = deployment.traffic;
    std::string text =
        "talker,interface,stream,frame,time,cycle,traffic_class,txtime,base_time,in_burst,size,address,vlan,"
        "priority" +
        header_end(traffic, ",copy,sequence,sequence_step");
    for (StreamId s = 0; s < traffic.size(); ++s) {
        const StreamAddress& address = deployment.addresses[s];
        const std::string frame_cells = fmt::format("{},{},{},{}", traffic.frame_size(s), address.mac_text(),
                                                    address.vlan, traffic.priority(s));
        for (const Hop& hop : traffic.route(s)) {
            if (deployment.network().links()[hop.link].from != traffic.talker(s)) {
                continue;
            }
            const int traffic_class = deployment.gates[hop.link].class_of.at(traffic.priority(s));
            for_each_injection(traffic, s, [&](const SentFrame& sent) {
                text += fmt::format("{},{},{},{},{},{},{},{},{},{}{}", port_cells(deployment, hop.link),
                                    stream_cell(traffic, s), sent.frame, sent.time, traffic.repeat(s),
                                    traffic_class, sent.time + txtime_offset(hop.link), deployment.base_time,
                                    sent.in_burst, frame_cells,
                                    row_end(traffic, s, sequence_cells(traffic, s, sent)));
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
    std::string text = "node,interface,stream,address,vlan,priority,from_interface" + header_end(traffic);
    for (StreamId s = 0; s < traffic.size(); ++s) {
        const StreamAddress& address = deployment.addresses[s];
        for (const Crossing& crossing : traffic.crossings(s)) {
            const std::string rest = fmt::format(
                ",{},{},{},{},{}{}", stream_cell(traffic, s), address.mac_text(), address.vlan,
                traffic.priority(s), csv_cell(deployment.interfaces.far[crossing.in]), row_end(traffic, s));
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
    std::string text = "node,interface,stream,frame,in_burst,start,end,latest,cycle" + header_end(traffic);
    for (StreamId s = 0; s < traffic.size(); ++s) {
        for (const Hop& hop : traffic.route(s)) {
            const std::string names = port_cells(deployment, hop.link) + ',' + stream_cell(traffic, s);
            const Ticks wire = traffic.wire_time(s, hop);
            const Ticks to_end = lag_of_largest(traffic, s, hop) + wire;
            const Ticks to_latest = traffic.frame_time(s, hop) - wire + deployment.slack;
            for_each_injection(traffic, s, [&](const SentFrame& sent) {
                const Ticks start = sent.time + hop.start;
                text +=
                    fmt::format("{},{},{},{},{},{},{}{}", names, sent.frame, sent.in_burst, start,
                                start + to_end, start + to_latest, traffic.repeat(s), row_end(traffic, s));
            });
        }
    }
    return {"transmissions.csv", std::move(text)};
}

}  // namespace nowait
