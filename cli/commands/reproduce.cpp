#include <fmt/core.h>

#include "cli/campaign_options.hpp"
#include "experiments/analysis/claims.hpp"
#include "experiments/analysis/contest.hpp"
#include "experiments/analysis/gaps.hpp"
#include "experiments/analysis/tables.hpp"
#include "experiments/embedded.hpp"

namespace nowait::cli {
namespace {

constexpr std::string_view reproduce_folder = "out/reproduce";

std::vector<Case> cases_of_the_paper(const Arguments& arguments) {
    std::vector<Case> cases = read_suite({"the paper's suite", std::string(embedded::paper_suite)}, "");
    // Runs that have the hour in the suite itself are for --full alone.
    std::erase_if(cases, [&](const Case& one) {
        return (one.time_limit >= paper_time_limit && !arguments.has("full")) ||
               (arguments.has("only") && !one.group.starts_with(arguments.text("only")));
    });
    if (arguments.has("full")) {
        for (Case& one : cases) {
            // A heuristic would spend the whole hour on every overloaded instance, and so would a search for
            // the best.
            const bool has_heuristics =
                one.group == "heuristics" || one.group == "literature" || one.group == "objectives";
            one.time_limit = has_heuristics ? 2 : paper_time_limit;
        }
    }
    return cases;
}

void print_evaluations(const Findings& findings) {
    for (const std::string_view group : {"qualitative", "z3-reach", "scalability", "chain-length"}) {
        fmt::print("{}", table_text(instance_table(findings, evaluation(findings, group))));
    }
    const Runs literature = evaluation(findings, "literature");
    for (const Table& table :
         {load_table(findings, evaluation(findings, "heuristics")),
          strictness_table(findings, evaluation(findings, "strictness")),
          misleading_loads_table(findings, all_runs(findings.records())), losses_table(findings, literature),
          flowspan_table(literature), gap_table(findings, evaluation(findings, "objectives"))}) {
        fmt::print("{}", table_text(table));
    }
}

void print_claims(const Table& claims) {
    if (claims.rows.empty()) {
        return;
    }
    fmt::print("\n{}\n", claims.title);
    for (const std::vector<std::string>& claim : claims.rows) {
        fmt::print("  {:14} {}\n  {:14}   {}\n", claim[2], claim[0], "", claim[1]);
    }
    fmt::print("{}\n", claims.note);
}

Json claims_json(const Table& claims) {
    Json::Array all;
    for (const std::vector<std::string>& claim : claims.rows) {
        all.emplace_back(Json::Object{{"claim", claim[0]}, {"measured", claim[1]}, {"result", claim[2]}});
    }
    return all;
}

Exit run_reproduce(const Arguments& arguments) {
    const std::string folder = arguments.text("out", reproduce_folder);
    const std::vector<Record> records =
        run_with_progress(cases_of_the_paper(arguments), campaign_from(arguments), folder);
    const Findings findings(records);
    const Table claims = claims_table(findings);
    if (arguments.has("json")) {
        return conclude(arguments, findings, folder,
                        {{"claims", claims_json(claims)}, {"claims_rule", claims.note}});
    }
    print_evaluations(findings);
    const Exit code = conclude(arguments, findings, folder);
    print_claims(claims);
    return code;
}

}  // namespace

Command reproduce_command() {
    return {"reproduce",
            "",
            "Run the paper's evaluations",
            "Train scenarios against Z3, scaling, exact against the heuristics, their gaps to the optimum, "
            "and the price of strict "
            "periodicity. "
            "Takes under ten minutes, and ends with the paper's claims beside the measurements. A rerun "
            "resumes.",
            Options{out_option(reproduce_folder),
                    {"full", "", "Give each run the paper's hour, and each heuristic 2 s. This takes hours."},
                    {"only",
                     "GROUP",
                     "Run one evaluation alone.",
                     {"qualitative", "z3-reach", "scalability", "chain-length", "heuristics", "literature",
                      "strictness", "periods", "objectives"}}} +
                resource_options() + outcome_options(),
            {"nowait reproduce --out out/reproduce"},
            run_reproduce};
}

}  // namespace nowait::cli
