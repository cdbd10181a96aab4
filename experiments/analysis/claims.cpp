#include "experiments/analysis/claims.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "core/formats/explanation.hpp"
#include "experiments/analysis/tables.hpp"

namespace nowait {
namespace {

/// About what lies between two computers of the same years.
constexpr double claim_factor = 3;
constexpr double no_end = std::numeric_limits<double>::infinity();

/// What the runs show of a quantity. A run that was cut short bounds it from below only.
struct Measured {
    double least = 0;
    double most = no_end;
};

/// A claim states a figure. One that says "always" states that the number of exceptions is 0.
struct PaperClaim {
    std::string statement;
    double figure = 0;
    Measured measured;
    std::string account;

    [[nodiscard]] std::string result() const {
        const double low = figure / claim_factor;
        const double high = figure * claim_factor;
        if (measured.most < low || measured.least > high) {
            return "not confirmed";
        }
        return low <= measured.least && measured.most <= high ? "confirmed" : "not testable";
    }
};

Measured exceptions_among(std::size_t cases, std::size_t exceptions) {
    return cases == 0 ? Measured()
                      : Measured{static_cast<double>(exceptions), static_cast<double>(exceptions)};
}

/// A run without a right answer would have needed more than the time that it had.
Measured mean_time(const Findings& findings, const Runs& runs) {
    double mean = 0;
    for (const Record* run : runs) {
        mean += run->seconds / static_cast<double>(runs.size());
    }
    const bool is_exact = !runs.empty() && solved_among(findings, runs).size() == runs.size();
    return {mean, is_exact ? mean : no_end};
}

/// "paper takes 36 ms on average, 56 times less"
PaperClaim time_claim(std::string statement, double seconds, const Findings& findings, const Runs& all,
                      std::string_view method) {
    const Runs runs = runs_by(all, method);
    const Measured mean = mean_time(findings, runs);
    std::string account = fmt::format("{} was not run", method);
    if (mean.most != no_end) {
        const double ratio = std::max(mean.least, 1e-9) / seconds;
        account = fmt::format("{} takes {}{}, {:.{}f} times {}", method, duration_text(mean.least),
                              runs.size() > 1 ? " on average" : "", std::max(ratio, 1 / ratio),
                              ratio > 0.1 && ratio < 10 ? 1 : 0, ratio < 1 ? "faster" : "slower");
    } else if (!runs.empty()) {
        account = fmt::format("{} decides {} of {}, and would take more than {}", method,
                              solved_among(findings, runs).size(), runs.size(), duration_text(mean.least));
    }
    if (const Measured ours = mean_time(findings, runs_by(all, "exact"));
        method == "paper" && ours.most != no_end) {
        account += "; exact takes " + duration_text(ours.least);
    }
    return {std::move(statement), seconds, mean, std::move(account)};
}

PaperClaim same_verdicts(const Runs& scenarios) {
    const auto [agree, disagree, unknown] = agreement_of(by_instance(scenarios), "paper", "z3");
    return {"The SMT solver finds a schedule if and only if Algorithm 1 does", 0,
            exceptions_among(agree + disagree, disagree),
            fmt::format("paper and z3 agree on {} scenarios and disagree on {}; {} undecided", agree,
                        disagree, unknown)};
}

/// The reach lies from the largest train that is scheduled to the next one for which the hour is too short.
/// Refuting an overload is far easier, so only schedules count.
PaperClaim smt_reach(const Findings& findings, const Runs& scenarios) {
    Runs runs = runs_by(scenarios, "z3");
    std::ranges::copy(runs_by(evaluation(findings, "z3-reach"), "z3"), std::back_inserter(runs));
    std::ranges::stable_sort(runs, {}, &Record::streams);
    PaperClaim claim{"The SMT solver reaches about 300 streams in an hour", 300};
    std::string reached = "z3 schedules none of the trains";
    std::optional<std::string> stopped;
    for (const Record* run : runs) {
        const auto streams = static_cast<double>(run->streams);
        if (run->valid == true && run->seconds <= paper_time_limit) {
            claim.measured = {streams, no_end};
            reached = fmt::format("z3 schedules a train of {} streams in {}", run->streams,
                                  duration_text(run->seconds));
            stopped.reset();
        } else if (run->time_limit >= paper_time_limit && run->load <= 1 && claim.measured.most == no_end) {
            if (run->status == "timeout") {
                claim.measured.most = streams;
                stopped = fmt::format(", and runs out of the hour at {}", run->streams);
            } else if (run->status == "memory" && !stopped) {
                // With more memory it might have gone on, so the reach stays open.
                stopped = fmt::format(", and runs out of {} MiB of memory at {}", run->memory_limit >> 20,
                                      run->streams);
            }
        }
    }
    claim.account = reached + stopped.value_or("; --full finds where it stops");
    return claim;
}

PaperClaim loads_decide(const Findings& findings) {
    const Runs runs = runs_where(runs_by(all_runs(findings.records()), "exact"),
                                 [](const Record& run) { return run.is_decided() && !run.rules.strict; });
    const Runs as_predicted = runs_where(solved_among(findings, runs), [](const Record& run) {
        return (run.valid == true) == (run.load <= 1);
    });
    return {"A schedule exists if and only if no port is overloaded", 0,
            exceptions_among(runs.size(), runs.size() - as_predicted.size()),
            fmt::format("it holds on {} of {} instances, each with a verified schedule or overload",
                        as_predicted.size(), runs.size())};
}

}  // namespace

Runs evaluation(const Findings& findings, std::string_view group) {
    return runs_where(all_runs(findings.records()), [&](const Record& run) { return run.group == group; });
}

Table claims_table(const Findings& findings) {
    Table table{
        "The paper's claims",
        fmt::format(
            "A claim is confirmed if the measurement lies within a factor of {:g} of the paper's figure, and "
            "not confirmed if it lies outside, be it better or worse. For \"if and only if\", the figure is "
            "0 "
            "exceptions. It is not testable while the runs leave both open. The paper's scenarios, "
            "instances and SMT encoding are not published; ours are reconstructions.",
            claim_factor),
        {"claim", "measured", "result"}};
    const Runs scenarios = evaluation(findings, "qualitative");
    const Runs scaling = evaluation(findings, "scalability");
    if (scenarios.empty() && scaling.empty() && evaluation(findings, "z3-reach").empty()) {
        return table;
    }
    const Runs largest = runs_where(scaling, [](const Record& run) { return run.streams == 45'000; });
    for (const PaperClaim& claim : {loads_decide(findings), same_verdicts(scenarios),
                                    time_claim("Algorithm 1 takes 2 s on average on the train scenarios", 2,
                                               findings, scenarios, "paper"),
                                    time_claim("The SMT solver takes about 3 minutes on average on them", 180,
                                               findings, scenarios, "z3"),
                                    smt_reach(findings, scenarios),
                                    time_claim("Algorithm 1 schedules 45,000 streams in about 30 minutes",
                                               1800, findings, largest, "paper")}) {
        table.rows.push_back({claim.statement, claim.account, claim.result()});
    }
    return table;
}

}  // namespace nowait
