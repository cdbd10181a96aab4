#include <fmt/core.h>
#include <unistd.h>

#include "cli/instance_options.hpp"
#include "cli/progress.hpp"
#include "core/devices/gate_lists.hpp"
#include "core/devices/taprio.hpp"
#include "core/devices/tsnkit_export.hpp"
#include "core/devices/yang.hpp"
#include "core/formats/explanation.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/text/table.hpp"

#include <algorithm>

namespace nowait::cli {
namespace {

GateOptions gate_options(const Arguments& arguments, std::string_view format) {
    GateOptions options{
        .guard_band = arguments.number("guard-band", Quantity::time, 0, limits::delay).value_or(0),
        .min_interval = arguments.number("min-interval", Quantity::time, 1, limits::delay).value_or(1),
        .max_entries = arguments.number("max-entries", Quantity::count, 1, UINT32_MAX),
        .all_open = arguments.has("all-open")};
    if (const auto traffic_class = arguments.number("class", Quantity::count, 0, 7)) {
        options.scheduled_class = static_cast<int>(*traffic_class);
    }
    if (format == "taprio") {
        options.min_interval_bytes = taprio_min_interval_bytes;
        options.max_entries = options.max_entries.value_or(taprio_default_entries);
    }
    return options;
}

std::vector<Document> documents_for(const Deployment& deployment, const Arguments& arguments,
                                    const GateOptions& gates) {
    const std::string format = arguments.text("format");
    std::vector<Document> documents;
    if (format == "taprio") {
        documents = taprio_documents(deployment);
    } else if (format == "tsnkit") {
        documents = tsnkit_documents(deployment);
    } else {
        documents = yang_documents(deployment,
                                   {format == "yang-json", arguments.has("edit-config"), gates.max_entries});
    }
    documents.push_back(injections_document(deployment));
    documents.push_back(ports_document(deployment));
    return documents;
}

/// The links that leave the least to other traffic.
Table share_table(const Deployment& deployment) {
    constexpr std::size_t most_shown = 20;
    std::vector<const GateList*> lists(deployment.gates.size());
    std::ranges::transform(deployment.gates, lists.begin(), [](const GateList& list) { return &list; });
    std::ranges::stable_sort(lists, {}, [](const GateList* list) {
        return static_cast<double>(list->time_for_others()) / static_cast<double>(list->cycle);
    });
    Table table{lists.size() > most_shown
                    ? fmt::format("The {} fullest of {} links; ports.csv has all", most_shown, lists.size())
                    : "Links",
                "",
                {"link", "cycle (ns)", "entries", "left to other traffic"}};
    for (const GateList* list : std::span(lists).first(std::min(most_shown, lists.size()))) {
        table.rows.push_back({deployment.network().link_name(list->link), std::to_string(list->cycle),
                              std::to_string(list->entries.size()),
                              percent(list->time_for_others(), list->cycle)});
    }
    return table;
}

Exit run(const Arguments& arguments) {
    const std::string folder = arguments.required("out");
    const GateOptions gates = gate_options(arguments, arguments.required("format"));
    const Ticks base_time = arguments.number("base-time", Quantity::time, 0, unbounded).value_or(0);
    const Instance usual = instance_from(arguments);
    if (!usual.problem().is_timed()) {
        throw InputError("the option --network is required");
    }
    const StatedSchedule stated =
        schedule_from(arguments, usual.problem(), read_text(arguments.operands()[1], warn));
    if (!stated.faults.empty()) {
        fmt::print(stderr, "nowait: nothing was written, since {} is ", printable(arguments.operands()[1]));
        print_faults(stderr, stated.faults);
        return Exit::no;
    }
    const Instance instance = usual.on(stated.schedule.routes());
    const Network& network = instance.problem().timed().network;
    const Deployment deployment{
        instance, stated.schedule, derive_gate_lists(instance, stated.schedule, gates),
        arguments.has("interfaces") ? read_interfaces(read_text(arguments.text("interfaces"), warn), network)
                                    : default_interfaces(network),
        base_time};
    const std::vector<Document> documents = documents_for(deployment, arguments, gates);
    for (const Document& document : documents) {
        if (const std::string path = folder + "/" + document.name; access(path.c_str(), F_OK) == 0) {
            protect_inputs(arguments, path);
        }
    }
    write_documents(folder, documents);
    fmt::print("{}wrote {} to {}\n", table_text(share_table(deployment)), count_of(documents.size(), "file"),
               printable(folder));
    const auto is_long = [](const GateList& list) { return list.entries.size() > taprio_default_entries; };
    if (arguments.text("format") == "taprio" && std::ranges::any_of(deployment.gates, is_long)) {
        fmt::print(
            stderr,
            "nowait: warning: tc 6.1 cuts a list of more than {} entries short and still exits with 0\n",
            taprio_default_entries);
    }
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
        "traffic. Give the --guard and --overhead that the schedule was solved with.",
        Options{
            {"format",
             "F",
             "tsnkit, yang-xml, yang-json or taprio. Required.",
             {"tsnkit", "yang-xml", "yang-json", "taprio"}},
            {"out", "DIR", "Required."},
            {"max-entries", "N",
             "Close the smallest gaps until each list fits. Default: 30 for taprio, else no limit."},
            {"class", "C",
             "The traffic class of scheduled frames. Default: 7, or the highest that a port has."},
            {"guard-band", "NS", "Close the other gates this long before each window. Default: 0."},
            {"min-interval", "NS", "The shortest interval of a list. taprio has at least the time of 60 B."},
            {"all-open", "", "The paper's form: leave every gate open all the time."},
            {"base-time", "NS", "The time on the network's clock at which all lists start. Default: 0."},
            {"interfaces", "FILE", "A table with the columns link and interface, for real names."},
            {"edit-config", "", "YANG: leave out the supported-* values, which belong to the device."}} +
            instance_options() + Options{routes_option()},
        {"nowait export examples/six-car/streams.csv timed.csv --network examples/six-car/topology.csv "
         "--format taprio --out gates"},
        run};
}

}  // namespace nowait::cli
