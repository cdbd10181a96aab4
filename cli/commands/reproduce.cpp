#include <fmt/core.h>

#include "cli/campaign_options.hpp"
#include "experiments/analysis/claims.hpp"
#include "experiments/analysis/contest.hpp"
#include "experiments/analysis/tables.hpp"
#include "experiments/embedded.hpp"

namespace nowait::cli {
namespace {

constexpr std::string_view reproduce_folder = "out/reproduce";

Exit run_reproduce(const Arguments& arguments) {
    std::vector<Case> cases = read_suite({"the paper's suite", std::string(embedded::paper_suite)}, "");
    // Runs that have the hour in the suite itself are for --full alone.
    std::erase_if(cases, [&](const Case& one) {
        return (one.time_limit >= paper_time_limit && !arguments.has("full")) ||
               (arguments.has("only") && !one.group.starts_with(arguments.text("only")));
    });
    if (arguments.has("full")) {
        for (Case& one : cases) {
            // A heuristic would spend the whole hour on every overloaded instance.
            one.time_limit = one.group == "heuristics" || one.group == "literature" ? 2 : paper_time_limit;
        }
    }
    const std::string folder = arguments.text("out", reproduce_folder);
    const std::vector<Record> records = run_with_progress(cases, campaign_from(arguments), folder);
    const Findings findings(records);
    for (const std::string_view group : {"qualitative", "z3-reach", "scalability", "chain-length"}) {
        fmt::print("{}", table_text(instance_table(findings, evaluation(findings, group))));
    }
    fmt::print("{}{}", table_text(load_table(findings, evaluation(findings, "heuristics"))),
               table_text(strictness_table(findings, evaluation(findings, "strictness"))));
    const Runs literature = evaluation(findings, "literature");
    fmt::print("{}{}{}", table_text(misleading_loads_table(findings, all_runs(records))),
               table_text(losses_table(findings, literature)), table_text(flowspan_table(literature)));
    const Exit code = conclude(findings, folder);
    fmt::print("\nThe paper's claims\n");
    for (const std::vector<std::string>& claim : claims_table(findings).rows) {
        fmt::print("  {:14} {}\n  {:14}   {}\n", claim[2], claim[0], "", claim[1]);
    }
    return code;
}

}  // namespace

Command reproduce_command() {
    return {"reproduce",
            "",
            "Run the paper's evaluations",
            "Train scenarios against Z3, scaling, exact against the heuristics, and the price of strict "
            "periodicity. "
            "Takes under ten minutes, and ends with the paper's claims beside the measurements. A rerun "
            "resumes.",
            Options{out_option(reproduce_folder),
                    {"full", "", "Give each run the paper's hour, and each heuristic 2 s. This takes hours."},
                    {"only",
                     "GROUP",
                     "Run one evaluation alone.",
                     {"qualitative", "z3-reach", "scalability", "chain-length", "heuristics", "literature",
                      "strictness", "periods"}}} +
                resource_options(),
            {"nowait reproduce --out out/reproduce"},
            run_reproduce};
}

}  // namespace nowait::cli
