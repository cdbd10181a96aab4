#include "solver/optimise.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/model/error.hpp"
#include "core/model/invariant.hpp"
#include "core/model/limits.hpp"
#include "core/model/workers.hpp"
#include "core/text/suggestion.hpp"
#include "solver/objectives/selection.hpp"
#include "solver/objectives/tightening.hpp"

namespace nowait {
namespace {

/// How a method goes on after its first schedule.
struct Approach {
    enum class Kind { all, search, prover, sequencing };

    std::string_view method;
    Kind kind;
    Strategy strategy = Strategy::tabu;

    [[nodiscard]] bool covers(const Objective& objective) const {
        return kind != Kind::sequencing || objective.name == "flowspan";
    }
};

constexpr std::array approaches{Approach{"auto", Approach::Kind::all},
                                Approach{"z3", Approach::Kind::prover},
                                Approach{"sat", Approach::Kind::prover},
                                Approach{"ilp", Approach::Kind::prover},
                                Approach{"tabu", Approach::Kind::search, Strategy::tabu},
                                Approach{"anneal", Approach::Kind::search, Strategy::anneal},
                                Approach{"durr-nayak", Approach::Kind::sequencing}};

/// One per thread, up to where their memory would matter more than their work.
unsigned search_count(const Approach& approach, const SolveOptions& options) {
    constexpr unsigned most_searches = 8;
    const bool searches = approach.kind == Approach::Kind::all || approach.kind == Approach::Kind::search;
    return searches ? std::min(thread_count(options.threads), most_searches) : 0;
}

/// The timed form of a slot instance lists the ports of each path, which on a very long chain are too many.
bool can_be_tightened(const Instance& usual) {
    std::int64_t hops = 0;
    for (const StreamId s : usual.first_of_profiles()) {
        hops += usual.footprint(s).size();
    }
    return !usual.is_chain() || hops <= limits::route_hops;
}

/// Every method gets the bounds that need no search.
std::vector<Pursuer> tightening_team(const Instance& usual, const Objective& objective, const Method& method,
                                     const Approach& approach, const SolveOptions& options) {
    // The provers can close a small instance, and only raise the bound of a larger one a little.
    constexpr StreamId most_streams_to_close = 24;
    const double proving = usual.size() <= most_streams_to_close ? 3 : 0.06;
    std::vector<Pursuer> team{objective.name == "flowspan" ? flowspan_bounds()
                                                           : bounding("loads", 4, decide_by_loads)};
    if (approach.kind == Approach::Kind::all) {
        team.push_back(construction());
        if (objective.name == "flowspan") {
            // With a thread to itself it runs to its end, so that the method of that name does no better.
            team.push_back(sequencing(thread_count(options.threads) > 1 ? 1 : 0.2));
        }
    }
    for (unsigned number = 0; number < search_count(approach, options); ++number) {
        team.push_back(tightening_search(approach.strategy, number));
    }
    if (approach.kind == Approach::Kind::all) {
        team.push_back(closing("cases", 2 * proving, decide_by_cases));

    } else if (approach.kind == Approach::Kind::prover) {
        team.push_back(closing(method.name, 1, deciding_by(method)));
    }
    team.push_back(bounding("packing and windows", 0.25, decide_without_search));
    if (approach.kind == Approach::Kind::all) {
        team.push_back(
            closing("SAT and Z3", proving, first_of({decide_by_cases, decide_by_sat, decide_by_z3})));
    }
    return team;
}

std::vector<Pursuer> selection_team(const Ranking& ranking, const Method& method, const Approach& approach,
                                    const SolveOptions& options) {
    std::vector<Pursuer> team{packing(ranking), load_bound(ranking), lightest_first(ranking)};
    for (unsigned number = 0; number < search_count(approach, options); ++number) {
        team.push_back(admission_search(ranking, approach.strategy, number));
    }
    if (approach.kind == Approach::Kind::all) {
        team.push_back(conflict_search(
            ranking, first_of({decide_without_search, decide_by_cases, decide_by_sat, decide_by_z3})));
    } else if (approach.kind == Approach::Kind::prover) {
        team.push_back(conflict_search(ranking, deciding_by(method)));
    }
    return team;
}

/// Decides the whole instance: by the prices if they can, and else by asking the method again, with twice the
/// time at each step.
class VerdictSearch {
public:
    VerdictSearch(const Method& method, const Ranking& ranking, double seconds, Answer& answer)
        : method_(&method), ranking_(&ranking), seconds_(seconds), answer_(&answer) {}

    Pursuer::Next operator()(Standing& standing, const SolveOptions& options) {
        Answer fresh{Undecided{}, "check"};
        if (std::exchange(has_tried_prices_, true)) {
            seconds_ *= 2;
            fresh =
                method_->solve(standing.usual(), options.within(options.budget.at_most_seconds(seconds_)));
        } else if (auto refutation = refute_by_prices(standing.problem(), *ranking_, options.budget)) {
            fresh.outcome = *std::move(refutation);
        }
        if (!is_decided(fresh.outcome)) {
            return Pursuer::Next::go_on;
        }
        require_sound(standing.problem(), fresh, &standing.usual());
        if (const auto* found = std::get_if<Feasible>(&fresh.outcome)) {
            standing.offer(found->schedule.copy());
        }
        *answer_ = std::move(fresh);
        return Pursuer::Next::retire;
    }

private:
    const Method* method_;
    const Ranking* ranking_;
    double seconds_;
    Answer* answer_;
    bool has_tried_prices_ = false;
};

/// The part of the time in which the method first tries the whole instance, where that need not fit.
constexpr double share_of_first_try = 0.15;

void select_streams(Standing& standing, Answer& answer, const Method& method, const Approach& approach,
                    const SolveOptions& options) {
    const Problem& problem = standing.problem();
    standing.offer(kept_alone(problem));
    const auto* undecided = std::get_if<Undecided>(&answer.outcome);
    if (undecided != nullptr && undecided->partial.size() > 0) {
        standing.offer(undecided->partial.copy());
    }
    const Ranking ranking = rank_streams(standing.usual(), options.budget.share(0.3));
    std::vector<Pursuer> team = selection_team(ranking, method, approach, options);
    if (undecided != nullptr && approach.kind != Approach::Kind::search) {
        const double seconds = options.budget.seconds_left() * share_of_first_try / 2;
        team.insert(team.begin() + 2, {"verdict", 1, VerdictSearch(method, ranking, seconds, answer)});
    }
    pursue(standing, std::move(team), options, options.budget.observer());
    // A bound below the weight of all says that there is a refutation to be found.
    if (approach.kind != Approach::Kind::search && !is_decided(answer.outcome) &&
        !standing.best().schedule->is_complete() && !options.budget.is_spent()) {
        answer = method.solve(standing.usual(), options);
        require_sound(problem, answer, &standing.usual());
    }
}

}  // namespace

const Schedule* Optimised::schedule() const {
    if (const auto* found = std::get_if<Feasible>(&answer.outcome)) {
        return &found->schedule;
    }
    return partial ? &*partial : nullptr;
}

const Objective& find_objective(std::string_view name) {
    const Objective* const found = objective_named(name);
    if (found == nullptr) {
        throw InputError(unknown_choice("objective", name, objective_names()));
    }
    return *found;
}

std::optional<std::string> refusal_of(const Method& method, const Objective& objective) {
    std::vector<std::string_view> able;
    for (const Approach& approach : approaches) {
        if (approach.covers(objective)) {
            able.push_back(approach.method);
        }
    }
    if (std::ranges::find(able, method.name) != able.end()) {
        return std::nullopt;
    }
    const bool has_another =
        std::ranges::find(approaches, method.name, &Approach::method) != approaches.end();
    return fmt::format(
        "method {} cannot pursue the objective {}, since it {}; these can: {}", method.name, objective.name,
        has_another ? "only minimises the flowspan" : "stops at its first schedule", fmt::join(able, ", "));
}

Optimised optimise(const Instance& usual, const Objective& objective, const Method& method,
                   const SolveOptions& given, const StandingWatcher& watcher) {
    if (const std::optional<std::string> refusal = refusal_of(method, objective)) {
        throw InputError(*refusal);
    }
    const Approach& approach = *std::ranges::find(approaches, method.name, &Approach::method);
    const SolveOptions options = given.within(given.budget.or_seconds(default_objective_seconds));
    Standing standing(usual, objective, options.budget, watcher);
    if (approach.kind == Approach::Kind::sequencing && can_be_tightened(usual)) {
        // It may leave no time behind it.
        pursue(standing, {flowspan_bounds()}, options, options.budget.observer());
    }
    Optimised best{method.solve(
        usual, options.within(options.budget.share(objective.allows_partial() ? share_of_first_try : 1)))};
    Outcome& outcome = best.answer.outcome;
    if (auto* found = std::get_if<Feasible>(&outcome)) {
        standing.offer(std::move(found->schedule));
        if (!objective.allows_partial() && can_be_tightened(usual)) {
            pursue(standing, tightening_team(usual, objective, method, approach, options), options,
                   options.budget.observer());
        }
    } else {
        require_sound(usual.problem(), best.answer, &usual);
        if (std::holds_alternative<Unsupported>(outcome) ||
            (std::holds_alternative<Infeasible>(outcome) && !objective.allows_partial())) {
            return best;
        }
        if (objective.allows_partial()) {
            select_streams(standing, best.answer, method, approach, options);
        }
    }
    best.bound = standing.bound();
    if (const Standing::Best last = standing.best(); last.schedule) {
        best.value = last.value;
        if (last.schedule->is_complete()) {
            invariant(!std::holds_alternative<Infeasible>(outcome), "no refuted instance has a schedule");
            outcome = Feasible{last.schedule->copy()};
        } else {
            best.partial = last.schedule->copy();
        }
    }
    if (auto* undecided = std::get_if<Undecided>(&outcome); undecided != nullptr && best.partial) {
        undecided->partial = best.partial->copy();
    }
    return best;
}

}  // namespace nowait
