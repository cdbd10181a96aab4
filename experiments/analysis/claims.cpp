#include "experiments/analysis/claims.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/formats/explanation.hpp"
#include "experiments/analysis/tables.hpp"

namespace nowait {
namespace {

using Row = std::vector<std::string>;

const char* mark(bool is_testable, bool holds) {
    if (!is_testable) {
        return "not testable";
    }
    return holds ? "confirmed" : "not confirmed";
}

double mean_seconds(const Runs& runs) {
    const std::vector<double> seconds = seconds_of(runs);
    return std::accumulate(seconds.begin(), seconds.end(), 0.0) /
           static_cast<double>(std::max<std::size_t>(runs.size(), 1));
}

bool had_the_papers_limit(const Runs& runs) {
    return !runs.empty() &&
           std::ranges::all_of(runs, [](const Record* run) { return run->time_limit >= paper_time_limit; });
}

Row same_verdicts(const Runs& scenarios) {
    const auto [agree, disagree, unknown] = agreement_of(by_instance(scenarios), "paper", "z3");
    return {"The SMT solver finds a schedule if and only if Algorithm 1 does",
            fmt::format("paper and z3 agree on {} scenarios and disagree on {}; {} undecided", agree,
                        disagree, unknown),
            mark(agree + disagree > 0, disagree == 0)};
}

Row fast_on_trains(const Findings& findings, const Runs& scenarios) {
    const Runs runs = runs_by(scenarios, "paper");
    const std::size_t solved = solved_among(findings, runs).size();
    return {"Algorithm 1 takes 2 s on average on the train scenarios",
            fmt::format("paper solves {} of {} in {} on average, exact takes {}", solved, runs.size(),
                        duration_text(mean_seconds(runs)),
                        duration_text(mean_seconds(runs_by(scenarios, "exact")))),
            mark(!runs.empty(), solved == runs.size() && mean_seconds(runs) <= 2)};
}

/// The paper's encoding and scenarios are not published, so a mean within a factor of 10 confirms it.
Row smt_is_slow(const Findings& findings, const Runs& scenarios) {
    const Runs runs = runs_by(scenarios, "z3");
    const Runs solved = solved_among(findings, runs);
    const bool all_solved = !runs.empty() && solved.size() == runs.size();
    return {"The SMT solver takes about 3 minutes on average on them",
            fmt::format("z3 decides {} of {} within {} each, in {} on average", solved.size(), runs.size(),
                        duration_text(runs.empty() ? 0 : runs.front()->time_limit),
                        duration_text(mean_seconds(solved))),
            mark(all_solved || had_the_papers_limit(runs),
                 all_solved && mean_seconds(runs) >= 18 && mean_seconds(runs) <= 1800)};
}

/// Reaching that size sooner confirms it too, and only the whole hour can speak against it.
Row smt_reach(const Findings& findings, const Runs& scenarios) {
    constexpr std::int64_t about_300 = 256;
    Runs runs = runs_by(scenarios, "z3");
    std::ranges::copy(runs_by(evaluation(findings, "z3-reach"), "z3"), std::back_inserter(runs));
    const Record* largest = nullptr;
    for (const Record* run : solved_among(findings, runs)) {
        // Refuting an overload is far easier, so only schedules count.
        largest =
            run->valid == true && (largest == nullptr || run->streams > largest->streams) ? run : largest;
    }
    const bool reaches_it = largest != nullptr && largest->streams >= about_300;
    return {"The SMT solver reaches about 300 streams in an hour",
            largest == nullptr
                ? "z3 schedules none of the trains"
                : fmt::format("the largest train that z3 schedules has {} streams, and takes {}{}",
                              largest->streams, duration_text(largest->seconds),
                              had_the_papers_limit(runs) ? "" : "; --full gives it the hour"),
            mark(reaches_it || had_the_papers_limit(runs), reaches_it)};
}

Row scales(const Findings& findings, const Runs& scaling) {
    constexpr double half_an_hour = 1800;
    const Runs large = runs_where(scaling, [](const Record& run) { return run.streams == 45'000; });
    const Record* paper = run_of(large, "paper");
    const Record* exact = run_of(large, "exact");
    const auto time_of = [&](const Record* run) -> std::string {
        return run != nullptr && findings.is_solved(*run) ? "takes " + duration_text(run->seconds)
                                                          : "gave no answer";
    };
    const bool is_testable =
        paper != nullptr && (paper->status != "timeout" || paper->time_limit >= half_an_hour);
    return {"Algorithm 1 schedules 45,000 streams in 30 minutes",
            fmt::format("paper {}, exact {}", time_of(paper), time_of(exact)),
            mark(is_testable, is_testable && findings.is_solved(*paper) && paper->seconds <= half_an_hour)};
}

Row loads_decide(const Findings& findings) {
    const Runs runs = runs_where(runs_by(all_runs(findings.records()), "exact"),
                                 [](const Record& run) { return run.is_decided() && !run.rules.strict; });
    const Runs as_predicted = runs_where(solved_among(findings, runs), [](const Record& run) {
        return (run.valid == true) == (run.load <= 1);
    });
    return {"A schedule exists if and only if no port is overloaded",
            fmt::format("it holds on {} of {} instances, each with a verified schedule or overload",
                        as_predicted.size(), runs.size()),
            mark(!runs.empty(), as_predicted.size() == runs.size())};
}

}  // namespace

Runs evaluation(const Findings& findings, std::string_view group) {
    return runs_where(all_runs(findings.records()), [&](const Record& run) { return run.group == group; });
}

Table claims_table(const Findings& findings) {
    Table table{
        "The paper's claims",
        "The paper's scenarios, instances and SMT encoding are not published; ours are reconstructions.",
        {"claim", "measured", "result"}};
    const Runs scenarios = evaluation(findings, "qualitative");
    const Runs scaling = evaluation(findings, "scalability");
    if (!scenarios.empty() || !scaling.empty()) {
        table.rows = {loads_decide(findings),
                      same_verdicts(scenarios),
                      fast_on_trains(findings, scenarios),
                      smt_is_slow(findings, scenarios),
                      smt_reach(findings, scenarios),
                      scales(findings, scaling)};
    }
    return table;
}

}  // namespace nowait
