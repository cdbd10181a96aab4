#include "core/devices/linux_forwarding.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "core/devices/shell.hpp"
#include "core/model/error.hpp"

namespace nowait {
namespace {

/// Each run makes it anew, so it has a name that no other bridge has.
constexpr std::string_view bridge = "nowait-br";

/// What one interface of a node carries.
struct Interface {
    /// Its cable would close a loop, so only scheduled frames may cross it.
    bool closes_loop = false;
    std::set<int> vlans;
    /// Of the scheduled frames that leave through it.
    std::set<int> priorities;
    /// The groups that an end station listens to.
    std::set<StreamAddress> groups;
};

/// Where a switch sends the frames of one address.
struct Entry {
    StreamId stream = 0;
    Crossing crossing;
};

struct Node {
    std::map<std::string, Interface> interfaces;
    std::map<StreamAddress, Entry> entries;
};

/// Takes the cables between switches in the topology's order, and marks each that joins two connected ones.
void mark_loops(const Deployment& deployment, std::vector<Node>& nodes) {
    const Network& network = deployment.network();
    std::vector<NodeId> parents(nodes.size());
    std::iota(parents.begin(), parents.end(), 0);
    const auto root_of = [&](NodeId node) {
        while (parents[node] != node) {
            node = parents[node] = parents[parents[node]];
        }
        return node;
    };
    for (LinkId id = 0; id < network.links().size(); ++id) {
        const Link& link = network.links()[id];
        const auto [near, is_new_cable] =
            nodes[link.from].interfaces.try_emplace(deployment.interfaces.near[id]);
        Interface& far = nodes[link.to].interfaces[deployment.interfaces.far[id]];
        if (is_new_cable && network.is_switch(link.from) && network.is_switch(link.to)) {
            near->second.closes_loop = far.closes_loop = root_of(link.from) == root_of(link.to);
            parents[root_of(link.from)] = root_of(link.to);
        }
    }
}

std::vector<Node> nodes_of(const Deployment& deployment) {
    const Traffic& traffic = deployment.traffic;
    std::vector<Node> nodes(deployment.network().nodes().size());
    mark_loops(deployment, nodes);
    for (StreamId s = 0; s < traffic.size(); ++s) {
        const StreamAddress& address = deployment.addresses[s];
        for (const Hop& hop : traffic.route(s)) {
            const Link& link = deployment.network().links()[hop.link];
            Interface& near = nodes[link.from].interfaces[deployment.interfaces.near[hop.link]];
            Interface& far = nodes[link.to].interfaces[deployment.interfaces.far[hop.link]];
            near.vlans.insert(address.vlan);
            near.priorities.insert(traffic.priority(s));
            far.vlans.insert(address.vlan);
            if (address.is_group()) {
                far.groups.insert(address);
            }
        }
        for (const Crossing& crossing : traffic.crossings(s)) {
            nodes[crossing.node].entries.try_emplace(address, Entry{s, crossing});
        }
    }
    return nodes;
}

std::string bridge_port_commands(const std::string& name, const Interface& interface) {
    const std::string word = shell_word(name);
    // The port is down while it joins, so that it floods nothing into a loop.
    std::string text =
        fmt::format("\nip link set dev {0} down\nip link set dev {0} master {1}\n", word, bridge);
    if (interface.closes_loop) {
        text += fmt::format(
            "# This cable closes a loop, so only scheduled frames cross it.\n"
            "bridge link set dev {0} learning off flood off mcast_flood off bcast_flood off\n"
            "bridge vlan del dev {0} vid 1\n",
            word);
    }
    for (const int vlan : interface.vlans) {
        text += fmt::format("bridge vlan add dev {} vid {}\n", word, vlan);
    }
    // taprio goes by a frame's priority in the kernel, which the bridge does not take from the tag.
    text += interface.priorities.empty() ? "" : fmt::format("tc qdisc replace dev {} clsact\n", word);
    for (const int priority : interface.priorities) {
        text += fmt::format(
            "tc filter replace dev {0} egress protocol 802.1Q pref 100 handle {1} \\\n"
            "    flower skip_hw vlan_prio {2} action skbedit priority {2}\n",
            word, priority + 1, priority);
    }
    return text + fmt::format("ip link set dev {} up\n", word);
}

std::string entry_commands(const Deployment& deployment, const StreamAddress& address, const Entry& entry) {
    std::string text = fmt::format("\n# Stream {}\n", printable(deployment.traffic.name(entry.stream)));
    const auto add = [&](std::string_view port, std::string_view kind) {
        text += address.is_group() ? fmt::format("bridge mdb add dev {} port {} grp {} permanent vid {}\n",
                                                 bridge, port, address.mac_text(), address.vlan)
                                   : fmt::format("bridge fdb replace {} dev {} vlan {} {}\n",
                                                 address.mac_text(), port, address.vlan, kind);
    };
    for (const LinkId link : entry.crossing.out) {
        add(shell_word(deployment.interfaces.near[link]), "master static sticky");
    }
    if (entry.crossing.is_listener) {
        text += fmt::format("bridge vlan add dev {} vid {} self\n", bridge, address.vlan);
        add(bridge, "self local");
    }
    return text;
}

std::string switch_commands(const Deployment& deployment, const Node& node) {
    constexpr std::size_t room_for_learnt_groups = 4096;
    // Group entries need snooping. Per VLAN, it copies no scheduled frame to a multicast router of another.
    std::string text = fmt::format(
        "\nip link del dev {0} 2>/dev/null || true\n"
        "ip link add name {0} up type bridge stp_state 0 vlan_filtering 1 \\\n"
        "    mcast_snooping 1 mcast_vlan_snooping 1 mcast_hash_max {1}\n",
        bridge, node.entries.size() + room_for_learnt_groups);
    for (const auto& [name, interface] : node.interfaces) {
        text += bridge_port_commands(name, interface);
    }
    for (const auto& [address, entry] : node.entries) {
        text += entry_commands(deployment, address, entry);
    }
    return text;
}

/// A card passes up only the VLANs and groups that it is told of.
std::string station_commands(const Node& node) {
    std::string text;
    std::size_t number = 0;
    for (const auto& [name, interface] : node.interfaces) {
        text += fmt::format("\nip link set dev {} up\n", shell_word(name));
        for (const int vlan : interface.vlans) {
            const std::string tagged = fmt::format("nowait{}.{}", number, vlan);
            text += fmt::format(
                "ip link del dev {0} 2>/dev/null || true\n"
                "ip link add link {1} name {0} up type vlan id {2} \\\n"
                "    egress-qos-map 1:1 2:2 3:3 4:4 5:5 6:6 7:7\n",
                tagged, shell_word(name), vlan);
            for (const StreamAddress& group : interface.groups) {
                text += group.vlan == vlan
                            ? fmt::format("ip maddress add {} dev {}\n", group.mac_text(), tagged)
                            : "";
            }
        }
        ++number;
    }
    return text;
}

/// Clears a flag with which the driver refuses every list. It can change only while all ports are down.
std::string flag_commands(const Node& node, std::string_view flag) {
    std::string text = "\n# The driver takes no gate list while this flag is on.\n";
    for (const auto& [name, interface] : node.interfaces) {
        text += fmt::format("ip link set dev {} down\n", shell_word(name));
    }
    return text + fmt::format("ethtool --set-priv-flags {} {} off\n",
                              shell_word(node.interfaces.begin()->first), flag);
}

/// The hardware classes a frame at the port by which it arrives. By default it goes by an IP header first.
std::string dcb_commands(const Node& node) {
    std::string text = "\n# The tag's priority chooses the class. This takes a dcb that knows pcp-prio.\n";
    for (const auto& [name, interface] : node.interfaces) {
        text += fmt::format(
            "dcb apptrust set dev {0} order pcp\n"
            "dcb app replace dev {0} pcp-prio 0nd:0 1nd:1 2nd:2 3nd:3 4nd:4 5nd:5 6nd:6 7nd:7\n",
            shell_word(name));
    }
    return text;
}

std::string forwarding_commands(const Deployment& deployment, NodeId id, const Node& node) {
    const DeviceProfile* profile = deployment.profile(id);
    std::string text;
    if (profile != nullptr && !profile->conflicting_flag.empty() && !node.interfaces.empty()) {
        text += flag_commands(node, profile->conflicting_flag);
    }
    if (!deployment.network().is_switch(id)) {
        return text + station_commands(node);
    }
    text += switch_commands(deployment, node);
    if (profile != nullptr && profile->needs_dcb) {
        text += dcb_commands(node);
    }
    return text;
}

}  // namespace

std::vector<Document> linux_forwarding_documents(const Deployment& deployment) {
    const Network& network = deployment.network();
    const std::vector<Node> nodes = nodes_of(deployment);
    std::vector<Document> documents;
    for (const Device& device : devices_of(network)) {
        documents.push_back({device.file_stem + ".forwarding",
                             fmt::format("#!/bin/sh\n# Forwarding of node {}, written by nowait.\nset -e\n{}",
                                         printable(network.nodes()[device.node]),
                                         forwarding_commands(deployment, device.node, nodes[device.node])),
                             true});
    }
    return documents;
}

}  // namespace nowait
