#include "cli/instance_options.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "cli/progress.hpp"
#include "core/formats/advice.hpp"
#include "core/formats/rule_table.hpp"
#include "core/formats/tsnkit_schedule.hpp"
#include "core/model/error.hpp"
#include "core/text/output_file.hpp"
#include "solver/schedule_file.hpp"

namespace nowait::cli {
namespace {

/// The ROUTE file that TSNKit would have put beside an OFFSET file, if it is there.
std::string routes_beside(std::filesystem::path path) {
    std::string name = path.filename();
    const std::size_t at = name.rfind("OFFSET");
    std::error_code error;
    return at != std::string::npos &&
                   std::filesystem::exists(path.replace_filename(name.replace(at, 6, "ROUTE")), error)
               ? path
               : "";
}

/// The ROUTE file for the schedule at `path`: the one `named`, or else the one beside an OFFSET file.
std::optional<TextFile> routes_of(const TextFile& schedule, const std::string& path, std::string named) {
    if (const std::string beside = routes_beside(path);
        named.empty() && !beside.empty() && is_tsnkit_offsets(schedule)) {
        named = beside;
    }
    return named.empty() ? std::nullopt : std::optional(read_text(named, warn));
}

}  // namespace

Options instance_options() {
    Options options{
        {"network", "TOPOLOGY",
         "The topology of a timed instance, as CSV, a workbook or TSNBench JSON, unless its file holds it."}};
    for (const Rule& rule : rule_table()) {
        options.push_back(
            {rule.name, rule.value_name, std::string(rule.help), {rule.choices.begin(), rule.choices.end()}});
    }
    options.push_back(charset_option());
    return options;
}

Option charset_option() {
    return {
        "charset", "NAME",
        "The encoding of the input files that are not in UTF-8 or UTF-16, such as windows-1251, GBK, Big5, "
        "EUC-KR or Shift_JIS. Default: windows-1252, with a warning."};
}

Option keep_option() {
    return {"keep", "SCHEDULE", "The streams in this schedule keep their times and routes."};
}

Rules rules_from(const Arguments& arguments) {
    Rules rules;
    for (const Rule& rule : rule_table()) {
        try {
            if (arguments.has(rule.name)) {
                rule.parse(arguments.text(rule.name), rules);
            }
        } catch (const InputError& error) {
            throw InputError(fmt::format("--{}: {}", rule.name, error.what()));
        }
    }
    return rules;
}

Instance instance_from(const Arguments& arguments) {
    Instance usual =
        load_instance({arguments.operands()[0], arguments.text("network")}, rules_from(arguments), warn);
    if (!arguments.has("keep")) {
        return usual;
    }
    const TextFile kept = read_text(arguments.text("keep"), warn);
    return Instance(keeping_schedule(usual.problem(), kept, routes_of(kept, arguments.text("keep"), "")));
}

Option routes_option() {
    return {"routes", "FILE",
            "TSNKit's ROUTE file, if the schedule is its OFFSET file. By default the one beside it."};
}

StatedSchedule schedule_from(const Arguments& arguments, const Problem& problem, const TextFile& file) {
    StatedSchedule stated =
        judge_schedule(problem, file, routes_of(file, arguments.operands()[1], arguments.text("routes")),
                       arguments.has("partial"));
    warn_of_routes(arguments, problem, stated.schedule);
    return stated;
}

void warn_of_routes(const Arguments& arguments, const Problem& problem, const Schedule& schedule) {
    if (const auto advice =
            schedule.routes().empty() ? std::nullopt : forwarding_station(problem, schedule.routes())) {
        warn(fmt::format("{}: {}", printable(arguments.text("network", arguments.operands()[0])), *advice));
    }
}

void print_faults(std::FILE* out, const std::vector<Fault>& faults) {
    constexpr std::size_t most_printed = 100;
    fmt::print(out, "invalid: {}{}\n", faults.size() >= max_listed_faults ? "at least " : "",
               count_of(faults.size(), "fault"));
    for (std::size_t i = 0; i < faults.size() && i < most_printed; ++i) {
        fmt::print(out, "  {}: {}\n", faults[i].kind, faults[i].message);
    }
    if (faults.size() > most_printed) {
        fmt::print(out, "  'nowait verify --json' lists up to {}\n", max_listed_faults);
    }
}

Option output_option(std::string help) {
    return {.name = "output", .value = "FILE", .help = std::move(help), .letter = 'o'};
}

Option json_option() {
    return {"json", "", "Print the answer as one JSON object."};
}

void protect_inputs(const Arguments& arguments, const std::string& output) {
    std::vector<std::string> inputs = arguments.operands();
    for (const std::string_view option : {"network", "routes", "interfaces", "suite", "keep", "addresses"}) {
        inputs.push_back(arguments.text(option));
    }
    if (arguments.operands().size() == 2) {
        inputs.push_back(routes_beside(arguments.operands()[1]));
    }
    inputs.push_back(routes_beside(arguments.text("keep")));
    refuse_overwrite(output, inputs);
}

std::FILE* messages_beside(const std::string& output) {
    return output == "-" || output == "/dev/stdout" ? stderr : stdout;
}

}  // namespace nowait::cli
