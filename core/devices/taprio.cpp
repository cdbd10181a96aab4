#include "core/devices/taprio.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/devices/shell.hpp"
#include "core/devices/taprio_script.hpp"
#include "core/model/error.hpp"

namespace nowait {
namespace {

/// The check sequence, preamble and gap, which the kernel leaves out of a frame's length unless it is told.
constexpr int unseen_bytes = 24;
/// How early a card with launch times gets each frame, and how much earlier still etf gets other traffic.
constexpr Ticks launch_delta = 200'000;
constexpr Ticks time_to_reach_etf = 200'000;

const DeviceProfile* sender_profile(const Deployment& deployment, LinkId link) {
    return deployment.profile(deployment.network().links()[link].from);
}

bool is_offloaded(const Deployment& deployment, LinkId link, const TaprioOptions& options) {
    return options.offload || sender_profile(deployment, link) != nullptr;
}

bool uses_etf(const Deployment& deployment, LinkId link, const TaprioOptions& options) {
    return options.txtime && !deployment.network().is_switch(deployment.network().links()[link].from) &&
           deployment.gates[link].scheduled != 0;
}

/// The class of each of the 16 socket priorities. Those above 7 go with the lowest that is not scheduled.
std::string priority_map(const GateList& list) {
    const auto* const free =
        std::ranges::find_if(list.class_of, [&](int own) { return (list.scheduled >> own & 1U) == 0; });
    std::string text;
    for (std::size_t priority = 0; priority < 16; ++priority) {
        const int above_7 = free == list.class_of.end() ? 0 : *free;
        text += fmt::format(" {}", priority < 8 ? list.class_of.at(priority) : above_7);
    }
    return text;
}

void check_port(const Deployment& deployment, const GateList& list, bool has_etf) {
    const std::string& interface = deployment.interfaces.near[list.link];
    if (list.cycle > INT32_MAX) {
        throw InputError(
            fmt::format("its cycle of {} ns exceeds taprio's limit of {} ns", list.cycle, INT32_MAX));
    }
    if (interface.size() > 15 || interface.find_first_of("/: %") != std::string::npos || interface == "." ||
        interface == "..") {
        throw InputError(fmt::format(
            "{} is no Linux interface name, which has at most 15 bytes and no '/', ':', '%' or space",
            quote(interface)));
    }
    if (has_etf && list.entries.size() == 1) {
        throw InputError(
            "its gate never closes, and with --txtime the kernel drops a frame whose window crosses the "
            "cycle's end; lower --slack or allow more entries");
    }
}

/// The least speed of the link, in Mbit/s, at which the kernel takes the list's shortest interval.
Ticks least_speed(const GateList& list) {
    const Ticks shortest = std::ranges::min(list.entries, {}, &GateEntry::interval).interval;
    return ceil_div(taprio_min_interval_bytes * 8 * 1000, shortest);
}

std::string commands_for(const Deployment& deployment, const GateList& list, const TaprioOptions& options) {
    const bool has_etf = uses_etf(deployment, list.link, options);
    check_port(deployment, list, has_etf);
    const bool offload = is_offloaded(deployment, list.link, options);
    const std::string link = printable(deployment.network().link_name(list.link));
    const std::string interface = shell_word(deployment.interfaces.near[list.link]);
    if (list.classes == 1) {
        return fmt::format("\n# The one queue of {} is always open, and taprio needs several.\n", link);
    }
    std::string text = fmt::format("\n# Link {}\n", link);
    if (has_etf) {  // A running etf cannot be changed.
        text += fmt::format("tc qdisc del dev {} root 2>/dev/null || true\n", interface);
    }
    text += fmt::format("tc qdisc replace dev {} parent root handle 100: stab overhead {} taprio \\\n",
                        interface, unseen_bytes);
    text += fmt::format("    num_tc {} \\\n    map{} \\\n    queues", list.classes, priority_map(list));
    // With txtime-assist the gates act only through etf, so all classes go through its queue.
    const DeviceProfile* profile = sender_profile(deployment, list.link);
    const int etf_queue = profile != nullptr ? profile->launch_queue.value_or(0) : 0;
    for (int queue = 0; queue < list.classes; ++queue) {
        text += fmt::format(" 1@{}", has_etf ? etf_queue : queue);
    }
    text += fmt::format(" \\\n    base-time {} \\\n", deployment.base_time_of(list));
    for (const GateEntry& entry : list.entries) {
        // tc reads the mask as hexadecimal, and the interval as octal if it starts with 0.
        text += fmt::format("    sched-entry S {:02x} {} \\\n", entry.open_gates, entry.interval);
    }
    const Ticks delta = offload ? launch_delta : txtime_offset(deployment, list.link, options);
    if (has_etf) {
        text += fmt::format("    flags 0x1 txtime-delay {} \\\n", delta + time_to_reach_etf);
    }
    // An offloaded list runs on the card's own clock, and the kernel refuses any other.
    text += offload && !has_etf ? "    flags 0x2" : "    clockid CLOCK_TAI";
    const std::string if_refused = fmt::format(" ||\n    refused {} {} {} {}\n", interface, list.classes,
                                               shell_word(link), least_speed(list));
    text += if_refused;
    if (has_etf) {
        text += fmt::format(
            "tc qdisc replace dev {} parent 100:{} etf clockid CLOCK_TAI delta {} \\\n    {}{}", interface,
            etf_queue + 1, delta, offload ? "offload skip_sock_check" : "skip_sock_check", if_refused);
    }
    return text;
}

}  // namespace

/// taprio drops a frame unless its SO_TXTIME lies strictly inside a window, with room for the frame. Software
/// etf sends a frame from `delta` before its SO_TXTIME on, and drops it after that. So its frames carry the
/// last time that is allowed, and `delta` reaches back to the planned one.
Ticks txtime_offset(const Deployment& deployment, LinkId link, const TaprioOptions& options) {
    return uses_etf(deployment, link, options) && !is_offloaded(deployment, link, options)
               ? deployment.slack - 1
               : 1;
}

std::vector<Document> taprio_documents(const Deployment& deployment, const TaprioOptions& options) {
    const Network& network = deployment.network();
    std::vector<Document> documents;
    for (const Device& device : devices_of(network)) {
        if (device.ports.empty()) {
            continue;
        }
        std::string commands;
        std::vector<std::string> gated;
        for (const LinkId link : device.ports) {
            if (deployment.gates[link].classes > 1) {
                gated.push_back(deployment.interfaces.near[link]);
            }
            try {
                commands += commands_for(deployment, deployment.gates[link], options);
            } catch (const InputError& error) {
                throw InputError(
                    fmt::format("link {}: {}", printable(network.link_name(link)), error.what()));
            }
        }
        documents.push_back(
            {device.file_stem + ".sh", taprio_script(network.nodes()[device.node], gated, commands), true});
    }
    return documents;
}

}  // namespace nowait
