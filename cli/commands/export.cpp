#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "cli/instance_options.hpp"
#include "cli/progress.hpp"
#include "core/devices/advice.hpp"
#include "core/devices/gate_lists.hpp"
#include "core/devices/linux_forwarding.hpp"
#include "core/devices/tables.hpp"
#include "core/devices/taprio.hpp"
#include "core/devices/tsnkit_export.hpp"
#include "core/devices/yang.hpp"
#include "core/formats/explanation.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/text/table.hpp"
#include "core/verify/verify.hpp"

namespace nowait::cli {
namespace {

/// Gates in hardware open on time, so their slack need only cover the clocks' error.
constexpr Ticks hardware_slack = 1000;

/// What the options ask for.
struct ExportRequest {
    std::string format;
    TrafficOptions traffic;
    GateOptions gates;
    TaprioOptions taprio;
    Ticks base_time = 0;
};

void refuse_foreign_options(const Arguments& arguments, const ExportRequest& request) {
    const auto refuse_if = [&](bool is_foreign, std::string_view option, std::string_view cause) {
        if (is_foreign && arguments.has(option)) {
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

ExportRequest request_from(const Arguments& arguments) {
    const auto time = [&](std::string_view option, Ticks least, Ticks otherwise) {
        return arguments.number(option, Quantity::time, least, limits::delay).value_or(otherwise);
    };
    ExportRequest request{.format = arguments.required("format"),
                          .taprio = {arguments.has("offload"), arguments.has("txtime")}};
    const bool is_taprio = request.format == "taprio";
    const bool is_device = request.format != "tsnkit";
    const Ticks device_slack = is_taprio && !request.taprio.offload ? software_slack : hardware_slack;
    request.gates = {.guard_band = time("guard-band", 0, 0),
                     .slack = time("slack", 0, is_device ? device_slack : 0),
                     .min_interval = time("min-interval", 1, 1),
                     .gate_clock = time("gate-clock", 1, 1),
                     .max_entries = arguments.number("max-entries", Quantity::count, 1, UINT32_MAX),
                     .all_open = arguments.has("all-open"),
                     .starts_with_window = is_taprio};
    if (is_taprio) {
        request.gates.min_interval_bytes = taprio_min_interval_bytes;
        request.gates.max_entries = request.gates.max_entries.value_or(taprio_default_entries);
    }
    request.traffic.is_on_ethernet = is_device;
    if (const auto traffic_class = arguments.number("class", Quantity::count, 0, 7)) {
        request.traffic.default_class = static_cast<int>(*traffic_class);
    }
    // A taprio list starts up to a cycle later.
    const Ticks latest_base_time = unbounded - (is_taprio ? INT32_MAX : 0);
    request.base_time = arguments.number("base-time", Quantity::time, 0, latest_base_time).value_or(0);
    refuse_foreign_options(arguments, request);
    return request;
}

Deployment deployment_of(const Traffic& traffic, const Arguments& arguments, const ExportRequest& request) {
    const Network& network = traffic.network();
    const auto file = [&](std::string_view option) { return read_text(arguments.text(option), warn); };
    return {
        traffic,
        derive_gate_lists(traffic, request.gates),
        pair_interfaces(network, arguments.has("interfaces") ? read_interfaces(file("interfaces"), network)
                                                             : default_interfaces(network)),
        arguments.has("addresses") ? read_addresses(file("addresses"), traffic) : default_addresses(traffic),
        request.base_time,
        request.gates.slack};
}

std::vector<Document> documents_for(const Deployment& deployment, const Arguments& arguments,
                                    const ExportRequest& request) {
    std::vector<Document> documents;
    if (request.format == "taprio") {
        documents = taprio_documents(deployment, request.taprio);
        std::ranges::move(linux_forwarding_documents(deployment), std::back_inserter(documents));
        documents.push_back(transmissions_document(deployment));
    } else if (request.format == "tsnkit") {
        documents = tsnkit_documents(deployment);
    } else {
        documents = yang_documents(deployment, {request.format == "yang-json", arguments.has("edit-config")});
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

Exit run_export(const Arguments& arguments) {
    const std::string folder = arguments.required("out");
    const ExportRequest request = request_from(arguments);
    const Problem problem = instance_from(arguments).problem();
    if (!problem.is_timed()) {
        throw InputError("the option --network is required");
    }
    const StatedSchedule stated = schedule_from(arguments, problem, read_text(arguments.operands()[1], warn));
    if (!stated.faults.empty()) {
        fmt::print(stderr, "nowait: nothing was written, since {} is ", printable(arguments.operands()[1]));
        print_faults(stderr, stated.faults);
        return Exit::no;
    }
    const Traffic traffic(problem, stated.schedule, request.traffic);
    const Deployment deployment = deployment_of(traffic, arguments, request);
    const std::vector<Document> documents = documents_for(deployment, arguments, request);
    const std::vector<std::string> warnings = warnings_for(deployment, request);
    const Table shares = share_table(deployment, request.gates);
    for (const Document& document : documents) {
        if (const std::string path = folder + "/" + document.name; access(path.c_str(), F_OK) == 0) {
            protect_inputs(arguments, path);
        }
    }
    write_documents(folder, documents);
    fmt::print("{}wrote {} to {}\n", table_text(shares), count_of(documents.size(), "file"),
               printable(folder));
    std::fflush(stdout);
    std::ranges::for_each(warnings, warn);
    return Exit::yes;
}

}  // namespace

Command export_command() {
    return {
        "export",
        "STREAMS SCHEDULE",
        "Write what devices and simulators load",
        "Verifies the schedule, derives a gate control list for every egress port, and writes all files or "
        "none. "
        "injections.csv tells the talkers when to send, and ports.csv gives each link's share left to other "
        "traffic. Give the --ethernet and --overhead that the schedule was solved with.",
        Options{
            {"format",
             "F",
             "tsnkit, yang-xml, yang-json or taprio. Required.",
             {"tsnkit", "yang-xml", "yang-json", "taprio"}},
            {"out", "DIR", "Required."},
            {"max-entries", "N",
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
            {"addresses", "FILE",
             "A table with the columns stream, address and vlan, for your own addresses."},
            {"offload", "", "taprio: let the hardware keep the times."},
            {"txtime", "", "taprio: talkers use txtime-assist and etf, and pass SO_TXTIME."},
            {"edit-config", "",
             "YANG: write an edit, which replaces the lists and leaves out the device's supported-* "
             "values."}} +
            instance_options() + Options{routes_option()},
        {"nowait export examples/six-car/streams.csv timed.csv --network examples/six-car/topology.csv "
         "--format taprio --class 5 --out gates"},
        run_export};
}

}  // namespace nowait::cli
