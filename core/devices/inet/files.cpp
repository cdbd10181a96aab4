#include "core/devices/inet/files.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/devices/inet/simulation.hpp"
#include "core/devices/inet/texts.hpp"
#include "core/text/csv.hpp"

namespace nowait::inet {
namespace {

/// Such as n3_car1_door. It is no keyword, no pattern and no other's, whatever the name is.
std::string identifier(char kind, std::size_t number, std::string_view name) {
    constexpr std::size_t most_kept = 40;
    std::string text = fmt::format("{}{}_", kind, number);
    for (const char c : name.substr(0, most_kept)) {
        const bool is_kept = (c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
        text += is_kept ? c : '_';
    }
    return text;
}

/// A name for a comment. The closing quote keeps a last backslash from joining the next line to it.
std::string in_comment(std::string_view name) {
    return "'" + printable(name) + "'";
}

/// An array with a row on each line.
std::string ini_table(const std::vector<std::string>& rows) {
    return fmt::format("[\n    {}]", fmt::join(rows, ",\n    "));
}

/// INET's table has a row for each priority, and a column for each number of classes that a port may have.
std::string class_table(const std::array<int, 8>& class_of) {
    std::vector<std::string> rows;
    rows.reserve(class_of.size());
    for (const int traffic_class : class_of) {
        rows.push_back(fmt::format("[{}]", fmt::join(std::vector<int>(8, traffic_class), ",")));
    }
    return fmt::format("[{}]", fmt::join(rows, ", "));
}

constexpr std::array<int, 8> class_of_own_number{0, 1, 2, 3, 4, 5, 6, 7};

constexpr std::string_view run_settings = R"(
ned-path = .
output-vector-file = results/${configname}.vec
output-scalar-file = results/${configname}.sca

# Of two lines that match, the first holds. INET's other statistics are off, which saves most of the time.
**.latency.statistic-recording = true
**.statistic-recording = false
**.scalar-recording = false
**.param-recording = false
**.cmdenv-log-level = warn
)";

constexpr std::string_view node_settings = R"(
# All nodes. Frames follow the static entries alone.
*.*.hasIpv4 = false
*.*.hasUdp = false
*.*.hasTcp = false
*.*.numLoInterfaces = 0
*.*.hasEgressTrafficShaping = true
*.*.macTable.agingTime = 100000s
*.*.ethernet.paddingInserter.minLength = 0B
*.*.eth[*].macLayer.typename = "NowaitMacLayer"
*.*.eth[*].processingDelayLayer.egress.typename = ""
)";

class SimulationWriter {
public:
    explicit SimulationWriter(const Deployment& deployment)
        : deployment_(deployment), network_(deployment.network()), simulation_(simulation_of(deployment)) {}

    [[nodiscard]] std::string ini() const {
        std::string text = fmt::format(
            "# Run with `inet -u Cmdenv`, or with `inet -u Cmdenv -c BestEffort`, and then `python3 "
            "check.py`.\n"
            "[General]\nnetwork = Schedule\nsim-time-limit = {}ns{}",
            simulation_.duration, run_settings);
        for (NodeId node = 0; node < simulation_.nodes.size(); ++node) {
            text += node_lines(node);
        }
        return text + common_lines() + best_effort_section();
    }

    [[nodiscard]] std::string ned() const {
        std::string text = fmt::format("{}\nnetwork Schedule\n{{\n    submodules:\n", embedded::inet_modules);
        for (NodeId node = 0; node < simulation_.nodes.size(); ++node) {
            text += fmt::format("        {}: {} {{ numEthInterfaces = {}; }}  // {}\n", module_of(node),
                                network_.is_switch(node) ? "NowaitSwitch" : "NowaitStation",
                                simulation_.nodes[node].ports.size(), in_comment(network_.nodes()[node]));
        }
        text += "    connections:\n";
        for (LinkId id = 0; id < network_.links().size(); ++id) {
            const Link& link = network_.links()[id];
            const auto connect = [&](NodeId from, std::size_t out, NodeId to, std::size_t in) {
                text += fmt::format(
                    "        {}.ethg$o[{}] --> DatarateChannel {{ datarate = {}bps; delay = {}ns; }} --> "
                    "{}.ethg$i[{}];\n",
                    module_of(from), out, link.bits_per_second, link.propagation, module_of(to), in);
            };
            connect(link.from, simulation_.near_port[id], link.to, simulation_.far_port[id]);
            // A port without both directions has no carrier, so a link without one back gets an idle one.
            if (!simulation_.nodes[link.from].ports[simulation_.near_port[id]].in) {
                connect(link.to, simulation_.far_port[id], link.from, simulation_.near_port[id]);
            }
        }
        return text + "}\n";
    }

    [[nodiscard]] std::string planned() const {
        std::string text = "stream,listener,flow,port,size,time,cycle,latency,rounding\n";
        for (const auto& [sender, link, latency, rounded_links] : simulation_.arrivals) {
            const NodeId listener = network_.links()[link].to;
            text += fmt::format("{},{},{},{}.eth[{}],{},{},{},{},{}\n",
                                csv_cell(deployment_.traffic.name(sender.stream.value_or(0))),
                                csv_cell(network_.nodes()[listener]), flow_of(sender), module_of(listener),
                                simulation_.far_port[link], sender.bytes, sender.time, sender.cycle, latency,
                                rounded_links);
        }
        return text;
    }

private:
    [[nodiscard]] std::string module_of(NodeId node) const {
        return identifier('n', node, network_.nodes()[node]);
    }

    [[nodiscard]] std::string flow_of(const FrameSender& sender) const {
        return sender.stream ? identifier('s', *sender.stream, deployment_.traffic.name(*sender.stream))
                             : "bestEffort";
    }

    [[nodiscard]] std::string sender_table(const std::vector<FrameSender>& senders) const {
        std::vector<std::string> rows;
        rows.reserve(senders.size());
        for (const FrameSender& sender : senders) {
            rows.push_back(fmt::format(
                R"({{flow: "{}", time: {}ns, cycle: {}ns, size: {}B, interface: "eth{}", address: "{}", vlan: {}, )"
                "priority: {}}}",
                flow_of(sender), sender.time, sender.cycle, sender.bytes, simulation_.near_port[sender.link],
                sender.address.mac_text(), sender.address.vlan, sender.priority));
        }
        return ini_table(rows);
    }

    static std::string forwarding_table(const SimulatedNode& node) {
        std::vector<std::string> rows;
        for (const auto& [address, ports] : node.forwarding) {
            for (const std::size_t port : ports) {
                rows.push_back(fmt::format(R"({{address: "{}", vlan: {}, interface: "eth{}"}})",
                                           address.mac_text(), address.vlan, port));
            }
        }
        return ini_table(rows);
    }

    [[nodiscard]] std::string node_lines(NodeId id) const {
        const SimulatedNode& node = simulation_.nodes[id];
        const std::string path = "*." + module_of(id);
        std::string text = "\n# Node " + in_comment(network_.nodes()[id]);
        text += node.lag > 0 ? fmt::format(", whose clock is {} ns behind\n", node.lag) : "\n";
        if (!node.scheduled.empty()) {
            text += fmt::format("{}.scheduled = {}\n", path, sender_table(node.scheduled));
        }
        if (!node.forwarding.empty()) {
            text += fmt::format("{}.macTable.forwardingTable = {}\n", path, forwarding_table(node));
        }
        for (std::size_t number = 0; number < node.ports.size(); ++number) {
            text += port_lines(fmt::format("{}.eth[{}]", path, number), node.ports[number]);
        }
        return text;
    }

    [[nodiscard]] std::string port_lines(const std::string& path, const SimulatedPort& port) const {
        // A cable that is used one way has that link's rate both ways.
        const LinkId in = port.in.value_or(port.out.value_or(0));
        const LinkId out = port.out.value_or(in);
        const std::int64_t rate = network_.links()[out].bits_per_second;
        std::string text = fmt::format("# Interface {}, link {}\n{}.bitrate = {}bps\n", in_comment(port.name),
                                       in_comment(network_.link_name(out)), path, rate);
        if (const std::int64_t rate_in = network_.links()[in].bits_per_second; rate_in != rate) {
            text += fmt::format("{}.phyLayer.receiver.datarate = {}bps\n", path, rate_in);
        }
        if (port.cuts_through) {
            text += path + ".phyLayer.cutthroughSource.typename = \"EthernetCutthroughSource\"\n";
        }
        if (port.delay > 0) {
            text += fmt::format(
                "{0}.processingDelayLayer.typename = \"ProcessingDelayLayer\"\n"
                "{0}.processingDelayLayer.ingress.delay = {1}ns\n",
                path, port.delay);
        }
        return port.out ? text + queue_lines(path + ".macLayer.queue", deployment_.gates[out], port.gates)
                        : text;
    }

    static std::string queue_lines(const std::string& path, const GateList& list,
                                   const std::vector<PeriodicGate>& gates) {
        std::string text;
        if (list.classes != 8) {
            text += fmt::format("{}.numTrafficClasses = {}\n", path, list.classes);
        }
        if (list.class_of != class_of_own_number) {
            text += fmt::format("{}.classifier.mapping = {}\n", path, class_table(list.class_of));
        }
        // Neighbouring classes with the same gate share their lines.
        for (std::size_t first = 0, end = 0; first < gates.size(); first = end) {
            while (end < gates.size() && gates[end] == gates[first]) {
                ++end;
            }
            const PeriodicGate& gate = gates[first];
            const std::string gate_path =
                end - first == 1 ? fmt::format("{}.transmissionGate[{}]", path, first)
                                 : fmt::format("{}.transmissionGate[{}..{}]", path, first, end - 1);
            if (gate != PeriodicGate{}) {
                text += fmt::format("{}.initiallyOpen = {}\n", gate_path, gate.is_initially_open);
            }
            if (!gate.durations.empty()) {
                text += fmt::format("{0}.offset = {1}ns\n{0}.durations = [{2}ns]\n", gate_path, gate.offset,
                                    fmt::join(gate.durations, "ns, "));
            }
        }
        return text;
    }

    [[nodiscard]] std::string common_lines() const {
        std::string text = fmt::format(
            "{}*.*.eth[*].macLayer.queue.classifier.mapping = {}\n"
            "# A frame passes a gate only if its preamble and its gap do.\n"
            "*.*.eth[*].macLayer.queue.transmissionGate[*].extraLength = {}B\n",
            node_settings, class_table(class_of_own_number), ethernet_framing.preamble + simulation_.gap);
        if (simulation_.gap == 0) {
            text +=
                "# The schedule counts no gap, and the senders' sizes leave room for the preamble.\n"
                "*.*.eth[*].phyLayer.interFrameGapInserter.duration = 0s\n";
        }
        const auto cuts_through = [](const SimulatedNode& node) {
            return std::ranges::any_of(node.ports, &SimulatedPort::cuts_through);
        };
        if (std::ranges::any_of(simulation_.nodes, cuts_through)) {
            text += fmt::format(
                "\n# Ports that cut through do so just after the tag. The others store each frame.\n"
                "*.*.hasCutthroughSwitching = true\n"
                "*.*.eth[*].phyLayer.cutthroughSource.cutthroughSwitchingHeaderSize = {}B\n",
                cut_through_bytes);
            for (NodeId node = 0; node < simulation_.nodes.size(); ++node) {
                if (network_.is_switch(node)) {
                    text +=
                        fmt::format("*.{}.eth[*].phyLayer.cutthroughSource.typename = \"PacketDestreamer\"\n",
                                    module_of(node));
                }
            }
        }
        return text;
    }

    [[nodiscard]] std::string best_effort_section() const {
        std::string text =
            "\n[Config BestEffort]\n"
            "description = \"Every port with scheduled frames is also flooded with best-effort frames\"\n"
            "*.*.bestEffortLoad = 1\n";
        for (NodeId node = 0; node < simulation_.nodes.size(); ++node) {
            const std::vector<FrameSender>& senders = simulation_.nodes[node].best_effort;
            if (!senders.empty()) {
                text += fmt::format("*.{}.bestEffort = {}\n", module_of(node), sender_table(senders));
            }
            for (const FrameSender& sender : senders) {
                text += fmt::format("*.{}.eth[{}].macLayer.queue.queue[{}].typename = \"DropTailQueue\"\n",
                                    module_of(node), simulation_.near_port[sender.link],
                                    deployment_.gates[sender.link].class_of.at(sender.priority));
            }
        }
        return text;
    }

    const Deployment& deployment_;
    const Network& network_;
    Simulation simulation_;
};

}  // namespace
}  // namespace nowait::inet

namespace nowait {

std::vector<Document> inet_documents(const Deployment& deployment) {
    const inet::SimulationWriter writer(deployment);
    return {{"omnetpp.ini", writer.ini()},
            {"network.ned", writer.ned()},
            {"planned.csv", writer.planned()},
            {"check.py", std::string(embedded::inet_check_script), true}};
}

std::vector<std::string> inet_warnings(const Deployment& deployment) {
    const inet::Simulation simulation = inet::simulation_of(deployment);
    std::vector<std::string> warnings;
    if (simulation.gap == 0 && deployment.network().framing().counted_in_sizes == 0 &&
        deployment.traffic.problem().rules().overhead == 0) {
        warnings.emplace_back(
            "the simulation gives frames no time for preamble, gap or padding, as the schedule gives none; "
            "solve and export with --ethernet for real frames");
    }
    int rounding = 0;
    for (const inet::PlannedArrival& arrival : simulation.arrivals) {
        rounding = std::max(rounding, arrival.rounded_links);
    }
    if (rounding > 0) {
        warnings.push_back(
            fmt::format("the schedule rounds wire times up to whole nanoseconds and INET does not, so frames "
                        "may arrive up to {} ns early; check.py allows for that",
                        rounding));
    }
    return warnings;
}

}  // namespace nowait
