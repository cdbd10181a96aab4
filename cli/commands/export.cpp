#include "solver/export.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "cli/instance_options.hpp"
#include "cli/progress.hpp"
#include "core/formats/explanation.hpp"
#include "core/model/error.hpp"

namespace nowait::cli {
namespace {

Options own_export_options() {
    Options options{{"format",
                     "F",
                     "tsnkit, yang-xml, yang-json, taprio or inet. Required.",
                     {export_formats.begin(), export_formats.end()}},
                    {"out", "DIR", "Required."}};
    for (const ExportOption& option : export_options()) {
        options.push_back({option.name, option.value_name, std::string(option.help)});
        if (option.choices != nullptr) {
            options.back().choices.assign(option.choices().begin(), option.choices().end());
        }
    }
    return options;
}

ExportRequest request_from(const Arguments& arguments) {
    ExportArguments given;
    for (const ExportOption& option : export_options()) {
        if (arguments.has(option.name)) {
            given.emplace(option.name, arguments.text(option.name));
        }
    }
    return export_request(arguments.required("format"), given);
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
        if (std::ranges::all_of(stated.faults, [](const Fault& fault) { return fault.kind == "missing"; })) {
            fmt::print(stderr, "--partial exports the streams that it has\n");
        }
        return Exit::no;
    }
    const auto [documents, warnings, shares] = export_schedule(problem, stated.schedule, request, warn);
    for (const Document& document : documents) {
        if (const std::string path = folder + "/" + document.name; access(path.c_str(), F_OK) == 0) {
            protect_inputs(arguments, path);
        }
    }
    write_documents(folder, documents);
    fmt::print("{}wrote {} to {}\n", table_text(shares), count_of(documents.size(), "file"),
               printable(folder));
    if (const std::vector<StreamId> left_out = stated.schedule.unplaced(); !left_out.empty()) {
        fmt::print("left out: {}\n", list_streams(problem, left_out));
    }
    std::fflush(stdout);
    std::ranges::for_each(warnings, warn);
    return Exit::yes;
}

}  // namespace

Command export_command() {
    return {"export",
            "STREAMS SCHEDULE",
            "Write what devices and simulators load",
            "Verifies the schedule, derives a gate control list for every egress port, and writes all files "
            "or none. injections.csv tells the talkers when to send, and ports.csv gives each link's share "
            "left to other traffic. Give the --ethernet, --overhead and --clock-error that the schedule was "
            "solved with. With --guard, each window stays open that much longer.",
            own_export_options() + instance_options() + Options{routes_option()},
            {"nowait export examples/six-car/streams.csv timed.csv --network examples/six-car/topology.csv "
             "--format taprio --class 5 --out gates"},
            run_export};
}

}  // namespace nowait::cli
