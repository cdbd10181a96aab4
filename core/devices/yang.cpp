#include "core/devices/yang.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/model/error.hpp"
#include "core/text/json.hpp"
#include "core/text/markup.hpp"

namespace nowait {
namespace {

constexpr Ticks second = 1'000'000'000;
constexpr Ticks largest_field = UINT32_MAX;

Json rational_seconds(Ticks nanoseconds) {
    const Ticks common = std::gcd(nanoseconds, second);
    return Json::Object{{"numerator", nanoseconds / common}, {"denominator", second / common}};
}

Json gate_parameters(const Deployment& deployment, const GateList& list, const YangOptions& options) {
    const auto refuse = [&](std::string_view cause) {
        throw InputError(fmt::format("link {}: the YANG model cannot hold its cycle of {} ns: {}",
                                     printable(deployment.network().link_name(list.link)), list.cycle,
                                     cause));
    };
    if (list.cycle / std::gcd(list.cycle, second) > largest_field || list.cycle / largest_field > 1'000'000) {
        refuse("the cycle is a fraction of seconds with 32-bit parts");
    }
    Json::Array entries;
    Ticks longest = 0;
    for (const GateEntry& entry : list.entries) {
        // An interval beyond 32 bits is written as several equal ones.
        Ticks left = entry.interval;
        for (Ticks parts = ceil_div(left, largest_field); parts > 0; left -= left / parts--) {
            longest = std::max(longest, left / parts);
            entries.emplace_back(Json::Object{{"index", entries.size()},
                                              {"operation-name", "ieee802-dot1q-sched:set-gate-states"},
                                              {"time-interval-value", left / parts},
                                              {"gate-states-value", entry.open_gates}});
        }
    }
    const std::size_t length = entries.size();
    if (length > list.max_entries.value_or(length)) {
        refuse(fmt::format("with 32-bit intervals it takes {} entries", length));
    }
    Json table = Json::Object{{"gate-enabled", true}, {"admin-gate-states", 255}};
    Json control_list = Json::Object{};
    control_list.add("gate-control-entry", std::move(entries));
    table.add("admin-control-list", std::move(control_list));
    table.add("admin-cycle-time", rational_seconds(list.cycle));
    // RFC 7951 writes a 64-bit number as a string.
    table.add("admin-base-time",
              Json::Object{{"seconds", std::to_string(deployment.base_time_of(list) / second)},
                           {"nanoseconds", deployment.base_time_of(list) % second}});
    table.add("config-change", true);
    if (!options.edit_config) {  // The least that a device must support.
        table.add("supported-list-max", list.max_entries.value_or(length));
        table.add("supported-cycle-max", rational_seconds(list.cycle));
        table.add("supported-interval-max", longest);
    }
    return table;
}

Json wrapped(std::string key, Json value) {
    Json object = Json::Object{};
    object.add(std::move(key), std::move(value));
    return object;
}

/// The standard's default table gives priorities 0 and 1 each other's class, so the gates need their own.
Json traffic_classes(const GateList& list) {
    Json table = Json::Object{{"number-of-traffic-classes", list.classes}};
    for (std::size_t priority = 0; priority < list.class_of.size(); ++priority) {
        table.add(fmt::format("priority{}", priority), list.class_of.at(priority));
    }
    return wrapped("traffic-class-table", std::move(table));
}

std::string namespace_of(std::string_view module) {
    return fmt::format(
        "{}{}",
        module.starts_with("ieee") ? "urn:ieee:std:802.1Q:yang:" : "urn:ietf:params:xml:ns:yang:", module);
}

/// Writes an RFC 7951 member as XML, so that both forms come from one tree.
void append_xml(std::string& xml, std::string_view key, const Json& json, std::size_t depth,
                const YangOptions& options) {
    if (const auto* items = std::get_if<Json::Array>(&json.value())) {
        for (const Json& item : *items) {
            append_xml(xml, key, item, depth, options);
        }
        return;
    }
    const std::size_t colon = key.find(':');
    const std::string_view name = key.substr(colon + 1);
    xml.append(2 * depth, ' ').append("<").append(name);
    if (colon != std::string_view::npos) {
        xml += fmt::format(" xmlns=\"{}\"", namespace_of(key.substr(0, colon)));
    }
    // The two identities that occur are prefixed with their modules' names.
    for (const auto& [element, module] : {std::pair("interfaces", "iana-if-type"),
                                          std::pair("gate-parameter-table", "ieee802-dot1q-sched")}) {
        xml += name == element ? fmt::format(" xmlns:{}=\"{}\"", module, namespace_of(module)) : "";
    }
    if (options.edit_config && name == "admin-control-list") {  // A merge would keep a longer list's tail.
        xml += R"( xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0" nc:operation="replace")";
    }
    xml += '>';
    if (const auto* members = std::get_if<Json::Object>(&json.value())) {
        xml += '\n';
        for (const Json::Member& member : *members) {
            append_xml(xml, member.key, member.value, depth + 1, options);
        }
        xml.append(2 * depth, ' ');
    } else if (const auto* number = std::get_if<std::int64_t>(&json.value())) {
        xml += std::to_string(*number);
    } else {
        const auto* text = std::get_if<std::string>(&json.value());
        xml += text != nullptr ? escape_markup(*text) : json.dump();
    }
    xml.append("</").append(name).append(">\n");
}

}  // namespace

std::vector<Document> yang_documents(const Deployment& deployment, const YangOptions& options) {
    const Network& network = deployment.network();
    std::vector<Document> documents;
    for (const Device& device : devices_of(network)) {
        if (!network.is_switch(device.node) || device.ports.empty()) {
            continue;
        }
        Json::Array interfaces;
        for (const LinkId link : device.ports) {
            Json& interface =
                interfaces.emplace_back(Json::Object{{"name", deployment.interfaces.near[link]},
                                                     {"description", printable(network.link_name(link))},
                                                     {"type", "iana-if-type:ethernetCsmacd"}});
            Json port = wrapped("traffic-class", traffic_classes(deployment.gates[link]));
            port.add("ieee802-dot1q-sched-bridge:gate-parameter-table",
                     gate_parameters(deployment, deployment.gates[link], options));
            interface.add("ieee802-dot1q-bridge:bridge-port", std::move(port));
        }
        Json content = wrapped("interface", std::move(interfaces));
        const std::string root = "ietf-interfaces:interfaces";
        if (options.json) {
            documents.push_back(
                {device.file_stem + ".json", wrapped(root, std::move(content)).dump(2) + "\n"});
        } else {
            append_xml(documents.emplace_back(Document{device.file_stem + ".xml", ""}).text, root, content, 0,
                       options);
        }
    }
    return documents;
}

}  // namespace nowait
