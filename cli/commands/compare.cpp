#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "cli/campaign_options.hpp"
#include "cli/instance_options.hpp"
#include "core/text/output_file.hpp"
#include "experiments/analysis/tables.hpp"
#include "experiments/embedded.hpp"
#include "experiments/runner/record_file.hpp"

namespace nowait::cli {
namespace {

constexpr std::string_view compare_folder = "out/compare";

/// The command line's rules hold on top of a suite's.
void impose(const Rules& given, Rules& own) {
    own = {own.strict || given.strict,
           own.within_period || given.within_period,
           given.tick != 1 ? given.tick : own.tick,
           given.guard != 0 ? given.guard : own.guard,
           given.overhead != 0 ? given.overhead : own.overhead,
           own.ethernet || given.ethernet,
           given.cycles != 1 ? given.cycles : own.cycles,
           given.routing != Routing::search ? given.routing : own.routing};
}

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
        impose(rules, one.rules);
    }
    return cases;
}

Exit run_compare(const Arguments& arguments) {
    const CampaignOptions options = campaign_from(arguments);
    const std::string folder = arguments.text("out", compare_folder);
    protect_inputs(arguments, records_path(folder));
    protect_inputs(arguments, folder + "/report.html");
    const std::vector<Record> records = run_with_progress(cases_from(arguments), options, folder);
    const Findings findings(records);
    for (const Runs& group : grouped(all_runs(records), &Record::group)) {
        fmt::print("{}", table_text(instance_table(findings, group)));
    }
    fmt::print("{}", table_text(fullness_table(all_runs(records))));
    return conclude(findings, folder);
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
        "to DIR/runs.jsonl, and a rerun skips those that are there. The default methods are exact, paper, z3 "
        "and "
        "first-fit, and for timed instances auto, first-fit and z3.",
        Options{out_option(compare_folder), {"suite", "FILE", "A table of instances to generate or read."}} +
            method_options() + resource_options() + instance_options(),
        {"nowait compare examples/metro.csv examples/line --methods auto,tabu,z3 --out out/examples"},
        run_compare};
}

}  // namespace nowait::cli
