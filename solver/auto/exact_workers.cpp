// SAT and Z3 cannot be resumed, so each turn starts them again. As the turns double, that costs half of their
// work.
#include <algorithm>

#include "algorithms/heuristics/moves/tidying.hpp"
#include "smt/injections.hpp"
#include "solver/auto/worker.hpp"
#include "solver/refutations.hpp"
#include "solver/sat_method.hpp"
#include "solver/z3_method.hpp"

namespace nowait {
namespace {

constexpr double share_of_an_exact_worker = 0.3;

/// To build a clause and hand it to CaDiCaL takes about half of this.
constexpr std::int64_t work_per_clause = 40;

/// A schedule from a general solver has whatever jitter it happens to have.
Outcome without_needless_jitter(const Instance& usual, Outcome outcome, const Budget& budget) {
    if (auto* found = std::get_if<Feasible>(&outcome)) {
        found->schedule = tidied(usual, std::move(found->schedule), budget.with_any_work());
    }
    return outcome;
}

/// The whole instance on its usual routes.
class SatWorker final : public Worker {
public:
    SatWorker() : Worker({"SAT", "sat", share_of_an_exact_worker, true}) {}

    [[nodiscard]] bool has_work(const Incumbent& incumbent, std::int64_t work) const override {
        constexpr Ticks most_clauses = 3'000'000;
        constexpr Ticks least_clauses_per_hop = 2;
        const Ticks clauses = work / work_per_clause;
        return !has_refuted_ && too_few_clauses_ < most_clauses && clauses >= 4 * too_few_clauses_ &&
               std::min(clauses, most_clauses) >= least_clauses_per_hop * incumbent.usual().total_hops();
    }

    Outcome resume(const Incumbent& incumbent, const SolveOptions& options) override {
        const Ticks clauses = std::min(options.budget.work_left() / work_per_clause, most_sat_clauses);
        Outcome outcome = ask_sat(incumbent.usual(), options, clauses);
        const auto* undecided = std::get_if<Undecided>(&outcome);
        if (undecided != nullptr && undecided->cause == Undecided::Cause::memory) {
            too_few_clauses_ = clauses;
        }
        // If the turn ran out, a longer one may yet show that the refutation holds on any routes.
        has_refuted_ = std::holds_alternative<Infeasible>(outcome) && options.budget.work_left() > 0;
        return without_needless_jitter(incumbent.usual(), std::move(outcome), options.budget);
    }

private:
    Ticks too_few_clauses_ = 0;
    /// If the run goes on after that, it has refuted only the usual routes.
    bool has_refuted_ = false;
};

/// The crowds round the streams that have no place, where routes are fixed.
class CrowdWorker final : public Worker {
public:
    CrowdWorker() : Worker({"SAT on crowds", "sat", share_of_an_exact_worker, true}) {}

    [[nodiscard]] bool has_work(const Incumbent& incumbent, std::int64_t work) const override {
        constexpr StreamId smallest_crowd = 4;
        const Instance& usual = incumbent.usual();
        // After a turn that it did not use up, only larger formulas can bring anything new.
        return incumbent.best().size() > smallest_crowd && !usual.problem().may_reroute() &&
               work >= std::max(4 * unused_turn_, 16 * usual.total_hops());
    }

    Outcome resume(const Incumbent& incumbent, const SolveOptions& options) override {
        constexpr Ticks most_clauses = 200'000;
        const std::int64_t work = options.budget.work_left();
        std::optional<Infeasible> refutation =
            refute_crowded_part(incumbent.usual(), incumbent.best().unplaced(), options,
                                std::min(work / work_per_clause, most_clauses));
        if (options.budget.work_left() > work / 2) {
            unused_turn_ = work;
        }
        return step_outcome(std::move(refutation));
    }

private:
    std::int64_t unused_turn_ = 0;
};

/// The usual routes until they are refuted, and all routes if they are few enough to list.
class Z3Worker final : public Worker {
public:
    Z3Worker(const Instance& usual, const Budget& budget)
        : Worker({"Z3", "z3", share_of_an_exact_worker, true}),
          unknowns_(count_injections(usual, all_streams(usual))) {
        if (unknowns_ <= most_unknowns && usual.problem().may_reroute()) {
            choices_ = routes_for_z3(usual, budget).value_or(RouteChoices());
        }
        for (StreamId s = 0; s < choices_.size(); ++s) {
            const auto routes = static_cast<Ticks>(std::max<std::size_t>(choices_[s].size(), 1));
            routed_unknowns_ += routes * count_injections(usual, {&s, 1});
        }
    }

    [[nodiscard]] bool has_work(const Incumbent& /*incumbent*/, std::int64_t work) const override {
        return (!has_refuted_ && pays(unknowns_, work)) ||
               (!choices_.empty() && pays(routed_unknowns_, work));
    }

    Outcome resume(const Incumbent& incumbent, const SolveOptions& options) override {
        // Z3 does not count all that it does, so a turn also ends after several times its usual time.
        const std::int64_t work = options.budget.work_left();
        // On all but tiny formulas, a unit of its work also takes about three times as long as the others'.
        const Budget turn =
            options.budget.at_most_seconds(1 + static_cast<double>(work) * 5e-8).at_most_work(work / 3);
        const bool can_choose = !choices_.empty() && pays(routed_unknowns_, work);
        const bool chooses =
            can_choose && (has_refuted_ || incumbent.are_usual_routes_refuted() || ++turns_ % 2 == 0);
        Outcome outcome = ask_z3(incumbent.usual(), chooses ? choices_ : RouteChoices(), turn,
                                 options.within(options.budget.with_any_work()));
        has_refuted_ = has_refuted_ || std::holds_alternative<Infeasible>(outcome);
        options.budget.note(work);
        return without_needless_jitter(incumbent.usual(), std::move(outcome), options.budget);
    }

private:
    static constexpr Ticks most_unknowns = 1000;

    /// Z3 takes some milliseconds to start, and its formula grows with the square of the unknowns.
    static bool pays(Ticks unknowns, std::int64_t work) {
        constexpr std::int64_t work_to_start = 200'000;
        constexpr std::int64_t work_per_pair = 250;
        return unknowns <= most_unknowns && work >= work_to_start + work_per_pair * unknowns * unknowns;
    }

    Ticks unknowns_;
    RouteChoices choices_;
    /// Counted once per route.
    Ticks routed_unknowns_ = 0;
    bool has_refuted_ = false;
    int turns_ = 0;
};

}  // namespace

void add_exact_workers(Workers& workers, const Instance& usual, const Budget& budget) {
    workers.push_back(std::make_unique<SatWorker>());
    workers.push_back(std::make_unique<CrowdWorker>());
    workers.push_back(std::make_unique<Z3Worker>(usual, budget));
}

}  // namespace nowait
