#include "core/devices/deployment.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>

#include "core/formats/tsnkit_csv.hpp"

namespace nowait {

std::vector<Device> devices_of(const Network& network) {
    std::vector<Device> devices(network.nodes().size());
    for (LinkId link = 0; link < network.links().size(); ++link) {
        devices[network.links()[link].from].ports.push_back(link);
    }
    NameTable taken;
    for (NodeId node = 0; node < devices.size(); ++node) {
        std::string stem;
        for (const char c : network.nodes()[node].substr(0, 100)) {
            const bool is_safe =
                std::isalnum(static_cast<unsigned char>(c)) != 0 || (!stem.empty() && (c == '-' || c == '.'));
            stem += is_safe ? c : '_';
        }
        std::string folded = stem;
        std::ranges::transform(stem, folded.begin(),
                               [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
        devices[node].node = node;
        devices[node].file_stem = taken.insert(folded).second ? stem : fmt::format("{}+{}", stem, node);
    }
    std::erase_if(devices, [](const Device& device) { return device.ports.empty(); });
    return devices;
}

std::vector<std::string> default_interfaces(const Network& network) {
    std::vector<int> ports(network.nodes().size());
    std::vector<std::string> names;
    for (const Link& link : network.links()) {
        names.push_back(
            fmt::format("{}{}", network.is_switch(link.from) ? "swp" : "eth", ports[link.from]++));
    }
    return names;
}

std::vector<std::string> read_interfaces(const TextFile& file, const Network& network) {
    enum Column { link, interface };
    CsvReader csv(file, {"link", "interface"});
    std::vector<std::string> names(network.links().size());
    std::map<std::pair<NodeId, std::string>, LinkId> taken;
    while (csv.next()) {
        const LinkId id = read_link_cell(csv, link, network);
        const std::string name(csv.name(interface));
        if (!names[id].empty()) {
            csv.fail(link, "duplicate link");
        }
        if (name != printable(name)) {
            csv.fail(interface, fmt::format("{} holds a control character", quote(name)));
        }
        if (!taken.try_emplace({network.links()[id].from, name}, id).second) {
            csv.fail(interface, fmt::format("node {} has another interface called {}",
                                            quote(network.nodes()[network.links()[id].from]), quote(name)));
        }
        names[id] = name;
    }
    const std::vector<std::string> defaults = default_interfaces(network);
    for (LinkId id = 0; id < names.size(); ++id) {
        if (names[id].empty()) {
            if (taken.contains({network.links()[id].from, defaults[id]})) {
                csv.fail(fmt::format("link {} needs a name too, as another link took its default name {}",
                                     printable(network.link_name(id)), defaults[id]));
            }
            names[id] = defaults[id];
        }
    }
    return names;
}

Document injections_document(const Deployment& deployment) {
    const Instance& instance = deployment.instance;
    std::string text = "talker,interface,stream,frame,time,cycle,traffic_class\n";
    for (StreamId s = 0; s < instance.size(); ++s) {
        const NodeId talker =
            instance.problem().timed().paths[instance.problem().timed().streams[s].path].talker;
        const std::span<const Ticks> times = deployment.schedule.times(s);
        const Ticks cycle = static_cast<Ticks>(times.size()) * instance.period(s);
        for (const Hop& hop : instance.footprint(s)) {
            for (std::size_t frame = 0;
                 frame < times.size() && deployment.network().links()[hop.link].from == talker; ++frame) {
                text += fmt::format("{},{},{},{},{},{},{}\n", csv_cell(deployment.network().nodes()[talker]),
                                    csv_cell(deployment.interfaces[hop.link]), csv_cell(instance.name(s)),
                                    frame, floor_mod(times[frame], cycle), cycle,
                                    deployment.gates[hop.link].scheduled_class);
            }
        }
    }
    return {"injections.csv", std::move(text)};
}

Document ports_document(const Deployment& deployment) {
    const NameTable& nodes = deployment.network().nodes();
    std::string text = "node,interface,towards,cycle,entries,share_left\n";
    for (const GateList& list : deployment.gates) {
        const Link& link = deployment.network().links()[list.link];
        text += fmt::format("{},{},{},{},{},{:.6f}\n", csv_cell(nodes[link.from]),
                            csv_cell(deployment.interfaces[list.link]), csv_cell(nodes[link.to]), list.cycle,
                            list.entries.size(),
                            static_cast<double>(list.time_for_others()) / static_cast<double>(list.cycle));
    }
    return {"ports.csv", std::move(text)};
}

}  // namespace nowait
