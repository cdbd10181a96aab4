#include "solver/export.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/devices/advice.hpp"
#include "core/devices/inet/files.hpp"
#include "core/devices/linux_forwarding.hpp"
#include "core/devices/tables.hpp"
#include "core/devices/tsnkit_export.hpp"
#include "core/formats/explanation.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/text/quantity.hpp"
#include "core/text/suggestion.hpp"
#include "core/verify/verify.hpp"

namespace nowait {
namespace {

constexpr auto export_option_rows = std::to_array<ExportOption>(
    {{"device", "NAME",
      "Keep the limits of this Linux driver on all nodes that the topology gives no device: sja1105, felix, "
      "enetc, igc, stmmac, lan966x or am65-cpsw. With taprio it implies --offload.",
      device_names},
     {"max-entries", "N",
      "Close gaps until each list fits. Default: 30 for taprio, else no limit. The limits of the topology "
      "and of a device hold as well."},
     {"class", "C",
      "The priority and traffic class of streams that state none. Default: 7, each port's highest."},
     {"slack", "NS",
      "Keep each window open this long after its frame. Default: 30 us for software taprio; 1 us for "
      "gates in hardware, or 0 with --clock-error; 0 for simulators."},
     {"guard-band", "NS", "Close the other gates this long before each window. Default: 0."},
     {"min-interval", "NS", "The shortest interval of a list. taprio has at least the time of 60 B."},
     {"gate-clock", "NS", "Round each window outwards to a multiple of this step."},
     {"all-open", "", "The paper's form: leave every gate open all the time."},
     {"base-time", "NS", "The time on the network's clock of the schedule's time 0. Default: 0."},
     {"interfaces", "FILE", "A table with the columns link and interface, for real names."},
     {"addresses", "FILE", "A table with the columns stream, address and vlan, for your own addresses."},
     {"offload", "", "taprio: let the hardware keep the times."},
     {"txtime", "", "taprio: talkers use txtime-assist and etf, and pass SO_TXTIME."},
     {"yang-revision", "YEAR", "YANG: write for the modules of 2018, 2020 or 2023. Default: 2023."},
     {"edit-config", "",
      "YANG: write an edit, which replaces the lists and leaves out the device's supported-* "
      "values."},
     {"partial", "", "Accept a schedule that leaves streams out, and export the others."}});

std::optional<std::int64_t> number_in(const ExportArguments& arguments, std::string_view option,
                                      Quantity quantity, std::int64_t low, std::int64_t high) {
    const auto given = arguments.find(option);
    if (given == arguments.end()) {
        return std::nullopt;
    }
    try {
        return parse_quantity(given->second, quantity, low, high);
    } catch (const InputError& error) {
        throw InputError(fmt::format("--{}: {}", option, error.what()));
    }
}

bool is_for_devices(const ExportRequest& request) {
    return request.format == "taprio" || request.format.starts_with("yang");
}

/// Does the kernel open the gates for some scheduled frame?
bool has_software_gates(const Traffic& traffic, const ExportRequest& request) {
    if (request.format != "taprio" || request.taprio.offload) {
        return false;
    }
    for (StreamId s = 0; s < traffic.size(); ++s) {
        for (const Hop& hop : traffic.route(s)) {
            if (traffic.profile_of_port(hop.link) == nullptr) {
                return true;
            }
        }
    }
    return false;
}

/// Gates in hardware open on time, so their slack need only cover a clock error that the user has not stated.
Ticks default_slack(const Traffic& traffic, const ExportRequest& request) {
    constexpr Ticks hardware_slack = 1000;
    if (has_software_gates(traffic, request)) {
        return software_slack;
    }
    const bool needs_slack = traffic.problem().rules().clock_error == 0 || request.taprio.txtime;
    return is_for_devices(request) && needs_slack ? hardware_slack : 0;
}

void refuse_foreign_options(const ExportArguments& arguments, const ExportRequest& request) {
    const auto refuse_if = [&](bool is_foreign, std::string_view option, std::string_view cause) {
        if (is_foreign && arguments.contains(option)) {
            throw InputError(
                fmt::format("--format {} cannot honour --{}: {}", request.format, option, cause));
        }
    };
    for (const std::string_view option : {"offload", "txtime"}) {
        refuse_if(request.format != "taprio", option, "it chooses a mode of Linux's taprio");
    }
    refuse_if(!request.format.starts_with("yang"), "edit-config", "it chooses a form of the YANG documents");
    refuse_if(request.format == "tsnkit", "device", "the simulator's lists all start at 0");
    refuse_if(!request.format.starts_with("yang"), "yang-revision", "it chooses the YANG modules");
    refuse_if(request.format == "tsnkit", "addresses", "the simulator's frames have no addresses");
    refuse_if(!is_for_devices(request) && request.base_time != 0, "base-time", "the simulator starts at 0");
    refuse_if(request.gates.all_open, "txtime",
              "the kernel drops frames at the end of the one entry that --all-open leaves");
    constexpr Ticks second = 1'000'000'000;
    refuse_if(request.slack && (*request.slack < 2 || *request.slack > second), "txtime",
              "SO_TXTIME must lie strictly inside a window, which takes a --slack from 2 ns to 1 s");
}

/// With --txtime, a talker's card must keep launch times.
void check_launch_times(const Traffic& traffic) {
    const Network& network = traffic.network();
    for (StreamId s = 0; s < traffic.size(); ++s) {
        const NodeId talker = traffic.talker(s);
        const DeviceProfile* const profile = traffic.profile(talker);
        if (profile != nullptr && !profile->launch_queue && !network.is_switch(talker)) {
            throw InputError(fmt::format(
                "node {}: {} keeps no launch times; leave --txtime out, or name the talker's own card in the "
                "topology's column device",
                quote(network.nodes()[talker]), profile->name));
        }
    }
}

/// The times and routes of these streams, numbered in this order.
Schedule schedule_of_part(const Traffic& whole, std::span<const StreamId> streams) {
    std::vector<std::vector<Ticks>> times;
    Routes routes;
    for (const StreamId s : streams) {
        routes.set(static_cast<StreamId>(times.size()), whole.instance().routes()[s]);
        times.emplace_back(whole.schedule().times(s).begin(), whole.schedule().times(s).end());
    }
    Schedule part(times);
    part.set_routes(std::move(routes));
    return part;
}

std::vector<Document> documents_for(const Deployment& deployment, const ExportRequest& request) {
    std::vector<Document> documents;
    if (request.format == "taprio") {
        documents = taprio_documents(deployment, request.taprio);
        std::ranges::move(linux_forwarding_documents(deployment), std::back_inserter(documents));
        documents.push_back(transmissions_document(deployment));
    } else if (request.format == "tsnkit") {
        documents = tsnkit_documents(deployment);
    } else if (request.format == "inet") {
        documents = inet_documents(deployment);
    } else {
        documents = yang_documents(
            deployment, {request.format == "yang-json", request.edit_config, request.yang_revision});
    }
    if (request.format != "tsnkit") {
        documents.push_back(forwarding_document(deployment));
    }
    documents.push_back(injections_document(
        deployment, [&](LinkId link) { return txtime_offset(deployment, link, request.taprio); }));
    documents.push_back(ports_document(deployment));
    return documents;
}

/// A schedule that was made for bare frames may have no room for real ones.
std::optional<std::string> ethernet_warning(const Problem& problem, const Schedule& schedule) {
    if (problem.rules().ethernet) {
        return std::nullopt;
    }
    // Longer frames may also break each row's bounds, and those faults must not crowd out a collision.
    const VerifyOptions options{.max_faults = max_listed_faults + 4 * schedule.rows()};
    for (const Fault& fault : find_faults(problem.under(rules_on_ethernet(problem)), schedule, options)) {
        if (fault.kind == "collision") {
            return fmt::format(
                "once frames have their real preamble, gap and padding, {}; solve and export with --ethernet",
                fault.message);
        }
    }
    return std::nullopt;
}

std::vector<std::string> warnings_for(const Deployment& deployment, const ExportRequest& request) {
    if (request.format == "tsnkit") {
        for (NodeId node = 0; node < deployment.network().nodes().size(); ++node) {
            if (!deployment.network().device(node).empty()) {
                return {"the topology's column device is passed over, as the simulator has no devices"};
            }
        }
        return {};
    }
    if (request.format == "inet") {
        return inet_warnings(deployment);
    }
    std::vector<std::string> warnings = gate_warnings(deployment);
    std::ranges::move(slack_warnings(deployment), std::back_inserter(warnings));
    if (auto warning = ethernet_warning(deployment.traffic.problem(), deployment.traffic.schedule())) {
        warnings.push_back(*std::move(warning));
    }
    const auto is_long = [](const GateList& list) { return list.entries.size() > taprio_default_entries; };
    if (request.format == "taprio" && std::ranges::any_of(deployment.gates, is_long)) {
        warnings.push_back(
            fmt::format("tc 6.1 cuts a list of more than {} entries short and still exits with 0",
                        taprio_default_entries));
    }
    return warnings;
}

/// Those of the nodes at which these links begin. None if there is no slack, or if a device would refuse such
/// lists, which nobody asked for.
std::vector<GateList> lists_without_slack(const Traffic& traffic, GateOptions options,
                                          std::span<const LinkId> links) {
    if (std::exchange(options.slack, 0) == 0) {
        return {};
    }
    std::vector<Device> devices = devices_of(traffic.network());
    std::erase_if(devices, [&](const Device& device) {
        return std::ranges::find_first_of(device.ports, links) == device.ports.end();
    });
    try {
        return derive_gate_lists(traffic, options, devices);
    } catch (const InputError&) {
        return {};
    }
}

/// The links that leave the least to other traffic, and what they would leave without slack.
Table share_table(const Deployment& deployment, const GateOptions& options) {
    constexpr std::size_t most_shown = 20;
    const auto usable = [&](const GateList& list) {
        return room_for_others(list, deployment.network().links()[list.link]).usable;
    };
    std::vector<std::pair<double, LinkId>> shares;
    for (const GateList& list : deployment.gates) {
        shares.emplace_back(static_cast<double>(usable(list)) / static_cast<double>(list.cycle), list.link);
    }
    std::ranges::sort(shares);
    Table table{shares.size() > most_shown
                    ? fmt::format("The {} fullest of {} links; ports.csv has all", most_shown, shares.size())
                    : "Links",
                "",
                {"link", "cycle (ns)", "entries", "left to other traffic"}};
    std::vector<LinkId> shown;
    for (const auto& [share, link] : std::span(shares).first(std::min(most_shown, shares.size()))) {
        shown.push_back(link);
    }
    const std::vector<GateList> without_slack = lists_without_slack(deployment.traffic, options, shown);
    if (!without_slack.empty()) {
        table.header.emplace_back("without slack");
    }
    for (const LinkId link : shown) {
        const GateList& list = deployment.gates[link];
        table.rows.push_back({deployment.network().link_name(link), std::to_string(list.cycle),
                              std::to_string(list.entries.size()), percent(usable(list), list.cycle)});
        if (!without_slack.empty()) {
            table.rows.back().push_back(percent(usable(without_slack[link]), without_slack[link].cycle));
        }
    }
    return table;
}

/// Every stream of the traffic must have rows.
Exported export_traffic(const Traffic& traffic, Interfaces interfaces, std::vector<StreamAddress> addresses,
                        const ExportRequest& request) {
    if (request.taprio.txtime) {
        check_launch_times(traffic);
    }
    GateOptions gates = request.gates;
    gates.slack = request.slack ? *request.slack : default_slack(traffic, request);
    const Deployment deployment{traffic,
                                derive_gate_lists(traffic, gates),
                                std::move(interfaces),
                                std::move(addresses),
                                request.base_time,
                                gates.slack};
    return {documents_for(deployment, request), warnings_for(deployment, request),
            share_table(deployment, gates)};
}

}  // namespace

std::span<const ExportOption> export_options() {
    return export_option_rows;
}

ExportRequest export_request(std::string_view format, const ExportArguments& arguments) {
    if (std::ranges::find(export_formats, format) == export_formats.end()) {
        throw InputError(unknown_choice("format", format, export_formats));
    }
    const auto text = [&](std::string_view option) {
        return arguments.contains(option) ? arguments.find(option)->second : "";
    };
    const auto time = [&](std::string_view option, Ticks least, Ticks otherwise) {
        return number_in(arguments, option, Quantity::time, least, limits::delay).value_or(otherwise);
    };
    ExportRequest request{.format = std::string(format),
                          .taprio = {arguments.contains("offload"), arguments.contains("txtime")},
                          .edit_config = arguments.contains("edit-config"),
                          .is_partial = arguments.contains("partial"),
                          .interfaces = text("interfaces"),
                          .addresses = text("addresses")};
    const bool is_taprio = request.format == "taprio";
    request.slack = number_in(arguments, "slack", Quantity::time, 0, limits::delay);
    request.gates = {.guard_band = time("guard-band", 0, 0),
                     .min_interval = time("min-interval", 1, 1),
                     .gate_clock = time("gate-clock", 1, 1),
                     .max_entries = number_in(arguments, "max-entries", Quantity::count, 1, UINT32_MAX),
                     .all_open = arguments.contains("all-open"),
                     .starts_with_window = is_taprio};
    if (is_taprio) {
        request.gates.min_interval_bytes = taprio_min_interval_bytes;
        request.gates.max_entries = request.gates.max_entries.value_or(taprio_default_entries);
    }
    request.traffic.is_on_ethernet = is_for_devices(request);
    request.traffic.has_devices = request.format != "tsnkit";
    if (arguments.contains("device")) {
        request.traffic.device = &find_device(text("device"));
        request.taprio.offload = is_taprio;
    }
    if (arguments.contains("yang-revision")) {
        request.yang_revision = yang_revision_named(text("yang-revision"));
    }
    if (const auto traffic_class = number_in(arguments, "class", Quantity::count, 0, 7)) {
        request.traffic.default_class = static_cast<int>(*traffic_class);
    }
    // A list that starts with a window starts up to a cycle later.
    const Ticks latest_base_time = unbounded - INT32_MAX;
    request.base_time = number_in(arguments, "base-time", Quantity::time, 0, latest_base_time).value_or(0);
    refuse_foreign_options(arguments, request);
    return request;
}

Exported export_schedule(const Problem& problem, const Schedule& schedule, const ExportRequest& request,
                         const Warn& warn) {
    const Traffic whole(problem, schedule, request.traffic);
    const Network& network = whole.network();
    const auto file = [&](const std::string& path) { return read_text(path, warn, request.charset); };
    Interfaces interfaces = pair_interfaces(
        network, request.interfaces.empty() ? default_interfaces(network)
                                            : read_interfaces(file(request.interfaces), network));
    std::vector<StreamAddress> addresses =
        request.addresses.empty() ? default_addresses(whole) : read_addresses(file(request.addresses), whole);
    if (schedule.is_complete()) {
        return export_traffic(whole, std::move(interfaces), std::move(addresses), request);
    }
    // A stream has the same address whichever others are left out.
    std::vector<StreamId> placed;
    std::vector<StreamAddress> own_addresses;
    for (StreamId s = 0; s < whole.size(); ++s) {
        if (!schedule.times(s).empty()) {
            placed.push_back(s);
            own_addresses.push_back(addresses[s]);
        }
    }
    if (placed.empty()) {
        throw InputError("the schedule has no stream to export");
    }
    const Schedule part = schedule_of_part(whole, placed);
    return export_traffic(Traffic(problem.part(placed), part, request.traffic), std::move(interfaces),
                          std::move(own_addresses), request);
}

}  // namespace nowait
