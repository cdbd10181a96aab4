#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "cli/campaign_options.hpp"
#include "cli/instance_options.hpp"
#include "core/formats/rule_table.hpp"
#include "core/text/output_file.hpp"
#include "experiments/analysis/capacity.hpp"
#include "experiments/analysis/gaps.hpp"
#include "experiments/analysis/tables.hpp"
#include "experiments/embedded.hpp"
#include "experiments/runner/record_file.hpp"
#include "solver/optimise.hpp"

namespace nowait::cli {
namespace {

constexpr std::string_view compare_folder = "out/compare";

std::vector<Case> cases_from(const Arguments& arguments) {
    std::vector<Case> cases;
    if (const std::string suite = arguments.text("suite"); !suite.empty()) {
        cases = read_suite(read_text(suite, warn), std::filesystem::path(suite).parent_path());
    } else if (arguments.operands().empty()) {
        cases = read_suite({"the quick suite", std::string(embedded::quick_suite)}, "");
    }
    for (const std::string& path : arguments.operands()) {
        std::ranges::move(cases_at(path, arguments.text("network")), std::back_inserter(cases));
    }
    const Rules rules = rules_from(arguments);
    for (Case& one : cases) {
        one.rules = overruled(one.rules, rules);
        if (arguments.has("objective")) {
            one.objective = find_objective(arguments.text("objective")).name;
        }
    }
    return cases;
}

void print_tables(const Findings& findings) {
    const Runs runs = all_runs(findings.records());
    // The steps of a climb are many, and only where they end is of interest.
    const Runs listed = runs_where(runs, [](const Record& run) { return run.climb != "load"; });
    for (const Runs& group : grouped(listed, &Record::group)) {
        fmt::print("{}", table_text(instance_table(findings, group)));
    }
    for (const Table& table : {fullness_table(runs), capacity_table(runs), best_known_table(findings, runs),
                               gap_table(findings, runs)}) {
        fmt::print("{}", table_text(table));
    }
}

Exit run_compare(const Arguments& arguments) {
    const CampaignOptions options = campaign_from(arguments);
    const std::string folder = arguments.text("out", compare_folder);
    protect_inputs(arguments, records_path(folder));
    protect_inputs(arguments, folder + "/report.html");
    const std::vector<Record> records = run_with_progress(cases_from(arguments), options, folder);
    const Findings findings(records);
    if (!arguments.has("json")) {
        print_tables(findings);
    }
    return conclude(arguments, findings, folder);
}

}  // namespace

Command compare_command() {
    return {
        "compare",
        "[INSTANCE...]",
        "Run methods side by side and cross-check them",
        "An INSTANCE is a file or a folder, in which stream files are paired with their topologies. Without "
        "any, "
        "the built-in quick suite runs. Each run has a process of its own and by default 10 s. Records are "
        "appended "
        "to DIR/runs.jsonl, and a rerun skips those that are there, unless the solver has changed. The "
        "default methods are exact, paper, z3 "
        "and "
        "first-fit, and for timed instances auto, first-fit and z3.",
        Options{out_option(compare_folder),
                {"suite", "FILE", "A table of instances to generate or read."},
                {"objective", "NAME",
                 "Record how good each schedule is. A method that cannot pursue it has its first schedule "
                 "measured. The default methods are then auto, first-fit and durr-nayak.",
                 objective_names()}} +
            method_options() + resource_options() + outcome_options() + instance_options(),
        {"nowait compare examples/metro.csv examples/line --methods auto,tabu,z3 --out out/examples"},
        run_compare};
}

}  // namespace nowait::cli
