#include "solver/auto/incumbent.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "algorithms/heuristics/common.hpp"
#include "core/model/invariant.hpp"
#include "solver/refutations.hpp"

namespace nowait {

Finding observed(std::string_view name, std::string_view method, const Budget& budget,
                 const std::function<Outcome(const Budget&)>& work) {
    budget.observer().stage_began(name);
    const Stopwatch watch;
    const std::int64_t work_before = budget.work_done();
    Outcome outcome = Undecided::out_of_time();
    try {
        outcome = work(budget);
    } catch (const OutOfBudget&) {
        // The next step or turn has a budget of its own.
    }
    std::string result(verdict_of(outcome));
    if (const auto* undecided = std::get_if<Undecided>(&outcome)) {
        result = undecided->cause == Undecided::Cause::time ? "its budget is spent" : undecided->reason;
    } else if (const auto* unsupported = std::get_if<Unsupported>(&outcome)) {
        result = "does not apply: " + unsupported->reason;
    } else if (const auto* refuted = std::get_if<Infeasible>(&outcome);
               refuted != nullptr && refuted->scope.routes == Scope::Routes::shortest) {
        result = "the shortest routes are refuted";
    }
    const Effort effort{name, watch.seconds(), budget.work_done() - work_before};
    budget.observer().stage_ended(name, effort.seconds, result);
    return {std::move(outcome), method, effort};
}

Outcome step_outcome(Schedule schedule) {
    const StreamId placed = schedule.placed();
    if (placed == schedule.size()) {
        return Feasible{std::move(schedule)};
    }
    std::string reason = fmt::format("{} of {} placed", placed, count_of(schedule.size(), "stream"));
    return Undecided{.reason = std::move(reason), .partial = std::move(schedule)};
}

Outcome step_outcome(std::optional<Infeasible> refutation) {
    return refutation ? Outcome(*std::move(refutation)) : Undecided{.reason = "no certificate"};
}

void Incumbent::take_partial(Schedule schedule) {
    bool has_jitter = false;
    for (StreamId s = 0; s < schedule.size() && !has_jitter; ++s) {
        has_jitter = schedule.times(s).size() > 1 && !usual_.problem().is_kept(s);
    }
    if (!has_jitter) {
        strict_ = better_of(std::move(strict_), std::move(schedule));
    } else if (schedule.placed() > best().placed()) {
        jittery_ = std::move(schedule);
    }
    if (jittery_ && jittery_->placed() <= strict_.placed()) {
        jittery_.reset();
    }
}

void Incumbent::take(Finding finding) {
    const auto known = std::ranges::find(answer_.efforts, finding.effort.worker, &Effort::worker);
    Effort& effort =
        known != answer_.efforts.end() ? *known : answer_.efforts.emplace_back(Effort{finding.effort.worker});
    effort.seconds += finding.effort.seconds;
    effort.work += finding.effort.work;

    auto* const refuted = std::get_if<Infeasible>(&finding.outcome);
    if (refuted != nullptr && !covers_the_routes(*refuted, usual_.problem())) {
        if (!narrow_refutation_) {
            narrow_refutation_ = std::move(*refuted);
        }
    } else if (auto* undecided = std::get_if<Undecided>(&finding.outcome)) {
        if (!decision_ && undecided->partial.size() > 0) {
            answer_.method = finding.method;
            take_partial(std::move(undecided->partial));
        }
    } else if (nowait::is_decided(finding.outcome)) {
        invariant(!decision_ || decision_->index() == finding.outcome.index(), "two workers agree");
        if (!decision_) {
            decision_ = std::move(finding.outcome);
            answer_.method = finding.method;
            answer_.worker = finding.effort.worker;
        }
    }
}

Answer Incumbent::answer(const Budget& budget) && {
    if (decision_) {
        answer_.outcome = *std::move(decision_);
        return std::move(answer_);
    }
    if (best().size() > 0) {
        answer_.outcome = heuristic_outcome(std::move(jittery_ ? *jittery_ : strict_), budget);
    } else {
        answer_.outcome = fits_heuristics(usual_) ? Undecided::out_of_time() : too_large_for_heuristics();
    }
    std::get<Undecided>(answer_.outcome).narrow_refutation = std::move(narrow_refutation_);
    return std::move(answer_);
}

}  // namespace nowait
