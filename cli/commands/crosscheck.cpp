#include "experiments/runner/crosscheck.hpp"

#include <fmt/core.h>

#include "cli/campaign_options.hpp"
#include "cli/instance_options.hpp"
#include "core/formats/rule_table.hpp"
#include "core/formats/schedule_csv.hpp"
#include "core/text/output_file.hpp"
#include "experiments/runner/run.hpp"

namespace nowait::cli {
namespace {

constexpr std::string_view crosscheck_folder = "out/crosscheck";

/// Where a counterexample is saved. `kept` is empty unless it has kept streams.
struct ExampleFiles {
    InstanceFiles instance;
    std::string kept;
};

ExampleFiles save_example(const Counterexample& example, const std::string& folder) {
    const std::string stem = fmt::format("{}/minimal-seed{}", folder, example.seed);
    ExampleFiles files{write_instance(example.minimal, stem)};
    if (example.minimal.has_kept()) {
        files.kept = stem + "_kept.csv";
        OutputFile out(files.kept);
        write_schedule(out, example.minimal, example.minimal.kept());
        out.commit();
    }
    return files;
}

Json path_or_null(const std::string& path) {
    return path.empty() ? Json() : Json(path);
}

std::string path_option(std::string_view name, const std::string& path) {
    return path.empty() ? "" : fmt::format(" --{} {}", name, printable(path));
}

Json crosscheck_json(const CrosscheckResult& result, const ExampleFiles& files) {
    Json::Array methods;
    for (const auto& [method, own] : result.by_method) {
        methods.emplace_back(Json::Object{{"method", method},
                                          {"feasible", own.feasible},
                                          {"infeasible", own.infeasible},
                                          {"undecided", own.undecided}});
    }
    Json found;
    if (const auto& example = result.counterexample) {
        found = Json::Object{{"seed", example->seed},
                             {"failure", example->failure},
                             {"streams", example->minimal.size()},
                             {"instance", files.instance.streams},
                             {"network", path_or_null(files.instance.network)},
                             {"keep", path_or_null(files.kept)},
                             {"rules", rules_json(example->minimal.rules())}};
    }
    const VerdictCounts& all = result.instances;
    return Json::Object{{"passed", !result.counterexample},  {"instances", all.all()},
                        {"feasible", all.feasible},          {"infeasible", all.infeasible},
                        {"undecided", all.undecided},        {"methods", std::move(methods)},
                        {"counterexample", std::move(found)}};
}

void print_crosscheck(const CrosscheckResult& result, const ExampleFiles& files) {
    const VerdictCounts& all = result.instances;
    fmt::print("drew {}: {} feasible, {} infeasible, {} undecided\n", count_of(all.all(), "instance"),
               all.feasible, all.infeasible, all.undecided);
    for (const auto& [method, own] : result.by_method) {
        fmt::print("  {}: {} scheduled, {} refuted\n", printable(method), own.feasible, own.infeasible);
    }
    if (const auto& example = result.counterexample) {
        fmt::print("FAILED on seed {}: {}\nshrunk from {} to {}: {}{}{}{}\n", example->seed, example->failure,
                   count_of(example->drawn.size(), "stream"), example->minimal.size(),
                   printable(files.instance.streams), path_option("network", files.instance.network),
                   path_option("keep", files.kept), rule_options(example->minimal.rules()));
    } else {
        fmt::print("no disagreement, invalid answer or crash\n");
    }
}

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
    const ExampleFiles files =
        result.counterexample ? save_example(*result.counterexample, folder) : ExampleFiles();
    if (arguments.has("json")) {
        fmt::print("{}\n", crosscheck_json(result, files).dump());
    } else {
        print_crosscheck(result, files);
    }
    return result.counterexample ? Exit::no : Exit::yes;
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
                    out_option(crosscheck_folder),
                    json_option()} +
                method_options(),
            {"nowait crosscheck --seconds 2"},
            run_crosscheck};
}

}  // namespace nowait::cli
