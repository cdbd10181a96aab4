#include "core/devices/deployment.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <set>

#include "core/formats/column_words.hpp"
#include "core/formats/tsnkit_csv.hpp"

namespace nowait {
namespace {

std::string default_name(const Network& network, NodeId node, int port) {
    return fmt::format("{}{}", network.is_switch(node) ? "swp" : "eth", port);
}

}  // namespace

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
    return devices;
}

std::vector<std::string> default_interfaces(const Network& network) {
    std::vector<int> ports(network.nodes().size());
    std::vector<std::string> names;
    for (const Link& link : network.links()) {
        names.push_back(default_name(network, link.from, ports[link.from]++));
    }
    return names;
}

std::vector<std::string> read_interfaces(const TextFile& file, const Network& network) {
    enum Column { link, interface };
    CsvReader csv(file, {"link", "interface"}, {}, column_words());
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

Interfaces pair_interfaces(const Network& network, std::vector<std::string> near) {
    std::vector<std::string> far(near.size());
    std::set<std::pair<NodeId, std::string>> taken;
    std::multimap<std::pair<NodeId, NodeId>, LinkId> unpaired;
    for (LinkId id = 0; id < near.size(); ++id) {
        const Link& link = network.links()[id];
        taken.emplace(link.from, near[id]);
        const auto [back, end] = unpaired.equal_range({link.to, link.from});
        if (back == end) {
            unpaired.emplace(std::pair(link.from, link.to), id);
        } else {
            far[id] = near[back->second];
            far[back->second] = near[id];
            unpaired.erase(back);
        }
    }
    std::vector<int> next_port(network.nodes().size());
    for (const auto& [ends, id] : unpaired) {
        do {
            far[id] = default_name(network, ends.second, next_port[ends.second]++);
        } while (!taken.emplace(ends.second, far[id]).second);
    }
    return {std::move(near), std::move(far)};
}

}  // namespace nowait
