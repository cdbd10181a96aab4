#include "experiments/runner/crosscheck.hpp"

#include <fmt/core.h>

#include "cli/campaign_options.hpp"
#include "core/text/output_file.hpp"
#include "experiments/runner/run.hpp"

namespace nowait::cli {
namespace {

constexpr std::string_view crosscheck_folder = "out/crosscheck";

Exit run_crosscheck(const Arguments& arguments) {
    CampaignOptions options = campaign_from(arguments);
    const std::optional<std::int64_t> most = arguments.number("instances", Quantity::count, 1, unbounded);
    const double seconds = arguments.seconds("seconds").value_or(most ? Budget::no_limit : 10);
    const std::string folder = arguments.text("out", crosscheck_folder);
    make_folder(folder);
    const CrosscheckResult result = [&] {
        const ProgressLine progress(options);
        return crosscheck(options, seconds, most.value_or(unbounded), arguments.has("timed"));
    }();
    const VerdictCounts& all = result.instances;
    fmt::print("drew {}: {} feasible, {} infeasible, {} undecided\n", count_of(all.all(), "instance"),
               all.feasible, all.infeasible, all.undecided);
    for (const auto& [method, own] : result.by_method) {
        fmt::print("  {}: {} scheduled, {} refuted\n", printable(method), own.feasible, own.infeasible);
    }
    if (!result.counterexample) {
        fmt::print("no disagreement, invalid answer or crash\n");
        return Exit::yes;
    }
    const auto& [seed, drawn, minimal, failure] = *result.counterexample;
    const InstanceFiles files = write_instance(minimal, fmt::format("{}/minimal-seed{}", folder, seed));
    fmt::print("FAILED on seed {}: {}\nshrunk from {} to {}: {}{}{}{}\n", seed, failure,
               count_of(drawn.size(), "stream"), minimal.size(), printable(files.streams),
               files.network.empty() ? "" : " --network ", printable(files.network),
               Record{.rules = minimal.rules()}.label());
    return Exit::no;
}

}  // namespace

Command crosscheck_command() {
    return {"crosscheck",
            "",
            "Hunt for small instances on which methods disagree",
            "Draws seeded instances and runs all methods on each. The first disagreement, invalid answer or "
            "crash is "
            "shrunk to a minimal instance file.",
            Options{{"seconds", "SECONDS", "How long to draw. Default: 10, unless --instances is given."},
                    {"instances", "N", "Stop after this many."},
                    {"timed", "",
                     "Draw timed instances, with routes, requirements and rules, and not slot instances."},
                    out_option(crosscheck_folder)} +
                method_options(),
            {"nowait crosscheck --seconds 2"},
            run_crosscheck};
}

}  // namespace nowait::cli
