#include "experiments/report/plots.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "experiments/analysis/capacity.hpp"
#include "experiments/analysis/claims.hpp"
#include "experiments/analysis/families.hpp"
#include "experiments/analysis/gaps.hpp"
#include "experiments/analysis/tables.hpp"
#include "experiments/runner/file_stem.hpp"

namespace nowait {
namespace {

using PlotLines = std::vector<Plot::Line>;

/// A logarithmic axis has no place for 0.
double plotted_seconds(const Record& run) {
    return std::clamp(run.seconds, 1e-7, 1e9);
}

std::set<double> values_along(const Plot& plot, double Plot::Point::*axis) {
    std::set<double> values;
    for (const Plot::Series& series : plot.series) {
        for (const Plot::Line& line : series.lines) {
            std::ranges::transform(line, std::inserter(values, values.end()), axis);
        }
    }
    return values;
}

void fit_decades(Plot::Axis& axis, const std::set<double>& values) {
    if (axis.is_logarithmic) {
        axis.low = std::pow(10, std::floor(std::log10(*values.begin())));
        axis.high = std::max(*axis.low * 10, std::pow(10, std::ceil(std::log10(*values.rbegin()))));
    }
}

/// The median of `value` against the number of streams or switches, with a line for each family.
template <typename Value>
PlotLines medians_by_size(const Runs& runs, Varying size, const Value& value) {
    const auto count = size == Varying::streams ? &Record::streams : &Record::switches;
    const auto family = [&](const Record& run) { return family_of(run, size); };
    PlotLines lines;
    for (const Runs& own :
         grouped(runs_where(runs, [&](const Record& run) { return run.*count > 0; }), family)) {
        Plot::Line& line = lines.emplace_back();
        for (const Runs& of_size : grouped(own, count)) {
            std::vector<double> values;
            std::ranges::transform(of_size, std::back_inserter(values),
                                   [&](const Record* run) { return value(*run); });
            line.push_back(
                {static_cast<double>(of_size.front()->*count), median(values), family(*own.front())});
        }
        std::ranges::sort(line, {}, &Plot::Point::x);
    }
    return lines;
}

/// Per value of `x_of`, the percentage of the runs that `counts`.
template <typename XOf, typename Counts>
Plot::Line shares(const Runs& runs, const XOf& x_of, const Counts& counts) {
    Plot::Line line;
    for (const Runs& own : grouped(runs, x_of)) {
        const std::size_t counted = runs_where(own, counts).size();
        line.push_back({x_of(*own.front()),
                        100 * static_cast<double>(counted) / static_cast<double>(own.size()),
                        fmt::format("{} of {}", counted, own.size())});
    }
    std::ranges::sort(line, {}, &Plot::Point::x);
    return line;
}

/// Families that were run at the same loads share a line, since its points then have the same mix of
/// instances. Instances from files are put into bands of ten percent, which are not joined. A share needs
/// several instances.
template <typename Counts>
PlotLines shares_by_load(const Runs& runs, const Counts& counts) {
    constexpr std::size_t least_for_a_share = 2;
    constexpr std::size_t least_for_bands = 10;
    const auto asked = [](const Record& run) { return asked_percent(run).value_or(0); };
    std::map<std::set<double>, Runs> by_loads;
    for (const Runs& family : grouped(runs_where(runs, [&](const Record& run) { return asked(run) > 0; }),
                                      [](const Record& run) { return family_of(run, Varying::load); })) {
        std::set<double> loads;
        std::ranges::for_each(family, [&](const Record* run) { loads.insert(asked(*run)); });
        std::ranges::copy(family, std::back_inserter(by_loads[loads]));
    }
    PlotLines lines;
    for (const auto& [loads, own] : by_loads) {
        if (loads.size() > 1 && own.size() >= least_for_a_share * loads.size()) {
            lines.push_back(shares(own, asked, counts));
        }
    }
    const Runs files = runs_where(runs, [](const Record& run) { return !run.seed && run.load > 0; });
    if (files.size() >= least_for_bands) {
        const auto band = [](const Record& run) { return 10 * std::ceil(load_percent(run) / 10.0) - 5; };
        for (const Plot::Point& point : shares(files, band, counts)) {
            lines.push_back({point});
        }
    }
    return lines;
}

class Plotter {
public:
    explicit Plotter(const Findings& findings)
        : findings_(findings), all_(all_runs(findings.records())), looks_(looks_of(methods_in(all_))) {}

    std::vector<Plot> overviews() && {
        capacities();
        gaps();
        fullness();
        load();
        cactus();
        times_by_size({"scaling", "Time against streams"}, own_or_all("scalability"), Varying::streams);
        times_by_size({"chain", "Time against chain length"}, evaluation(findings_, "chain-length"),
                      Varying::switches);
        return std::move(plots_);
    }

    std::vector<Plot> scatters() && {
        const Runs runs = timed(all_);
        std::vector<Runs> methods = grouped(runs, &Record::method);
        std::stable_partition(methods.begin(), methods.end(),
                              [](const Runs& own) { return !own.front()->command.empty(); });
        const std::vector<Runs> instances = by_instance(runs);
        for (auto first = methods.begin(); first != methods.end(); ++first) {
            for (auto second = first + 1; second != methods.end(); ++second) {
                scatter(instances, *second, *first);
            }
        }
        return std::move(plots_);
    }

private:
    [[nodiscard]] Runs own_or_all(std::string_view group) const {
        const Runs own = evaluation(findings_, group);
        return own.empty() ? all_ : own;
    }

    /// The runs that count in plots of times and shares. A method that leaves a climb misses its later
    /// instances.
    [[nodiscard]] static Runs timed(const Runs& runs) {
        return runs_where(without_objective(runs), [](const Record& run) { return run.climb != "load"; });
    }

    /// `lines_of` is given each method's runs, and `label_of` too.
    template <typename LinesOf, typename LabelOf>
    void add_series(Plot& plot, const Runs& runs, const LinesOf& lines_of, const LabelOf& label_of) const {
        for (const Runs& own : grouped(runs, &Record::method)) {
            plot.series.push_back({label_of(own), looks_.at(own.front()->method), lines_of(own)});
        }
    }

    static std::string plain_name(const Runs& own) { return own.front()->method; }

    /// A plot whose points all have one x shows nothing that a table does not.
    void keep(Plot plot) {
        std::erase_if(plot.series, [](const Plot::Series& series) { return series.lines.empty(); });
        std::set<double> xs = values_along(plot, &Plot::Point::x);
        std::set<double> ys = values_along(plot, &Plot::Point::y);
        if (plot.has_diagonal) {
            xs.insert(ys.begin(), ys.end());
            ys = xs;
        }
        if (xs.size() > 1) {
            fit_decades(plot.x, xs);
            fit_decades(plot.y, ys);
            plot.id = unique_stem(plot.id, ids_);
            plots_.push_back(std::move(plot));
        }
    }

    void capacities() {
        const std::vector<std::string> methods = methods_in(load_climbs_among(all_));
        std::map<std::int64_t, std::vector<Capacity>> by_streams;
        for (Capacity& capacity : capacities_of(all_)) {
            by_streams[capacity.streams].push_back(std::move(capacity));
        }
        for (const auto& [streams, networks] : by_streams) {
            Plot plot{fmt::format("capacity-{}", streams),
                      fmt::format("Highest load scheduled, with {} streams", streams),
                      "A method has no point where it failed at the lowest load, or was not run.",
                      {.label = "network", .low = -0.5, .high = static_cast<double>(networks.size()) - 0.5},
                      {.label = "load of the fullest link (%)", .low = 0, .high = 100}};
            std::ranges::transform(networks, std::back_inserter(plot.x.categories), &Capacity::network);
            for (const std::string& method : methods) {
                // The methods stand side by side within each network's place.
                const double shift = 0.6 * ((static_cast<double>(plot.series.size()) + 0.5) /
                                                static_cast<double>(methods.size()) -
                                            0.5);
                Plot::Series& series = plot.series.emplace_back(Plot::Series{method, looks_.at(method)});
                for (std::size_t place = 0; place < networks.size(); ++place) {
                    const auto summit = networks[place].summits.find(method);
                    if (summit != networks[place].summits.end() && summit->second.percent) {
                        series.lines.push_back({{static_cast<double>(place) + shift, *summit->second.percent,
                                                 networks[place].network}});
                        plot.y.high = std::max(*plot.y.high, *summit->second.percent);
                    }
                }
            }
            keep(std::move(plot));
        }
    }

    void gaps() {
        std::map<const Record*, double> percent_of;
        for (const BestKnown& known : best_known_among(findings_, all_)) {
            for (const Record* run : known.runs) {
                if (const std::optional<double> gap = known.gap_of(run->value)) {
                    percent_of[run] = 100 * *gap;
                }
            }
        }
        const auto percent = [&](const Record& run) { return percent_of.at(&run); };
        const Runs measured = runs_where(all_, [&](const Record& run) { return percent_of.contains(&run); });
        const auto subject = [](const Record& run) {
            return generator_of(run).empty() ? run.objective : run.objective + ", " + generator_of(run);
        };
        for (const Runs& runs : grouped(measured, subject)) {
            const std::string& objective = runs.front()->objective;
            Plot plot{"gap-" + subject(*runs.front()),
                      "Gap to the best bound: " + subject(*runs.front()),
                      "The median over a method's schedules; 0 is optimal. A line joins generated instances "
                      "that differ in size alone.",
                      {"streams", true},
                      {.label = objective + ": gap to the best bound (%)", .low = 0}};
            add_series(
                plot, runs, [&](const Runs& own) { return medians_by_size(own, Varying::streams, percent); },
                plain_name);
            keep(std::move(plot));
        }
    }

    void fullness() {
        Plot plot{"fullness",
                  "Share scheduled against fullness",
                  "Planted networks, all of which have a schedule. At 100%, thousands of further random "
                  "streams found no room.",
                  {"fullness (%)"},
                  {.label = "scheduled (%)", .low = 0, .high = 100}};
        const auto is_scheduled = [](const Record& run) { return run.valid == true; };
        for (const Runs& own : grouped(timed(planted_among(all_)), routing_of)) {
            Look look = looks_.at(own.front()->method);
            look.is_dashed = own.front()->rules.routing == Routing::shortest;
            plot.series.push_back({routing_of(*own.front()), look, shares_by_load(own, is_scheduled)});
        }
        keep(std::move(plot));
    }

    void load() {
        Plot plot{"load",
                  "Share solved against load",
                  "Above 100%, to solve is to refute. A line joins loads at which the same kinds of instance "
                  "were run.",
                  {"peak load (%)"},
                  {.label = "solved (%)", .low = 0, .high = 100}};
        add_series(
            plot,
            runs_where(timed(own_or_all("heuristics")), [](const Record& run) { return !run.fullness; }),
            [&](const Runs& own) {
                return shares_by_load(own, [&](const Record& run) { return findings_.is_solved(run); });
            },
            plain_name);
        if (values_along(plot, &Plot::Point::y).size() > 1) {
            keep(std::move(plot));
        }
    }

    void cactus() {
        Plot plot{
            "cactus",
            "Instances solved within a time",
            "Each method's solved instances, from its fastest to its slowest. Lower and longer is better.",
            {.label = "instances solved", .low = 0},
            {"seconds", true}};
        const Runs runs = timed(own_or_all("literature"));
        const std::size_t instances = by_instance(runs).size();
        const auto lines_of = [&](const Runs& own) {
            Runs solved = solved_among(findings_, own);
            std::ranges::stable_sort(solved, {}, &Record::seconds);
            Plot::Line line;
            for (const Record* run : solved) {
                line.push_back({static_cast<double>(line.size() + 1), plotted_seconds(*run), run->label()});
            }
            return line.empty() ? PlotLines() : PlotLines{line};
        };
        add_series(plot, runs, lines_of, [&](const Runs& own) {
            return timed_name(own) + (own.size() < instances ? fmt::format(", run on {}", own.size()) : "");
        });
        keep(std::move(plot));
    }

    void times_by_size(Plot plot, const Runs& runs, Varying size) {
        plot.note =
            "The median time to find a schedule. A line joins generated instances that differ in size alone, "
            "and ends where the method found none or was not run.";
        plot.x = {size == Varying::streams ? "streams" : "switches", true};
        plot.y = {"seconds", true};
        // A refutation builds nothing, so its time says little about scaling. That of a planted network
        // follows its fullness.
        const Runs scheduled = runs_where(solved_among(findings_, timed(runs)), [](const Record& run) {
            return run.verdict == "feasible" && !run.fullness;
        });
        add_series(
            plot, scheduled, [&](const Runs& own) { return medians_by_size(own, size, plotted_seconds); },
            timed_name);
        keep(std::move(plot));
    }

    void scatter(const std::vector<Runs>& instances, const Runs& across, const Runs& up) {
        const std::string& x_name = across.front()->method;
        const std::string& y_name = up.front()->method;
        std::vector<std::pair<const Record*, const Record*>> pairs;
        double slowest = 0;
        for (const Runs& own : instances) {
            const Record* x = run_of(own, x_name);
            const Record* y = run_of(own, y_name);
            if (x != nullptr && y != nullptr && (findings_.is_solved(*x) || findings_.is_solved(*y))) {
                pairs.emplace_back(x, y);
                slowest = std::max({slowest, plotted_seconds(*x), plotted_seconds(*y)});
            }
        }
        Plot plot{fmt::format("scatter-{}-{}", y_name, x_name),
                  fmt::format("{} against {}", y_name, x_name),
                  fmt::format("A point is an instance. Below the diagonal, {} is faster. An instance that "
                              "only one method solved lies on the other's far edge.",
                              y_name),
                  {"seconds of " + timed_name(across), true},
                  {"seconds of " + timed_name(up), true},
                  {{"both solve", {"#566070", Marker::circle, true}},
                   {"only " + y_name + " solves", looks_.at(y_name)},
                   {"only " + x_name + " solves", looks_.at(x_name)}},
                  true};
        if (start_up_in(across) != start_up_in(up)) {
            plot.note += " The two times are not of one kind, since only one includes start-up.";
        }
        const double edge = std::pow(10, std::ceil(std::log10(2 * slowest)));
        for (const auto& [x, y] : pairs) {
            const bool x_solves = findings_.is_solved(*x);
            const bool y_solves = findings_.is_solved(*y);
            Plot::Series& series = plot.series[x_solves && y_solves ? 0 : y_solves ? 1 : 2];
            series.lines.push_back(
                {{x_solves ? plotted_seconds(*x) : edge, y_solves ? plotted_seconds(*y) : edge, x->label()}});
        }
        if (pairs.size() > 1 && !plot.series.front().lines.empty()) {
            keep(std::move(plot));
        }
    }

    const Findings& findings_;
    Runs all_;
    std::map<std::string, Look> looks_;
    std::set<std::string> ids_;
    std::vector<Plot> plots_;
};

}  // namespace

std::vector<Plot> plots_of(const Findings& findings) {
    return Plotter(findings).overviews();
}

std::vector<Plot> scatter_plots_of(const Findings& findings) {
    return Plotter(findings).scatters();
}

}  // namespace nowait
