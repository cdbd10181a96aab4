#include "experiments/analysis/contest.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "core/formats/explanation.hpp"
#include "experiments/analysis/tables.hpp"

namespace nowait {
namespace {

bool is_of_our_design(const Record& run) {
    constexpr std::array<std::string_view, 5> ours{"auto", "exact", "first-fit", "tabu", "anneal"};
    return std::ranges::find(ours, run.method) != ours.end();
}

bool has_flowspan(const Record& run) {
    return run.valid == true && run.flowspan.value_or(0) > 0;
}

/// `unbounded` if no run has one.
Ticks shortest_flowspan(const Runs& runs) {
    Ticks shortest = unbounded;
    for (const Record* run : runs_where(runs, has_flowspan)) {
        shortest = std::min(shortest, *run->flowspan);
    }
    return shortest;
}

}  // namespace

Table flowspan_table(const Runs& runs) {
    Table table{
        "Flowspan",
        "The latest end of any frame, counted from the start of its period. Without --objective, only "
        "durr-nayak minimises it. "
        "Over the instances that several methods scheduled, as a multiple of the shortest among them.",
        {"method", "schedules", "shortest in", "median", "worst"}};
    std::map<std::string, std::vector<double>> ratios;
    for (const Runs& own : by_instance(runs_where(runs, has_flowspan))) {
        for (const Record* run : own.size() > 1 ? own : Runs()) {
            ratios[run->method].push_back(static_cast<double>(*run->flowspan) /
                                          static_cast<double>(shortest_flowspan(own)));
        }
    }
    for (const auto& [method, own] : ratios) {
        table.rows.push_back(
            {method, std::to_string(own.size()), std::to_string(std::ranges::count(own, 1.0)),
             fmt::format("{:.2f}", median(own)), fmt::format("{:.2f}", std::ranges::max(own))});
    }
    return table;
}

Table losses_table(const Findings& findings, const Runs& runs) {
    Table table{"Against nowait's own methods",
                "Each other method against the best of auto, exact, first-fit, tabu and anneal on the same "
                "instance. A time that includes start-up is not held against one that leaves it out.",
                {"method", "instances", "only nowait solves", "only it solves", "it is faster",
                 "its flowspan is shorter"}};
    std::map<std::string, std::array<int, 5>> counts;
    for (const Runs& own : by_instance(runs)) {
        const Runs ours = runs_where(own, is_of_our_design);
        const Runs solved = solved_among(findings, ours);
        for (const Record* rival : ours.empty() ? Runs() : runs_where(own, std::not_fn(is_of_our_design))) {
            const bool solves = findings.is_solved(*rival);
            const bool both_solve = solves && !solved.empty();
            const std::array<bool, 5> holds{
                true, !solves && !solved.empty(), solves && solved.empty(),
                both_solve && rival->seconds < std::ranges::min(seconds_of(solved)),
                both_solve && has_flowspan(*rival) && *rival->flowspan < shortest_flowspan(solved) &&
                    shortest_flowspan(solved) != unbounded};
            std::ranges::transform(counts[rival->method], holds, counts[rival->method].begin(),
                                   std::plus<>());
        }
    }
    for (const auto& [method, own] : counts) {
        std::vector<std::string>& row = table.rows.emplace_back(1, method);
        std::ranges::for_each(own, [&](int count) { row.push_back(std::to_string(count)); });
        if (start_up_in(runs_by(runs, method)) != StartUp::left_out) {
            row.at(4) = "not compared";
        }
    }
    return table;
}

Table worker_table(const Runs& runs) {
    struct Tally {
        std::set<const Record*> runs;
        std::size_t decided = 0;
        double seconds = 0;
        double work = 0;
    };
    std::map<std::string, Tally> tallies;
    double all_seconds = 0;
    for (const Record* run : runs) {
        for (const auto& [worker, seconds, work] : run->efforts) {
            tallies[worker].runs.insert(run);
            tallies[worker].seconds += seconds;
            tallies[worker].work += static_cast<double>(work);
            all_seconds += seconds;
        }
        if (!run->worker.empty() && run->is_decided()) {
            tallies[run->worker].runs.insert(run);
            ++tallies[run->worker].decided;
        }
    }
    Table table{"The steps and workers of auto",
                "Summed over all runs. A unit of work is one step of an inner loop, on any machine.",
                {"worker", "runs", "decided", "time", "share of time", "work"}};
    for (const auto& [worker, own] : tallies) {
        table.rows.push_back({worker, std::to_string(own.runs.size()), std::to_string(own.decided),
                              duration_text(own.seconds),
                              fmt::format("{:.1f}%", 100 * own.seconds / std::max(all_seconds, 1e-12)),
                              fmt::format("{:.3g}", own.work)});
    }
    return table;
}

Table misleading_loads_table(const Findings& findings, const Runs& runs) {
    constexpr std::string_view prefix = "periods-";
    Table table{"Loads that fit, with periods that are not harmonic",
                "Frames may move within their periods, and no port is overloaded.",
                {"periods", "streams", "instances", "scheduled", "refuted", "unknown"}};
    const Runs fitting =
        runs_where(runs, [&](const Record& run) { return run.group.starts_with(prefix) && run.load <= 1; });
    for (const Runs& own :
         grouped(fitting, [](const Record& run) { return std::pair(run.group, run.streams); })) {
        std::map<std::string, int> counts;
        for (const Runs& on_one : by_instance(own)) {
            const Runs solved = solved_among(findings, on_one);
            ++counts[solved.empty() ? "unknown" : solved.front()->verdict];
        }
        std::string periods = own.front()->group.substr(prefix.size());
        std::ranges::replace(periods, '-', ' ');
        table.rows.push_back({periods, std::to_string(own.front()->streams),
                              std::to_string(by_instance(own).size()), std::to_string(counts["feasible"]),
                              std::to_string(counts["infeasible"]), std::to_string(counts["unknown"])});
    }
    return table;
}

}  // namespace nowait
