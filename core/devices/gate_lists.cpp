#include "core/devices/gate_lists.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/devices/fitting.hpp"
#include "core/model/error.hpp"
#include "core/model/workers.hpp"

namespace nowait {
namespace {

std::vector<GateList> lists_of_device(const Traffic& traffic, const Buckets<Use>& uses, const Device& device,
                                      const GateOptions& options) {
    const Network& network = traffic.network();
    std::vector<EgressPort> ports;
    for (const LinkId link : device.ports) {
        try {
            ports.emplace_back(traffic, link, uses[link], options);
        } catch (const InputError& error) {
            throw InputError(fmt::format("link {}: {}", printable(network.link_name(link)), error.what()));
        }
    }
    const std::vector<Layout> layouts = fit_ports(network, ports, traffic.profile(device.node), options);
    std::vector<GateList> lists;
    for (std::size_t p = 0; p < ports.size(); ++p) {
        lists.push_back(ports[p].list_of(layouts[p]));
    }
    return lists;
}

}  // namespace

std::vector<GateList> derive_gate_lists(const Traffic& traffic, const GateOptions& options) {
    return derive_gate_lists(traffic, options, devices_of(traffic.network()));
}

std::vector<GateList> derive_gate_lists(const Traffic& traffic, const GateOptions& options,
                                        std::span<const Device> devices) {
    // A thread may hold as many windows as the limit allows, so memory bounds their number.
    constexpr unsigned most_threads = 4;
    const Buckets<Use> uses = traffic.uses_by_link();
    std::vector<GateList> lists(traffic.network().links().size());
    std::vector<std::string> refusals(devices.size());
    run_jobs(devices.size(), std::min(thread_count(0), most_threads),
             [&](std::size_t d, std::size_t /*thread*/) {
                 try {
                     for (GateList& list : lists_of_device(traffic, uses, devices[d], options)) {
                         const LinkId link = list.link;
                         lists[link] = std::move(list);
                     }
                 } catch (const InputError& error) {
                     refusals[d] = error.what();
                 }
             });
    // The first node is named, whichever thread was quicker.
    for (const std::string& refusal : refusals) {
        if (!refusal.empty()) {
            throw InputError(refusal);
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
