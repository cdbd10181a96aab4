#include "experiments/analysis/regress.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "core/formats/explanation.hpp"
#include "core/model/names.hpp"
#include "experiments/analysis/findings.hpp"
#include "experiments/analysis/grouping.hpp"

namespace nowait {
namespace {

/// Below this, a run's time is mostly the clock's and the caches'.
constexpr double least_timed_seconds = 20e-6;
/// So many runs make a median that can be trusted.
constexpr std::size_t runs_for_a_median = 5;

struct Pair {
    const Record* before;
    const Record* after;
    /// The old time as the new machine would have taken it.
    double expected;

    [[nodiscard]] double ratio() const { return after->seconds / std::max(expected, 1e-12); }
    [[nodiscard]] double noise() const { return std::min(before->noise + after->noise, 0.5); }
};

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
    return fmt::format("{}\n{}\n{} {}", run.problem(), run.method, run.rules.cycles,
                       static_cast<int>(run.rules.routing));
}

class Comparison {
public:
    explicit Comparison(double tolerance) : tolerance_(tolerance) {}

    void add(const Pair& pair) {
        const Record& before = *pair.before;
        const Record& after = *pair.after;
        ++report_.compared;
        if (after.status == "crash" && before.status != "crash") {
            fail(after, "now crashes: " + after.detail);
        } else if (before.is_decided() && !after.is_decided()) {
            lost(pair);
        } else if (before.verdict == "infeasible" && after.verdict == "feasible" &&
                   !before.contradicts(after)) {
            report_.notes.push_back(
                printable(fmt::format("{}: {} now has a schedule, outside what its refutation covered",
                                      after.label(), after.method)));
        } else if (before.is_decided() && before.verdict != after.verdict) {
            fail(after, fmt::format("changed its verdict from {} to {}", before.verdict, after.verdict));
        } else if (before.is_decided()) {
            timed(pair);
        }
    }

    RegressionReport finish() && {
        report_.speeds = {"Speed against the baseline", "", {"method", "group", "runs", "median ratio"}};
        for (const auto& [key, pairs] : timed_) {
            std::vector<double> ratios(pairs.size());
            std::vector<double> noises(pairs.size());
            std::ranges::transform(pairs, ratios.begin(), &Pair::ratio);
            std::ranges::transform(pairs, noises.begin(), &Pair::noise);
            const double ratio = median(ratios);
            report_.speeds.rows.push_back(
                {key.first, key.second, std::to_string(pairs.size()), fmt::format("{:.2f}", ratio)});
            if (pairs.size() >= runs_for_a_median && ratio > tolerance_ * (1 + median(noises))) {
                report_.regressions.push_back(printable(
                    fmt::format("{} is {:.2f} times slower in the median of {} runs{}", key.first, ratio,
                                pairs.size(), key.second.empty() ? "" : " of group " + key.second)));
            }
        }
        return std::move(report_);
    }

private:
    void fail(const Record& run, const std::string& what) {
        report_.regressions.push_back(printable(fmt::format("{}: {} {}", run.label(), run.method, what)));
    }

    /// What one run may take. A run that was timed once may have met a hiccup of the machine.
    [[nodiscard]] double allowance(const Pair& pair) const {
        const double hiccup =
            pair.after->repeats > 1 ? std::min(1e-3, 5 * pair.expected + least_timed_seconds) : 25e-3;
        return pair.expected * (2 * tolerance_ - 1) * (1 + pair.noise()) + hiccup;
    }

    void lost(const Pair& pair) {
        const Record& after = *pair.after;
        const std::string what = fmt::format("was {} and now ends as {}", pair.before->verdict,
                                             after.status == "ok" ? after.verdict : after.status);
        if (after.status == "timeout" && after.time_limit > 0 && after.time_limit <= allowance(pair)) {
            report_.notes.push_back(
                printable(fmt::format("{}: {} {}, at a limit within the noise of its old time", after.label(),
                                      after.method, what)));
        } else {
            fail(after, what);
        }
    }

    void timed(const Pair& pair) {
        if (pair.after->seconds > allowance(pair)) {
            fail(*pair.after, fmt::format("is {:.3g} times slower: {} where {} was expected", pair.ratio(),
                                          duration_text(pair.after->seconds), duration_text(pair.expected)));
        }
        if (std::max(pair.expected, pair.after->seconds) >= least_timed_seconds) {
            timed_[{pair.after->method, pair.after->group}].push_back(pair);
        }
    }

    double tolerance_;
    RegressionReport report_;
    std::map<std::pair<std::string, std::string>, std::vector<Pair>> timed_;
};

}  // namespace

RegressionReport find_regressions(const std::vector<Record>& baseline, const std::vector<Record>& fresh,
                                  double tolerance) {
    std::unordered_map<std::string, const Record*> by_name;
    std::unordered_map<std::string, const Record*> by_content;
    for (const Record& record : baseline) {
        by_name[record.slot()] = by_content[content_key(record)] = &record;
    }
    std::map<std::string, double> old_yardsticks = yardsticks_by_cpu(baseline);
    std::map<std::string, double> new_yardsticks = yardsticks_by_cpu(fresh);

    Comparison comparison(tolerance);
    std::size_t unmatched = 0;
    for (const Record& after : fresh) {
        const Record* before = by_name[after.slot()];
        if (before == nullptr ||
            (!before->hash.empty() && !after.hash.empty() && before->hash != after.hash)) {
            before = by_content[content_key(after)];
        }
        if (before == nullptr) {
            ++unmatched;
            continue;
        }
        const double then = old_yardsticks[before->cpu];
        const double now = new_yardsticks[after.cpu];
        comparison.add({before, &after, before->seconds * (then > 0 && now > 0 ? now / then : 1)});
    }

    RegressionReport report = std::move(comparison).finish();
    const std::vector<std::string> complaints = Findings(fresh).complaints();
    report.regressions.insert(report.regressions.begin(), complaints.begin(), complaints.end());
    if (unmatched > 0) {
        report.notes.push_back(fmt::format("{} had no baseline with the same instance, rules and method",
                                           count_of(unmatched, "new run")));
    }
    if (report.compared < baseline.size()) {
        report.notes.push_back(
            fmt::format("{} had no new run", count_of(baseline.size() - report.compared, "baseline run")));
    }
    return report;
}

}  // namespace nowait
