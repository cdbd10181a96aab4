#include "solver/export.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/devices/advice.hpp"
#include "core/devices/linux_forwarding.hpp"
#include "core/devices/tables.hpp"
#include "core/devices/tsnkit_export.hpp"
#include "core/devices/yang.hpp"
#include "core/formats/explanation.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/text/quantity.hpp"
#include "core/text/suggestion.hpp"
#include "core/verify/verify.hpp"

namespace nowait {
namespace {

constexpr auto export_option_rows = std::to_array<ExportOption>(
    {{"max-entries", "N",
      "Close the smallest gaps until each list fits. Default: 30 for taprio, else no limit. A limit "
      "in the topology holds as well."},
     {"class", "C",
      "The traffic class of streams without a priority. Default: 7, or the highest that a port has."},
     {"slack", "NS",
      "Keep each window open this long after its frame. Default: 30 us for software taprio, 1 us with "
      "--offload and for YANG, 0 for tsnkit."},
     {"guard-band", "NS", "Close the other gates this long before each window. Default: 0."},
     {"min-interval", "NS", "The shortest interval of a list. taprio has at least the time of 60 B."},
     {"gate-clock", "NS", "Round each window outwards to a multiple of this step."},
     {"all-open", "", "The paper's form: leave every gate open all the time."},
     {"base-time", "NS", "The time on the network's clock of the schedule's time 0. Default: 0."},
     {"interfaces", "FILE", "A table with the columns link and interface, for real names."},
     {"addresses", "FILE", "A table with the columns stream, address and vlan, for your own addresses."},
     {"offload", "", "taprio: let the hardware keep the times."},
     {"txtime", "", "taprio: talkers use txtime-assist and etf, and pass SO_TXTIME."},
     {"edit-config", "",
      "YANG: write an edit, which replaces the lists and leaves out the device's supported-* "
      "values."}});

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

/// Gates in hardware open on time, so their slack need only cover the clocks' error.
constexpr Ticks hardware_slack = 1000;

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
    refuse_if(request.format == "tsnkit", "addresses", "the simulator's frames have no addresses");
    refuse_if(request.format == "tsnkit" && request.base_time != 0, "base-time", "the simulator starts at 0");
    refuse_if(request.gates.all_open, "txtime",
              "the kernel drops frames at the end of the one entry that --all-open leaves");
    constexpr Ticks second = 1'000'000'000;
    refuse_if(request.gates.slack < 2 || request.gates.slack > second, "txtime",
              "SO_TXTIME must lie strictly inside a window, which takes a --slack from 2 ns to 1 s");
}

Deployment deployment_of(const Traffic& traffic, const ExportRequest& request, const Warn& warn) {
    const Network& network = traffic.network();
    const auto file = [&](const std::string& path) { return read_text(path, warn, request.charset); };
    return {traffic,
            derive_gate_lists(traffic, request.gates),
            pair_interfaces(network, request.interfaces.empty()
                                         ? default_interfaces(network)
                                         : read_interfaces(file(request.interfaces), network)),
            request.addresses.empty() ? default_addresses(traffic)
                                      : read_addresses(file(request.addresses), traffic),
            request.base_time,
            request.gates.slack};
}

std::vector<Document> documents_for(const Deployment& deployment, const ExportRequest& request) {
    std::vector<Document> documents;
    if (request.format == "taprio") {
        documents = taprio_documents(deployment, request.taprio);
        std::ranges::move(linux_forwarding_documents(deployment), std::back_inserter(documents));
        documents.push_back(transmissions_document(deployment));
    } else if (request.format == "tsnkit") {
        documents = tsnkit_documents(deployment);
    } else {
        documents = yang_documents(deployment, {request.format == "yang-json", request.edit_config});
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
        return {};
    }
    std::vector<std::string> warnings = gate_warnings(deployment);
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

/// The links that leave the least to other traffic, and what they would leave without slack.
Table share_table(const Deployment& deployment, GateOptions options) {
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
    std::vector<GateList> without_slack;
    if (options.slack > 0) {
        table.header.emplace_back("without slack");
        options.slack = 0;
        without_slack = derive_gate_lists(deployment.traffic, options);
    }
    for (const auto& [share, link] : std::span(shares).first(std::min(most_shown, shares.size()))) {
        const GateList& list = deployment.gates[link];
        table.rows.push_back({deployment.network().link_name(link), std::to_string(list.cycle),
                              std::to_string(list.entries.size()), percent(usable(list), list.cycle)});
        if (!without_slack.empty()) {
            table.rows.back().push_back(percent(usable(without_slack[link]), without_slack[link].cycle));
        }
    }
    return table;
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
                          .interfaces = text("interfaces"),
                          .addresses = text("addresses")};
    const bool is_taprio = request.format == "taprio";
    const bool is_device = request.format != "tsnkit";
    const Ticks device_slack = is_taprio && !request.taprio.offload ? software_slack : hardware_slack;
    request.gates = {.guard_band = time("guard-band", 0, 0),
                     .slack = time("slack", 0, is_device ? device_slack : 0),
                     .min_interval = time("min-interval", 1, 1),
                     .gate_clock = time("gate-clock", 1, 1),
                     .max_entries = number_in(arguments, "max-entries", Quantity::count, 1, UINT32_MAX),
                     .all_open = arguments.contains("all-open"),
                     .starts_with_window = is_taprio};
    if (is_taprio) {
        request.gates.min_interval_bytes = taprio_min_interval_bytes;
        request.gates.max_entries = request.gates.max_entries.value_or(taprio_default_entries);
    }
    request.traffic.is_on_ethernet = is_device;
    if (const auto traffic_class = number_in(arguments, "class", Quantity::count, 0, 7)) {
        request.traffic.default_class = static_cast<int>(*traffic_class);
    }
    // A taprio list starts up to a cycle later.
    const Ticks latest_base_time = unbounded - (is_taprio ? INT32_MAX : 0);
    request.base_time = number_in(arguments, "base-time", Quantity::time, 0, latest_base_time).value_or(0);
    refuse_foreign_options(arguments, request);
    return request;
}

Exported export_schedule(const Problem& problem, const Schedule& schedule, const ExportRequest& request,
                         const Warn& warn) {
    const Traffic traffic(problem, schedule, request.traffic);
    const Deployment deployment = deployment_of(traffic, request, warn);
    return {documents_for(deployment, request), warnings_for(deployment, request),
            share_table(deployment, request.gates)};
}

}  // namespace nowait
