#include "experiments/analysis/gaps.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace nowait {
namespace {

std::string gap_text(std::optional<double> gap) {
    if (!gap) {
        return "-";
    }
    // A gap that is open must not read as closed.
    return *gap == 0 ? "0%" : fmt::format("{:.1f}%", std::max(100 * *gap, 0.1));
}

std::string value_text(std::optional<Ticks> value) {
    return value ? std::to_string(*value) : "-";
}

/// How one method did under one objective.
struct GapTally {
    std::size_t runs = 0;
    std::size_t schedules = 0;
    std::size_t best = 0;
    std::vector<double> gaps;

    void add(const BestKnown& known, const Record& run) {
        ++runs;
        schedules += run.value ? 1 : 0;
        best += run.value && run.value == known.value ? 1 : 0;
        if (const std::optional<double> gap = known.gap_of(run.value)) {
            gaps.push_back(*gap);
        }
    }
};

}  // namespace

std::vector<BestKnown> best_known_among(const Findings& findings, const Runs& runs) {
    const Runs aimed =
        runs_where(runs, [](const Record& run) { return objective_named(run.objective) != nullptr; });
    std::vector<BestKnown> all;
    for (const Runs& own :
         grouped(aimed, [](const Record& run) { return run.group + '\n' + run.question(); })) {
        BestKnown& known = all.emplace_back(BestKnown{objective_named(own.front()->objective), own});
        for (const Record* run :
             runs_where(own, [&](const Record& one) { return !findings.is_wrong(one); })) {
            if (run->value && (!known.value || known.objective->is_better(*run->value, *known.value))) {
                known.value = run->value;
            }
            if (run->bound && (!known.bound || known.objective->is_better(*known.bound, *run->bound))) {
                known.bound = run->bound;
            }
        }
    }
    return all;
}

Table gap_table(const Findings& findings, const Runs& runs) {
    Table table{
        "Gap to the best bound",
        "No schedule beats the bound, so the gap to the optimum is at most this. It is the difference "
        "between value and bound as a share of the larger, over the method's own schedules. A method that "
        "cannot pursue the objective has its first schedule measured.",
        {"objective", "method", "runs", "schedules", "best value in", "optimal in", "median gap",
         "worst gap"}};
    std::map<std::string, std::map<std::string, GapTally>> tallies;
    for (const BestKnown& known : best_known_among(findings, runs)) {
        for (const Record* run : known.runs) {
            tallies[run->objective][run->method].add(known, *run);
        }
    }
    for (const auto& [objective, by_method] : tallies) {
        for (const auto& [method, own] : by_method) {
            const std::vector<double>& gaps = own.gaps;
            table.rows.push_back({objective, method, std::to_string(own.runs), std::to_string(own.schedules),
                                  std::to_string(own.best), std::to_string(std::ranges::count(gaps, 0.0)),
                                  gaps.empty() ? "-" : gap_text(median(gaps)),
                                  gaps.empty() ? "-" : gap_text(std::ranges::max(gaps))});
        }
    }
    return table;
}

Table best_known_table(const Findings& findings, const Runs& runs) {
    Table table{"Best known values and bounds",
                "Each value is that of a verified schedule. Times are in nanoseconds, or in slots for a slot "
                "instance.",
                {"instance", "objective", "streams", "value", "bound", "gap", "found by"}};
    for (const BestKnown& known : best_known_among(findings, runs)) {
        const Record& first = *known.runs.front();
        const Runs best =
            runs_where(known.runs, [&](const Record& run) { return run.value && run.value == known.value; });
        table.rows.push_back({Record{.instance = first.instance, .rules = first.rules}.label(),
                              first.objective, std::to_string(first.streams), value_text(known.value),
                              value_text(known.bound), gap_text(known.gap_of(known.value)),
                              best.empty() ? "-" : fmt::format("{}", fmt::join(methods_in(best), " "))});
    }
    return table;
}

}  // namespace nowait
