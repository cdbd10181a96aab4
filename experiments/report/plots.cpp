#include "experiments/report/plots.hpp"

#include "experiments/analysis/claims.hpp"
#include "experiments/analysis/tables.hpp"

#include <algorithm>

namespace nowait {
namespace {

using Points = std::map<double, double>;

/// A logarithmic axis has no place for 0.
constexpr double least_seconds = 1e-7;

template <typename PointsOf>
std::vector<Plot::Series> series_per_method(const Runs& runs, const PointsOf& points_of) {
    std::vector<Plot::Series> series;
    for (const Runs& own : grouped(runs, &Record::method)) {
        series.push_back({own.front()->method, points_of(own)});
    }
    return series;
}

/// Per value of `x_of`, the percentage of the runs that `select` keeps.
template <typename Select>
Points shares(const Runs& runs, int (*x_of)(const Record&), const Select& select) {
    Points points;
    for (const Runs& own : grouped(runs, x_of)) {
        points[x_of(*own.front())] =
            100 * static_cast<double>(select(own).size()) / static_cast<double>(own.size());
    }
    return points;
}

Points median_times(const Runs& solved, std::int64_t Record::*size) {
    // A refutation builds nothing, so its time says little about scaling.
    const Runs scheduled =
        runs_where(solved, [&](const Record& run) { return run.verdict == "feasible" && run.*size > 0; });
    Points points;
    for (const Runs& own : grouped(scheduled, size)) {
        points[static_cast<double>(own.front()->*size)] = std::max(median(seconds_of(own)), least_seconds);
    }
    return points;
}

Points cactus(const Runs& solved) {
    std::vector<double> seconds = seconds_of(solved);
    std::ranges::sort(seconds);
    Points points;
    for (const double time : seconds) {
        points.emplace(points.size() + 1, std::max(time, least_seconds));
    }
    return points;
}

}  // namespace

std::vector<Plot> plots_of(const Findings& findings) {
    const auto group_or_all = [&](std::string_view group) {
        const Runs own = evaluation(findings, group);
        return own.empty() ? all_runs(findings.records()) : own;
    };

    const auto times_by = [&](std::int64_t Record::*size) {
        return [&, size](const Runs& own) { return median_times(solved_among(findings, own), size); };
    };
    const auto solved = [&](const Runs& own) { return solved_among(findings, own); };
    const Runs contest = group_or_all("heuristics");
    const Plot::Axis time{"seconds", true};
    std::vector<Plot> plots{
        {"load",
         "Share solved against load",
         "Above 100%, to solve is to refute, which no heuristic does.",
         {"peak load (%)"},
         {"solved (%)"},
         series_per_method(contest, [&](const Runs& own) { return shares(own, load_percent, solved); })},
        {"cactus",
         "Cactus plot",
         "Each method's solved instances, from its fastest to its slowest. Lower and longer is better.",
         {"instances solved"},
         time,
         series_per_method(group_or_all("literature"), [&](const Runs& own) { return cactus(solved(own)); })},
        {"scaling",
         "Time against streams",
         "The median time to find a schedule. A line ends where the method found none or was not run.",
         {"streams", true},
         time,
         series_per_method(group_or_all("scalability"), times_by(&Record::streams))}};
    if (const Runs chains = evaluation(findings, "chain-length"); !chains.empty()) {
        plots.push_back({"chain",
                         "Time against chain length",
                         "The median time to find a schedule for a fixed number of streams.",
                         {"switches", true},
                         time,
                         series_per_method(chains, times_by(&Record::switches))});
    }
    if (const Runs planted = planted_among(all_runs(findings.records())); !planted.empty()) {
        Plot plot{"fullness",
                  "Share scheduled against fullness",
                  "Planted networks, all of which have a schedule. At 100%, thousands of further random "
                  "streams found no room.",
                  {"fullness (%)"},
                  {"scheduled (%)"}};
        for (const Runs& own : grouped(planted, routing_of)) {
            plot.series.push_back({routing_of(*own.front()), shares(own, fullness_percent, scheduled_among)});
        }
        plots.insert(plots.begin(), std::move(plot));
    }
    return plots;
}

}  // namespace nowait
