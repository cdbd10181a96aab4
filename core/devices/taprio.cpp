#include "core/devices/taprio.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/error.hpp"

namespace nowait {
namespace {

std::string shell_word(std::string_view text) {
    if (std::ranges::all_of(
            text, [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '.' || c == '-'; })) {
        return std::string(text);
    }
    std::string word = "'";
    for (const char c : text) {
        word += c == '\'' ? std::string("'\\''") : std::string(1, c);
    }
    return word + "'";
}

/// The class of each of the 16 socket priorities: up to 7 its own, as far as the port has classes. Only
/// one priority reaches the scheduled class; that is 7 if it is the port's highest.
int class_of(const GateList& list, int priority) {
    const bool is_highest = list.scheduled_class == list.classes - 1;
    if (priority == (is_highest ? 7 : list.scheduled_class)) {
        return list.scheduled_class;
    }
    const int own = priority > 7 ? 0 : std::min(priority, list.classes - 1);
    if (own != list.scheduled_class || list.classes == 1) {
        return own;
    }
    return own == 0 ? 1 : own - 1;
}

std::string command_for(const Deployment& deployment, const GateList& list) {
    const std::string link = printable(deployment.network().link_name(list.link));
    const std::string& interface = deployment.interfaces[list.link];
    if (list.cycle > INT32_MAX) {
        throw InputError(fmt::format("link {}: its cycle of {} ns exceeds taprio's limit of {} ns", link,
                                     list.cycle, INT32_MAX));
    }
    if (interface.size() > 15 || interface.find_first_of("/: ") != std::string::npos) {
        throw InputError(fmt::format(
            "link {}: {} is no Linux interface name, which has at most 15 bytes and no '/', ':' or space",
            link, quote(interface)));
    }
    std::string text = fmt::format(
        "\n# Link {}\ntc qdisc replace dev {} parent root handle 100: taprio \\\n    num_tc {} \\\n    map",
        link, shell_word(interface), list.classes);
    for (int priority = 0; priority < 16; ++priority) {
        text += fmt::format(" {}", class_of(list, priority));
    }
    text += " \\\n    queues";
    for (int queue = 0; queue < list.classes; ++queue) {
        text += fmt::format(" 1@{}", queue);
    }
    text += fmt::format(" \\\n    base-time {} \\\n", deployment.base_time);
    for (const GateEntry& entry : list.entries) {
        // tc reads the mask as hexadecimal, and the interval as octal if it starts with 0.
        text += fmt::format("    sched-entry S {:02x} {} \\\n", entry.open_gates, entry.interval);
    }
    return text + "    clockid CLOCK_TAI\n";
}

}  // namespace

std::vector<Document> taprio_documents(const Deployment& deployment) {
    std::vector<Document> documents;
    for (const Device& device : devices_of(deployment.network())) {
        std::string text =
            fmt::format("#!/bin/sh\n# Gate control lists of node {}, written by nowait.\nset -e\n",
                        printable(deployment.network().nodes()[device.node]));
        for (const LinkId link : device.ports) {
            text += command_for(deployment, deployment.gates[link]);
        }
        documents.push_back({device.file_stem + ".sh", std::move(text), true});
    }
    return documents;
}

}  // namespace nowait
