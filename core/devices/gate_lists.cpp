#include "core/devices/gate_lists.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/devices/deployment.hpp"
#include "core/devices/fitting.hpp"
#include "core/model/error.hpp"

namespace nowait {

std::vector<GateList> derive_gate_lists(const Traffic& traffic, const GateOptions& options) {
    const Network& network = traffic.network();
    const Buckets<Use> uses = traffic.uses_by_link();
    std::vector<GateList> lists(network.links().size());
    for (const Device& device : devices_of(network)) {
        std::vector<EgressPort> ports;
        for (const LinkId link : device.ports) {
            try {
                ports.emplace_back(traffic, link, uses[link], options);
            } catch (const InputError& error) {
                throw InputError(
                    fmt::format("link {}: {}", printable(network.link_name(link)), error.what()));
            }
        }
        const std::vector<Layout> layouts = fit_ports(network, ports, traffic.profile(device.node), options);
        for (std::size_t p = 0; p < ports.size(); ++p) {
            lists[ports[p].link()] = ports[p].list_of(layouts[p]);
        }
    }
    return lists;
}

Room room_for_others(const GateList& list, const Link& link) {
    // A gap may span several entries, and go on in the next cycle.
    std::vector<Ticks> gaps{0};
    for (const GateEntry& entry : list.entries) {
        if (list.serves_others(entry)) {
            gaps.back() += entry.interval;
        } else {
            gaps.push_back(0);
        }
    }
    if (gaps.size() == 1) {
        return {list.cycle, list.cycle};
    }
    gaps.front() += gaps.back();
    gaps.pop_back();
    Room room;
    for (const Ticks gap : gaps) {
        room.usable += gap >= link.wire(full_frame_on_wire) ? gap : 0;
        room.longest_gap = std::max(room.longest_gap, gap);
    }
    return room;
}

}  // namespace nowait
