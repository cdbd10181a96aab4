#include "cli/instance_options.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "core/formats/tsnkit_schedule.hpp"
#include "core/model/limits.hpp"
#include "core/text/output_file.hpp"
#include "solver/judge.hpp"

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

}  // namespace

Options instance_options() {
    return {{"network", "TOPOLOGY", "The topology of a timed instance, in TSNKit CSV or TSNBench JSON."},
            {"strict", "", "Allow no jitter."},
            {"within-period", "", "Timed: every frame leaves and arrives within its own period."},
            {"tick", "NS", "Timed: every injection time is a multiple of this."},
            {"guard", "NS", "Timed: every frame holds each link for this much longer."},
            {"overhead", "BYTES", "Timed: add this to every size, such as 20 for preamble and gap."}};
}

Rules rules_from(const Arguments& arguments) {
    return {arguments.has("strict"), arguments.has("within-period"),
            arguments.number("tick", Quantity::time, 1, limits::delay).value_or(1),
            arguments.number("guard", Quantity::time, 0, limits::delay).value_or(0),
            arguments.number("overhead", Quantity::size, 0, limits::frame_bytes).value_or(0)};
}

Instance instance_from(const Arguments& arguments) {
    return load_instance({arguments.operands()[0], arguments.text("network")}, rules_from(arguments));
}

Option routes_option() {
    return {"routes", "FILE",
            "TSNKit's ROUTE file, if the schedule is its OFFSET file. By default the one beside it."};
}

StatedSchedule schedule_from(const Arguments& arguments, const Instance& instance, const TextFile& file) {
    const std::string beside = routes_beside(arguments.operands()[1]);
    const std::string routes =
        arguments.text("routes", !beside.empty() && is_tsnkit_offsets(file) ? beside : "");
    return judge_schedule(instance, file, routes.empty() ? std::nullopt : std::optional(read_text(routes)));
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
    for (const std::string_view option : {"network", "routes", "interfaces", "suite"}) {
        inputs.push_back(arguments.text(option));
    }
    if (arguments.operands().size() == 2) {
        inputs.push_back(routes_beside(arguments.operands()[1]));
    }
    refuse_overwrite(output, inputs);
}

std::FILE* messages_beside(const std::string& output) {
    return output == "-" || output == "/dev/stdout" ? stderr : stdout;
}

}  // namespace nowait::cli
