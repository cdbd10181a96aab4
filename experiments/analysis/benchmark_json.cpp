#include "experiments/analysis/benchmark_json.hpp"

#include <fmt/core.h>

#include "core/model/names.hpp"
#include "core/text/json.hpp"
#include "experiments/analysis/grouping.hpp"

#include <algorithm>

namespace nowait {
namespace {

double seconds_of(const JsonView& entry) {
    static const std::map<std::string, double> units{{"ns", 1e-9}, {"us", 1e-6}, {"ms", 1e-3}, {"s", 1}};
    const auto unit = units.find(entry.text_or("time_unit", "ns"));
    if (unit == units.end()) {
        entry["time_unit"].fail(fmt::format("unknown unit {}", quote(entry["time_unit"].text())));
    }
    return entry["real_time"].number() * unit->second;
}

}  // namespace

std::vector<Record> read_benchmark_json(const TextFile& file) {
    const Json document = Json::parse(with_null_for_non_finite(file));
    std::vector<Record> entries;
    for (const JsonView& entry : JsonView(document, file.name)["benchmarks"].items()) {
        // A file may hold aggregates alone. Of those, only these two are times.
        const std::string aggregate = entry.text_or("aggregate_name", "");
        if (aggregate.empty() || aggregate == "median" || aggregate == "mean") {
            const bool failed = entry.boolean_or("error_occurred", false);
            entries.push_back({.instance = entry.text_or("run_name", entry["name"].text()),
                               .method = "benchmark",
                               .status = failed ? "crash" : "ok",
                               .verdict = failed ? "unknown" : "feasible",
                               .seconds = failed ? 0 : seconds_of(entry),
                               .detail = entry.text_or("error_message", ""),
                               .repeats = 2,
                               .cpu = "as in the benchmark file"});
        }
    }

    std::vector<Record> records;
    double yardstick = 0;
    for (const Runs& repetitions : grouped(all_runs(entries), &Record::instance)) {
        Record best = *std::ranges::min(repetitions, {}, &Record::seconds);
        best.noise = median(seconds_of(repetitions)) / std::max(best.seconds, 1e-12) - 1;
        if (yardstick == 0 && best.instance.starts_with("Yardstick")) {
            yardstick = best.seconds;
        } else {
            records.push_back(std::move(best));
        }
    }
    for (Record& record : records) {
        record.yardstick_seconds = yardstick;
    }
    return records;
}

}  // namespace nowait
