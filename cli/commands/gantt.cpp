#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <filesystem>

#include "algorithms/bounds/loads.hpp"
#include "cli/answers.hpp"
#include "cli/chart_data.hpp"
#include "cli/instance_options.hpp"
#include "cli/progress.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/text/csv.hpp"
#include "core/text/output_file.hpp"
#include "core/verify/certificates.hpp"
#include "solver/inspection.hpp"

namespace nowait::cli {
namespace {

bool names_a_page(const std::string& path) {
    std::string extension = std::filesystem::path(path).extension();
    std::ranges::transform(extension, extension.begin(), [](unsigned char c) { return std::tolower(c); });
    return extension == ".html" || extension == ".htm";
}

void refuse_options(const Arguments& arguments, std::initializer_list<std::string_view> options,
                    std::string_view cause) {
    for (const std::string_view option : options) {
        if (arguments.has(option)) {
            throw InputError(fmt::format("--{} has no effect here: {}", option, cause));
        }
    }
}

/// The title leaves out the folders, which whoever is sent the page need not see.
PageBasics basics_of(const Arguments& arguments, const Instance& instance, const Schedule& schedule,
                     bool is_valid) {
    const std::string& path = arguments.operands()[0];
    PageBasics basics{path == "-" ? "standard input" : std::filesystem::path(path).filename().string()};
    const Inspection inspection = inspect(instance, schedule, is_valid);
    basics.demands.resize(instance.link_count());
    basics.margins.resize(instance.link_count());
    for (const LinkFigures& own : inspection.links) {
        basics.demands[own.link] = own.demand;
        basics.margins[own.link] = own.margin;
    }
    std::ranges::transform(inspection.streams, std::back_inserter(basics.spares), &StreamFigures::spare);
    return basics;
}

std::string page_of(const Arguments& arguments, const Instance& instance, const StatedSchedule& stated,
                    const GanttOptions& options) {
    PageBasics basics = basics_of(arguments, instance, stated.schedule, stated.faults.empty());
    const auto margin = [&](std::string_view option) {
        return arguments.number(option, Quantity::time, 0, limits::delay).value_or(0);
    };
    const GateOptions gate_options{.guard_band = margin("guard-band"), .slack = margin("slack")};
    std::vector<PortGates> gates;
    if (stated.faults.empty() && !stated.schedule.is_complete()) {
        basics.notes.push_back(fmt::format(
            "The schedule leaves out {}{}.", count_of(stated.schedule.unplaced().size(), "stream"),
            instance.problem().is_timed() ? ", and so has no gate windows" : ""));
    } else if (instance.problem().is_timed() && !stated.faults.empty()) {
        basics.notes.emplace_back("An invalid schedule has no gate windows.");
    } else if (instance.problem().is_timed()) {
        try {
            gates = gates_to_draw(instance, stated.schedule, gate_options);
        } catch (const InputError& error) {
            warn(fmt::format("the gate windows are left out: {}", error.what()));
            basics.notes.push_back(fmt::format("The gate windows are left out: {}.", error.what()));
        }
    }
    return schedule_page(instance, stated.schedule, stated.faults, gates, basics, options);
}

Exit draw_schedule(const Arguments& arguments, const Instance& usual, const TextFile& file,
                   const std::string& path) {
    const Problem& problem = usual.problem();
    if (!names_a_page(path) || !problem.is_timed()) {
        refuse_options(arguments, {"slack", "guard-band"},
                       "only the HTML page of a timed instance shows gate windows");
    }
    const Quantity unit = problem.is_timed() ? Quantity::time : Quantity::count;
    const GanttOptions options{arguments.number("from", unit, 0, limits::hyperperiod).value_or(0),
                               arguments.number("to", unit, 0, limits::hyperperiod), arguments.has("from")};
    const StatedSchedule stated = schedule_from(arguments, problem, file);
    const Instance instance = usual.on(stated.schedule.routes());
    if (names_a_page(path)) {
        write_file(path, page_of(arguments, instance, stated, options));
        fmt::print("drew {}; open {} in a browser\n", count_of(stated.schedule.placed(), "stream"),
                   printable(path));
    } else {
        const auto [svg, shown, cycle] = draw_gantt(instance, stated.schedule, stated.faults, options);
        write_file(path, svg);
        warn_of_extension(path, "SVG");
        fmt::print(messages_beside(path), "drew {} to {} of a {} of {} {}{}\n", shown.begin, shown.end,
                   cycle == instance.hyperperiod() ? "hyperperiod" : "cycle", cycle, problem.time_unit(),
                   !options.to && shown.length() < cycle
                       ? "; --from and --to choose another range, and -o FILE.html shows all"
                       : "");
    }
    if (!stated.faults.empty()) {
        print_faults(messages_beside(path), stated.faults);
    }
    return stated.faults.empty() ? Exit::yes : Exit::no;
}

/// The certificate in an answer, with the scope that it states or else the widest that holds.
Infeasible refutation_to_draw(const TextFile& file, const Problem& problem) {
    const Json document = Json::parse(file);
    if (const JsonView root(document, file.name); root.find("verdict") && !root.find("certificate")) {
        root["verdict"].fail(fmt::format(
            "the answer is {}, and has no certificate; draw a schedule, which 'nowait solve -o' writes",
            quote(root["verdict"].text())));
    }
    return refutation_in(file, problem);
}

Exit draw_refutation(const Arguments& arguments, const Instance& given, const TextFile& file,
                     const std::string& path) {
    if (!names_a_page(path)) {
        throw InputError(
            fmt::format("{}: an answer in JSON is drawn as a page only; give -o FILE.html", file.name));
    }
    refuse_options(arguments, {"from", "to", "slack", "guard-band", "routes", "partial"},
                   "an infeasible answer has no schedule");
    const Problem& problem = given.problem();
    const Infeasible refutation = refutation_to_draw(file, problem);
    const CertificateCheck check = check_certificate(problem, refutation);
    if (check.result == CertificateCheck::Result::wrong) {
        throw InputError(
            fmt::format("{}: the certificate does not hold for this instance: {}; give the files and options "
                        "that 'nowait solve' had",
                        file.name, check.reason));
    }
    const Instance usual = refutation.scope.kept ? given : Instance(problem.without_kept());
    PageBasics basics = basics_of(arguments, usual, {}, false);
    basics.demands = link_demands(usual);
    if (check.result == CertificateCheck::Result::uncheckable) {
        basics.notes.push_back(fmt::format("The certificate was not checked: {}.", check.reason));
    }
    if (problem.may_reroute()) {
        basics.notes.emplace_back("Streams without a given route are drawn on their shortest.");
    }
    const bool is_conclusive = refutation.scope.answers(problem);
    Blame blame = blame_of(usual, refutation, is_conclusive ? diagnose(usual, refutation) : Diagnosis());
    blame.verdict = is_conclusive ? "Infeasible" : "Refuted in part";
    write_file(path, blame_page(usual, blame, basics));
    fmt::print("marked {} and {} to blame; open {} in a browser\n",
               count_of(blame.links.size(), problem.link_noun()), count_of(blame.streams.size(), "stream"),
               printable(path));
    return is_conclusive ? Exit::no : Exit::undecided;
}

Exit run_gantt(const Arguments& arguments) {
    const std::string path = arguments.text("output", "-");
    protect_inputs(arguments, path);
    const Instance usual = instance_from(arguments);
    const TextFile file = read_text(arguments.operands()[1], warn);
    return file.is_json() && !has_header(file, {"stream", "frame"})
               ? draw_refutation(arguments, usual, file, path)
               : draw_schedule(arguments, usual, file, path);
}

}  // namespace

Command gantt_command() {
    return {
        "gantt",
        "INSTANCE SCHEDULE",
        "Draw a schedule as SVG, or as a page to explore",
        "A row per link, time to the right, a colour per stream. An output that ends in .html is one offline "
        "page "
        "with zoom, search, the gate windows, tables of streams and links, and the network with its loads. "
        "An invalid schedule is drawn "
        "too, with its "
        "collisions circled, and gives exit code 1. So does the JSON of an infeasible answer in place of "
        "SCHEDULE, whose page marks the links and streams to blame.",
        Options{
            output_option("An SVG file, or a page if it ends in .html. Default: SVG on standard output."),
            {"from", "TIME",
             "In slots, or as a time such as 2ms. Default: 0; without --to, a collision or a far busier "
             "stretch goes first."},
            {"to", "TIME", "Default: a hyperperiod later, or as much of it as stays readable."},
            {"slack", "NS", "On a page: each gate window closes this long after its frame. Default: 0."},
            {"guard-band", "NS", "On a page: each gate window opens this long before its frame. Default: 0."},
            {"partial", "", "Accept a schedule that leaves streams out."}} +
            instance_options() + Options{keep_option(), routes_option()},
        {"nowait gantt examples/metro.csv schedule.csv -o schedule.svg",
         "nowait gantt examples/metro.csv schedule.csv -o schedule.html"},
        run_gantt};
}

}  // namespace nowait::cli
