#include "experiments/analysis/regress.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <unordered_set>

#include "core/formats/explanation.hpp"
#include "core/model/names.hpp"
#include "core/model/objective.hpp"
#include "experiments/analysis/findings.hpp"
#include "experiments/analysis/grouping.hpp"

namespace nowait {
namespace {

/// Below this, a run's time is mostly the clock's and the caches'.
constexpr double least_timed_seconds = 20e-6;
/// So many runs make a median that can be trusted.
constexpr std::size_t runs_for_a_median = 5;
/// So many runs show a slowdown if every one of them has it.
constexpr std::size_t runs_for_a_trend = 3;

/// The run's time without its waits for a processor. That is the work of all its threads.
double used_seconds(const Record& run) {
    // A time that a solver states holds at most its share of the waits that the whole process had.
    const double measured = std::min(run.seconds, run.process_seconds.value_or(run.seconds));
    return run.seconds + (run.utilisation.value_or(1) - 1) * measured;
}

/// The least that the run may have needed on an idle machine. A built-in method starts a second solver when
/// the clock says that the first is slow, so waits can double its work. A tenth of the waits is allowed for
/// that.
double needed_seconds(const Record& run) {
    const double used = used_seconds(run);
    const double waited = std::max(run.seconds - used, 0.0);
    return run.command.empty() ? std::max(used / 2, used - waited / 10) : used;
}

/// A search for the best schedule ends as "ok" at its limit, and a little before it.
bool has_used_its_limit(const Record& run) {
    return run.time_limit > 0 && (run.status == "timeout" || run.seconds >= 0.9 * run.time_limit);
}

struct Pair {
    const Record* before;
    const Record* after;
    /// How much longer the new machine takes than the old.
    double machine_factor;

    [[nodiscard]] bool knows_waits() const { return before->utilisation && after->utilisation; }

    /// The old time as the new machine would have taken it.
    [[nodiscard]] double expected() const {
        return machine_factor * (knows_waits() ? used_seconds(*before) : before->seconds);
    }
    [[nodiscard]] double ratio() const {
        constexpr double tiny = 1e-12;
        // Further threads may do more work in less time, which is no slowdown. A baseline without
        // `utilisation` is taken to come from an idle machine.
        const double by_clock =
            after->seconds /
            std::max(machine_factor * std::min(before->seconds, used_seconds(*before)), tiny);
        return std::min(by_clock, needed_seconds(*after) / std::max(expected(), tiny));
    }
    [[nodiscard]] double clock_ratio() const {
        return after->seconds / std::max(machine_factor * before->seconds, 1e-12);
    }
    [[nodiscard]] double noise() const { return std::min(before->noise + after->noise, 0.5); }
};

double median_of(const std::vector<Pair>& pairs, double (Pair::*value)() const) {
    std::vector<double> values(pairs.size());
    std::ranges::transform(pairs, values.begin(), value);
    return median(values);
}

/// The median of the yardsticks, or 0 if the records have none. Runs from one CPU model share it.
std::map<std::string, double> yardsticks_by_cpu(const std::vector<Record>& records) {
    std::map<std::string, double> result;
    const Runs timed =
        runs_where(all_runs(records), [](const Record& run) { return run.yardstick_seconds > 0; });
    for (const Runs& own : grouped(timed, &Record::cpu)) {
        std::vector<double> seconds(own.size());
        std::ranges::transform(own, seconds.begin(), &Record::yardstick_seconds);
        result[own.front()->cpu] = median(seconds);
    }
    return result;
}

/// Equal for runs of one method on one question, whatever the instance is called.
std::string content_key(const Record& run) {
    // The first release's records have no hash of the routes.
    return Record{.hash = run.problem(), .rules = run.rules, .objective = run.objective}.question() + '\n' +
           run.method;
}

class Comparison {
public:
    explicit Comparison(const RegressionRules& rules) : rules_(rules) {}

    void add(const Pair& pair) {
        const Record& before = *pair.before;
        const Record& after = *pair.after;
        ++report_.compared;
        if (after.status == "crash" && before.status != "crash") {
            fail(after, "now crashes: " + after.detail);
        } else if (after.status == "crash") {
            crashed(after, "still crashes");
        } else if (before.is_decided() && !after.is_decided()) {
            lost(pair, fmt::format("was {} and now ends as {}", before.verdict,
                                   after.status == "ok" ? after.verdict : after.status));
        } else if (before.verdict == "infeasible" && after.verdict == "feasible" &&
                   !before.contradicts(after)) {
            report_.notes.push_back(
                printable(fmt::format("{}: {} now has a schedule, outside what its refutation covered",
                                      after.label(), after.method)));
        } else if (before.is_decided() && before.verdict != after.verdict) {
            fail(after, fmt::format("changed its verdict from {} to {}", before.verdict, after.verdict));
        } else if (has_worse_value(pair)) {
            lost(pair, fmt::format("had the value {} and now has {}", *before.value,
                                   after.value ? std::to_string(*after.value) : "none"));
        } else if (before.is_decided()) {
            timed(pair);
        }
    }

    /// A crash that is not known to be new.
    void crashed(const Record& run, std::string_view how) {
        (rules_.requires_all ? report_.regressions : report_.notes)
            .push_back(printable(fmt::format("{}: {} {}: {}", run.label(), run.method, how, run.detail)));
    }

    RegressionReport finish() && {
        for (const auto& [key, pairs] : timed_) {
            judge_speed({key.first, key.second, pairs.size(), median_of(pairs, &Pair::ratio)}, pairs);
        }
        for (const auto& [method, count] : unlike_times_) {
            report_.notes.push_back(printable(
                fmt::format("the times of {} of {} were not compared, since only one side includes start-up",
                            count_of(count, "run"), method)));
        }
        return std::move(report_);
    }

private:
    void fail(const Record& run, const std::string& what) {
        report_.regressions.push_back(printable(fmt::format("{}: {} {}", run.label(), run.method, what)));
    }

    /// What a run may take if it may slow down by `factor`. One that was timed once, or had to wait each
    /// time, may have met a hiccup of the machine.
    [[nodiscard]] static double allowance(const Pair& pair, double factor) {
        const bool is_steady = pair.after->repeats > 1 && pair.after->utilisation.value_or(1) > 0.75;
        const double hiccup = is_steady ? std::min(1e-3, 5 * pair.expected() + least_timed_seconds) : 25e-3;
        return pair.expected() * factor * (1 + pair.noise()) + hiccup;
    }

    [[nodiscard]] static bool has_worse_value(const Pair& pair) {
        const Objective* const objective = objective_named(pair.before->objective);
        return objective != nullptr && pair.before->value &&
               (!pair.after->value || objective->is_better(*pair.before->value, *pair.after->value));
    }

    void lost(const Pair& pair, const std::string& what) {
        const Record& after = *pair.after;
        // On a busy machine, a limit gives less time on a processor.
        const double given = after.time_limit * after.utilisation.value_or(1);
        if (has_used_its_limit(after) && given <= allowance(pair, rules_.run_tolerance)) {
            report_.notes.push_back(
                printable(fmt::format("{}: {} {}, at a limit within the noise of its old time", after.label(),
                                      after.method, what)));
        } else {
            fail(after, what);
        }
    }

    void timed(const Pair& pair) {
        // A search that only its limit ends takes whatever time it is given.
        if (has_used_its_limit(*pair.before)) {
            return;
        }
        if (pair.before->includes_start_up() != pair.after->includes_start_up()) {
            ++unlike_times_[pair.after->method];
            return;
        }
        const double taken = pair.ratio() * pair.expected();
        if (taken > allowance(pair, rules_.run_tolerance)) {
            fail(*pair.after, fmt::format("is {:.3g} times slower: {} where {} was expected", pair.ratio(),
                                          duration_text(taken), duration_text(pair.expected())));
        }
        if (std::max(pair.expected(), taken) >= least_timed_seconds) {
            timed_[{pair.after->method, pair.after->group}].push_back(pair);
        }
    }

    void judge_speed(const SpeedChange& change, const std::vector<Pair>& pairs) {
        report_.speeds.push_back(change);
        const std::string runs = fmt::format("in the median of {}{}", count_of(pairs.size(), "run"),
                                             change.group.empty() ? "" : " of group " + change.group);
        // The noise of single runs evens out in their median.
        const double noise = median_of(pairs, &Pair::noise) / std::sqrt(static_cast<double>(pairs.size()));
        const double tolerance = rules_.method_tolerance * (1 + noise);
        const auto is_slower = [&](const Pair& pair) {
            return pair.ratio() * pair.expected() > allowance(pair, rules_.method_tolerance);
        };
        const bool has_median = pairs.size() >= runs_for_a_median;
        if (has_median ? change.median_ratio > tolerance
                       : pairs.size() >= runs_for_a_trend && std::ranges::all_of(pairs, is_slower)) {
            report_.regressions.push_back(printable(
                fmt::format("{} is {:.2f} times slower {}", change.method, change.median_ratio, runs)));
        } else if (const double by_clock = median_of(pairs, &Pair::clock_ratio);
                   has_median && by_clock > tolerance) {
            report_.notes.push_back(
                printable(fmt::format("{} takes {:.2f} times as long by the clock {}, but not that much more "
                                      "processor time: the machine was busy, or it runs on fewer threads",
                                      change.method, by_clock, runs)));
        }
    }

    RegressionRules rules_;
    RegressionReport report_;
    std::map<std::pair<std::string, std::string>, std::vector<Pair>> timed_;
    std::map<std::string, std::size_t> unlike_times_;
};

}  // namespace

RegressionReport find_regressions(const std::vector<Record>& baseline, const std::vector<Record>& fresh,
                                  const RegressionRules& rules) {
    std::unordered_map<std::string, const Record*> by_name;
    std::unordered_map<std::string, const Record*> by_content;
    for (const Record& record : baseline) {
        by_name[record.slot()] = by_content[content_key(record)] = &record;
    }
    std::map<std::string, double> old_yardsticks = yardsticks_by_cpu(baseline);
    std::map<std::string, double> new_yardsticks = yardsticks_by_cpu(fresh);

    Comparison comparison(rules);
    std::unordered_set<const Record*> matched;
    std::size_t unmatched = 0;
    for (const Record& after : fresh) {
        const Record* before = by_name[after.slot()];
        if (before == nullptr ||
            (!before->hash.empty() && !after.hash.empty() && before->hash != after.hash)) {
            before = by_content[content_key(after)];
        }
        if (before == nullptr) {
            ++unmatched;
            if (after.status == "crash") {
                comparison.crashed(after, "crashes");
            }
            continue;
        }
        matched.insert(before);
        const double then = old_yardsticks[before->cpu];
        const double now = new_yardsticks[after.cpu];
        comparison.add({before, &after, then > 0 && now > 0 ? now / then : 1});
    }

    RegressionReport report = std::move(comparison).finish();
    const std::vector<std::string> complaints = Findings(fresh).complaints();
    report.regressions.insert(report.regressions.begin(), complaints.begin(), complaints.end());
    if (unmatched > 0) {
        report.notes.push_back(fmt::format("{} had no baseline with the same instance, rules and method",
                                           count_of(unmatched, "new run")));
    }
    for (const Record& before : baseline) {
        if (!matched.contains(&before)) {
            report.missing.push_back(printable(fmt::format("{}: {}", before.label(), before.method)));
            if (rules.requires_all) {
                report.regressions.push_back(report.missing.back() + " has no new run");
            }
        }
    }
    if (!report.missing.empty() && !rules.requires_all) {
        report.notes.push_back(fmt::format("{} had no new run; --require-all makes that fail",
                                           count_of(report.missing.size(), "baseline run")));
    }
    return report;
}

}  // namespace nowait
