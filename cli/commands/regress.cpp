#include "experiments/analysis/regress.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "cli/campaign_options.hpp"
#include "cli/instance_options.hpp"
#include "core/model/error.hpp"
#include "core/text/table.hpp"
#include "experiments/analysis/benchmark_json.hpp"
#include "experiments/runner/record_file.hpp"

namespace nowait::cli {
namespace {

namespace fs = std::filesystem;

std::vector<Record> records_at(const std::string& path) {
    if (!fs::is_directory(path)) {
        return (path.ends_with(".jsonl") || path.ends_with(".JSONL")) ? load_records(path)
                                                                      : read_benchmark_json(read_text(path));
    }
    std::vector<fs::path> entries(fs::directory_iterator(path), fs::directory_iterator{});
    std::ranges::sort(entries);
    std::vector<Record> records;
    for (const fs::path& entry : entries) {
        if (entry.extension() == ".json") {
            if (const TextFile file = read_text(entry);
                file.text.find("\"benchmarks\"") != std::string::npos) {
                std::ranges::move(read_benchmark_json(file), std::back_inserter(records));
            }
        }
    }
    if (records.empty() || fs::exists(records_path(path))) {
        std::ranges::move(load_records(records_path(path)), std::back_inserter(records));
    }
    return records;
}

RegressionRules regression_rules(const Arguments& arguments) {
    RegressionRules rules{.requires_all = arguments.has("require-all")};
    if (const auto millionths = arguments.number("tolerance", Quantity::share, 1'000'000, 1'000'000'000)) {
        rules.method_tolerance = static_cast<double>(*millionths) / 1e6;
        rules.run_tolerance = 2 * rules.method_tolerance - 1;
    }
    return rules;
}

Json regressions_json(const RegressionReport& report) {
    Json::Array speeds;
    for (const auto& [method, group, runs, ratio] : report.speeds) {
        speeds.emplace_back(
            Json::Object{{"method", method}, {"group", group}, {"runs", runs}, {"median_ratio", ratio}});
    }
    return Json::Object{{"passed", report.regressions.empty()},
                        {"compared", report.compared},
                        {"regressions", lines_json(report.regressions)},
                        {"missing", lines_json(report.missing)},
                        {"notes", lines_json(report.notes)},
                        {"speeds", std::move(speeds)}};
}

void print_regressions(const RegressionReport& report) {
    Table speeds{"Speed against the baseline", "", {"method", "group", "runs", "median ratio"}};
    for (const auto& [method, group, runs, ratio] : report.speeds) {
        speeds.rows.push_back({method, group, std::to_string(runs), fmt::format("{:.2f}", ratio)});
    }
    fmt::print("{}", table_text(speeds));
    for (const std::string& note : report.notes) {
        fmt::print("note: {}\n", note);
    }
    for (const std::string& regression : report.regressions) {
        fmt::print("regression: {}\n", regression);
    }
    fmt::print("{} in {} compared\n",
               report.regressions.empty() ? "no regression"
                                          : "FAILED: " + count_of(report.regressions.size(), "regression"),
               count_of(report.compared, "run"));
}

Exit run_regress(const Arguments& arguments) {
    const RegressionRules rules = regression_rules(arguments);
    const std::vector<Record> baseline = records_at(arguments.operands()[0]);
    const RegressionReport report = find_regressions(baseline, records_at(arguments.operands()[1]), rules);
    if (report.compared == 0 && report.regressions.empty()) {
        throw InputError(fmt::format("{} and {} have no run in common", printable(arguments.operands()[0]),
                                     printable(arguments.operands()[1])));
    }
    if (arguments.has("json")) {
        fmt::print("{}\n", regressions_json(report).dump());
    } else {
        print_regressions(report);
    }
    return report.regressions.empty() ? Exit::yes : Exit::no;
}

}  // namespace

Command regress_command() {
    return {
        "regress",
        "BASELINE_DIR NEW_DIR",
        "Compare two sets of run records",
        "Fails on a changed or lost verdict, an invalid answer, a new crash, or a slowdown beyond the "
        "measured "
        "noise. Waits for a processor do not count, and times are first scaled by the yardstick that was "
        "timed with them. A folder may also hold "
        "Google "
        "Benchmark's JSON, and a file may stand for a folder.",
        {{"tolerance", "FACTOR", "How much slower a method's median may get. Default: 1.25."},
         {"require-all", "", "Also fail if a run of the baseline has no new one, or if any new run crashed."},
         json_option()},
        {"nowait regress out/examples out/all"},
        run_regress};
}

}  // namespace nowait::cli
