#include "solver/stages.hpp"

#include <fmt/core.h>

#include "algorithms/bounds/loads.hpp"
#include "algorithms/bounds/refute.hpp"
#include "algorithms/exact/exact.hpp"
#include "algorithms/heuristics/first_fit.hpp"
#include "algorithms/heuristics/search.hpp"
#include "algorithms/routing/load_balancer.hpp"
#include "solver/methods.hpp"
#include "solver/refutations.hpp"
#include "solver/sat_method.hpp"
#include "solver/z3_method.hpp"

namespace nowait {
namespace {

/// Up to this many hops in all, a pass or a short search costs a few milliseconds.
constexpr std::int64_t few_hops = 50'000;

/// On longer paths first fit costs far more than `exact`, and above this load it seldom succeeds.
constexpr std::int64_t most_mean_hops_for_first_fit = 32;
constexpr double most_load_for_first_fit = 0.95;

/// Beyond this many injection times, counted once per route, Z3 seldom answers within seconds.
constexpr std::int64_t most_unknowns_for_z3 = 200;

/// CaDiCaL reads formulas of these sizes in about 20 ms and 0.3 s.
constexpr Ticks few_clauses = 100'000;
constexpr Ticks many_clauses = 1'500'000;

Undecided no_verdict(std::string what) {
    return {.reason = std::move(what)};
}

}  // namespace

bool Stages::theorem_applies() {
    theorem_applies_ = theorem_applies_
                           ? *theorem_applies_
                           : (usual_.is_chain() || usual_.size() == 0) && !beyond_the_theorem(usual_);
    return *theorem_applies_;
}

bool Stages::is_small() const {
    return usual_.total_hops() <= few_hops;
}

bool Stages::theorem_applies_and_first_fit_is_cheap() {
    return theorem_applies() && allows_jitter(usual_) &&
           (is_small() || (usual_.total_hops() <= most_mean_hops_for_first_fit * usual_.size() &&
                           fits_heuristics(usual_) && peak_load(usual_) <= most_load_for_first_fit));
}

bool Stages::theorem_applies_and_search_is_cheap() {
    return theorem_applies() && is_small() && strict_.size() > 0;
}

bool Stages::heuristics_apply() {
    return !theorem_applies() && fits_heuristics(usual_);
}

bool Stages::is_overloaded_when_balanced() {
    return balanced_ && peak_demand(*balanced_) > usual_.hyperperiod();
}

bool Stages::may_do_without_jitter() {
    if (!needs_jitter_ && frames_may_move() && !usual_.problem().may_reroute()) {
        Rules rules = usual_.rules();
        rules.strict = true;
        needs_jitter_ =
            refute(Instance(usual_.problem().under(rules), usual_.routes()), options_.budget).has_value();
    }
    return has_a_start() && needs_jitter_ != true;
}

bool Stages::frames_may_move() {
    return has_a_start() && allows_jitter(usual_);
}

bool Stages::is_small_enough_for_z3() {
    if (usual_.size() > most_unknowns_for_z3 || theorem_applies()) {
        return false;
    }
    if (!choices_for_z3_) {
        choices_for_z3_ = routes_for_z3(usual_, options_.budget);
    }
    const std::optional<RouteChoices>& choices = *choices_for_z3_;
    Wide unknowns = 0;
    for (StreamId s = 0; choices && s < usual_.size(); ++s) {
        const std::size_t routes = choices->empty() ? 1 : std::max<std::size_t>((*choices)[s].size(), 1);
        unknowns += Wide{usual_.jitter(s) == 0 ? 1 : usual_.cycle() / usual_.period(s)} * routes;
    }
    return choices && unknowns <= most_unknowns_for_z3;
}

/// Each search gets another seed, so that it does not repeat the moves of the one before it.
SolveOptions Stages::with(const Budget& budget) {
    SolveOptions own = options_.within(budget);
    ++options_.seed;
    return own;
}

Outcome Stages::take(Schedule schedule, const Budget& budget) {
    const StreamId placed = schedule.placed();
    if (placed == usual_.size()) {
        return Feasible{std::move(schedule)};
    }
    budget.observer().placed(placed);
    best_ = better_of(std::move(best_), std::move(schedule));
    return no_verdict(fmt::format("{} of {} placed", placed, count_of(usual_.size(), "stream")));
}

Outcome Stages::take(std::optional<Infeasible> refutation) {
    if (!refutation) {
        return no_verdict("no certificate");
    }
    if (covers_the_routes(*refutation, usual_.problem())) {
        return *std::move(refutation);
    }
    narrow_refutation_ = narrow_refutation_ ? narrow_refutation_ : refutation;
    return no_verdict("the shortest routes are refuted");
}

Outcome Stages::check_loads(const Budget& budget) {
    return take(refute_by_loads(usual_, budget));
}

Outcome Stages::check_cuts(const Budget& budget) {
    return take(refute_by_cut(*balanced_, budget));
}

Outcome Stages::check_times(const Budget& budget) {
    return take(refute_by_times(usual_, budget));
}

Outcome Stages::check_kept(const Budget& budget) {
    return take(refute_by_kept(usual_, strict_.unplaced(), budget));
}

Outcome Stages::first_fit(const Budget& budget) {
    if (narrow_refutation_ && !balanced_) {
        return no_verdict("passed over, as the shortest routes are refuted");
    }
    const bool is_partial_of_use =
        theorem_applies() ? is_small() : balanced_ || !usual_.problem().may_reroute();
    order_ = packing_order(routed(), budget);
    Schedule schedule =
        place_strictly(routed(), order_, budget, is_partial_of_use ? OnFailure::go_on : OnFailure::stop);
    if (is_partial_of_use && !schedule.is_complete()) {
        greedy_ = schedule.copy();
        strict_ = schedule.copy();
        free_ = schedule.copy();
    }
    return take(std::move(schedule), budget);
}

Outcome Stages::first_fit_on_balanced_routes(const Budget& budget) {
    balanced_ = usual_.on(balanced_routes(usual_, budget));
    Outcome outcome = first_fit(budget);
    if (auto* found = std::get_if<Feasible>(&outcome)) {  // Shortens the detours that were not needed.
        found->schedule = search_by_ejection(usual_, std::move(found->schedule), {}, with(budget));
    }
    return outcome;
}

Outcome Stages::exact(const Budget& budget) {
    if (narrow_refutation_) {
        return no_verdict("passed over, as the shortest routes are refuted");
    }
    Outcome outcome = find_method("exact").solve(usual_, with(budget)).outcome;
    if (auto* unsupported = std::get_if<Unsupported>(&outcome)) {
        return no_verdict("does not apply: " + unsupported->reason);
    }
    if (auto* refuted = std::get_if<Infeasible>(&outcome)) {
        return take(widened(usual_.problem(), std::move(*refuted), budget));
    }
    return outcome;
}

Outcome Stages::search_strictly(const Budget& budget) {
    strict_ = search_by_ejection(usual_, std::move(strict_), {}, with(budget));
    free_ = better_of(strict_.copy(), std::move(free_));
    return take(strict_.copy(), budget);
}

Outcome Stages::first_fit_with_jitter(const Budget& budget) {
    Schedule schedule = place_with_jitter(routed(), order_, greedy_, budget);
    if (!schedule.is_complete()) {
        free_ = better_of(std::move(free_), schedule.copy());
    }
    return take(std::move(schedule), budget);
}

Outcome Stages::search_freely(const Budget& budget) {
    free_ = search_by_ejection(usual_, std::move(free_), {.use_jitter = allows_jitter(usual_)}, with(budget));
    return take(free_.copy(), budget);
}

Outcome Stages::small_sat(const Budget& budget) {
    return ask_sat(usual_, with(budget), few_clauses);
}

Outcome Stages::sat(const Budget& budget) {
    Outcome outcome = ask_sat(usual_, with(budget), many_clauses);
    const auto* undecided = std::get_if<Undecided>(&outcome);
    is_too_large_for_sat_ = undecided != nullptr && undecided->cause == Undecided::Cause::memory;
    return outcome;
}

Outcome Stages::sat_on_crowded_parts(const Budget& budget) {
    return take(refute_crowded_part(usual_, best_.unplaced(), with(budget), few_clauses));
}

Outcome Stages::z3(const Budget& budget) {
    return ask_z3(usual_, **choices_for_z3_, budget, options_);
}

Outcome Stages::give_up(const Budget& budget) && {
    Outcome outcome = best_.size() > 0 ? heuristic_outcome(std::move(best_), budget)
                      : budget.is_spent() || fits_heuristics(usual_) ? Undecided::out_of_time()
                                                                     : too_large_for_heuristics();
    std::get<Undecided>(outcome).narrow_refutation = std::move(narrow_refutation_);
    return outcome;
}

}  // namespace nowait
