#include "core/devices/yang.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/model/error.hpp"
#include "core/text/json.hpp"
#include "core/text/markup.hpp"
#include "core/text/suggestion.hpp"

namespace nowait {
namespace {

constexpr Ticks second = 1'000'000'000;
constexpr Ticks largest_field = UINT32_MAX;

Json rational_seconds(Ticks nanoseconds) {
    const Ticks common = std::gcd(nanoseconds, second);
    return Json::Object{{"numerator", nanoseconds / common}, {"denominator", second / common}};
}

Json wrapped(std::string key, Json value) {
    Json object = Json::Object{};
    object.add(std::move(key), std::move(value));
    return object;
}

/// The list's entries, with each interval beyond 32 bits as several equal ones.
std::vector<GateEntry> entries_in_32_bits(const Network& network, const GateList& list) {
    const auto refuse = [&](std::string_view cause) {
        throw InputError(fmt::format("link {}: the YANG model cannot hold its cycle of {} ns: {}",
                                     printable(network.link_name(list.link)), list.cycle, cause));
    };
    if (list.cycle / std::gcd(list.cycle, second) > largest_field || list.cycle / largest_field > 1'000'000) {
        refuse("the cycle is a fraction of seconds with 32-bit parts");
    }
    std::vector<GateEntry> entries;
    for (const GateEntry& entry : list.entries) {
        Ticks left = entry.interval;
        for (Ticks parts = ceil_div(left, largest_field); parts > 0; left -= left / parts--) {
            entries.push_back({entry.open_gates, left / parts});
        }
    }
    if (entries.size() > list.max_entries.value_or(SIZE_MAX)) {
        refuse(fmt::format("with 32-bit intervals it takes {} entries", entries.size()));
    }
    return entries;
}

/// The `gate-parameters` of 2018. RFC 7951 writes 64-bit numbers, such as those of a time, as strings.
Json gate_parameters(const Deployment& deployment, const GateList& list) {
    Json::Array entries;
    for (const GateEntry& entry : entries_in_32_bits(deployment.network(), list)) {
        // The module compares the operation with a text that has no prefix.
        entries.emplace_back(
            Json::Object{{"index", entries.size()},
                         {"operation-name", "set-gate-states"},
                         {"sgs-params", Json::Object{{"gate-states-value", entry.open_gates},
                                                     {"time-interval-value", entry.interval}}}});
    }
    const Ticks base_time = deployment.base_time_of(list);
    Json table = Json::Object{
        {"gate-enabled", true}, {"admin-gate-states", 255}, {"admin-control-list-length", entries.size()}};
    table.add("admin-control-list", std::move(entries));
    table.add("admin-cycle-time", rational_seconds(list.cycle));
    table.add("admin-base-time", Json::Object{{"seconds", std::to_string(base_time / second)},
                                              {"fractional-seconds", std::to_string(base_time % second)}});
    table.add("config-change", true);
    return table;
}

/// The `gate-parameter-table` of 2020 and 2023.
Json gate_parameter_table(const Deployment& deployment, const GateList& list, const YangOptions& options) {
    Json::Array entries;
    Ticks longest = 0;
    for (const GateEntry& entry : entries_in_32_bits(deployment.network(), list)) {
        longest = std::max(longest, entry.interval);
        entries.emplace_back(Json::Object{{"index", entries.size()},
                                          {"operation-name", "ieee802-dot1q-sched:set-gate-states"},
                                          {"time-interval-value", entry.interval},
                                          {"gate-states-value", entry.open_gates}});
    }
    const std::size_t length = entries.size();
    const Ticks base_time = deployment.base_time_of(list);
    Json table = Json::Object{{"gate-enabled", true}, {"admin-gate-states", 255}};
    table.add("admin-control-list", wrapped("gate-control-entry", std::move(entries)));
    table.add("admin-cycle-time", rational_seconds(list.cycle));
    table.add("admin-base-time", Json::Object{{"seconds", std::to_string(base_time / second)},
                                              {"nanoseconds", base_time % second}});
    table.add("config-change", true);
    if (!options.edit_config) {  // The least that a device must support.
        table.add("supported-list-max", list.max_entries.value_or(length));
        table.add("supported-cycle-max", rational_seconds(list.cycle));
        table.add("supported-interval-max", longest);
    }
    return table;
}

// The standard's default table gives priorities 0 and 1 each other's class, so the gates need their own.
// Each revision spells it in another way.

Json traffic_classes_of_2018(const GateList& list) {
    Json::Array rows;
    for (const int own : list.class_of) {
        Json::Array classes;
        classes.emplace_back(Json::Object{{"num-traffic-class", list.classes}, {"traffic-class", own}});
        Json row = wrapped("priority", rows.size());
        row.add("available-traffic-class", std::move(classes));
        rows.push_back(std::move(row));
    }
    return wrapped("traffic-class", wrapped("traffic-class-map", std::move(rows)));
}

Json traffic_classes_of_2020(const GateList& list) {
    Json::Array rows;
    for (int own = 0; own < list.classes; ++own) {
        Json::Array priorities;
        for (std::size_t priority = 0; priority < list.class_of.size(); ++priority) {
            if (list.class_of.at(priority) == own) {
                priorities.emplace_back(Json::Object{{"index", priorities.size()}, {"priority", priority}});
            }
        }
        Json& row = rows.emplace_back(wrapped("traffic-class", own));
        if (!priorities.empty()) {
            row.add("priority", std::move(priorities));
        }
    }
    return wrapped("traffic-class-v2", wrapped("traffic-class-table", std::move(rows)));
}

Json traffic_classes_of_2023(const GateList& list) {
    Json table = Json::Object{{"number-of-traffic-classes", list.classes}};
    for (std::size_t priority = 0; priority < list.class_of.size(); ++priority) {
        table.add(fmt::format("priority{}", priority), list.class_of.at(priority));
    }
    return wrapped("traffic-class", wrapped("traffic-class-table", std::move(table)));
}

Json interface_for(const Deployment& deployment, LinkId link, const YangOptions& options) {
    const GateList& list = deployment.gates[link];
    const std::string bridge_port = "ieee802-dot1q-bridge:bridge-port";
    Json interface = Json::Object{{"name", deployment.interfaces.near[link]},
                                  {"description", printable(deployment.network().link_name(link))},
                                  {"type", "iana-if-type:ethernetCsmacd"}};
    if (options.revision == YangRevision::of_2018) {
        interface.add(bridge_port, traffic_classes_of_2018(list));
        interface.add("ieee802-dot1q-sched:gate-parameters", gate_parameters(deployment, list));
        return interface;
    }
    const bool is_2020 = options.revision == YangRevision::of_2020;
    Json port = is_2020 ? traffic_classes_of_2020(list) : traffic_classes_of_2023(list);
    port.add(is_2020 ? "ieee802-dot1q-sched:gate-parameter-table"
                     : "ieee802-dot1q-sched-bridge:gate-parameter-table",
             gate_parameter_table(deployment, list, options));
    interface.add(bridge_port, std::move(port));
    return interface;
}

/// Is this the container of a list whose old entries a merge would keep?
bool must_be_replaced(std::string_view name, YangRevision revision) {
    if (revision == YangRevision::of_2018) {
        return name == "gate-parameters";
    }
    return name == "admin-control-list" || name == "traffic-class-v2";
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
    if (options.edit_config && must_be_replaced(name, options.revision)) {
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

YangRevision yang_revision_named(std::string_view year) {
    constexpr std::array<std::string_view, 3> years{"2018", "2020", "2023"};
    const auto* const found = std::ranges::find(years, year);
    if (found == years.end()) {
        throw InputError(unknown_choice("YANG revision", year, years));
    }
    return static_cast<YangRevision>(found - years.begin());
}

std::vector<Document> yang_documents(const Deployment& deployment, const YangOptions& options) {
    const Network& network = deployment.network();
    std::vector<Document> documents;
    for (const Device& device : devices_of(network)) {
        if (!network.is_switch(device.node) || device.ports.empty()) {
            continue;
        }
        Json::Array interfaces;
        for (const LinkId link : device.ports) {
            interfaces.push_back(interface_for(deployment, link, options));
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
