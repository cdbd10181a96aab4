#include "solver/z3_method.hpp"

#include <algorithm>

#include "algorithms/heuristics/moves/tidying.hpp"
#include "algorithms/routing/route_choices.hpp"
#include "core/model/copies.hpp"
#include "core/model/routing.hpp"
#include "smt/z3/z3_solver.hpp"
#include "solver/refutations.hpp"

namespace nowait {
namespace {

/// The formula grows with the square of this.
constexpr std::size_t most_routes_per_stream = 32;

/// A refutation is certain before it is explained, so the explanation may take this long at most.
constexpr double seconds_to_explain = 1;

Scope scope_of(const Instance& usual, const std::vector<StreamId>& streams, bool has_all_routes,
               const Budget& budget) {
    const Problem& problem = usual.problem();
    const auto any_stream = [&](const auto& holds) { return std::ranges::any_of(streams, holds); };
    Scope::Routes routes = Scope::Routes::any;
    if (!has_all_routes && any_stream([&](StreamId s) { return problem.has_open_route(s); })) {
        const bool are_in_time = !any_stream([&](StreamId s) { return usual.window(s).length() <= 0; });
        const bool have_no_other = are_in_time && all_route_choices(problem, streams, 1, budget);
        routes = have_no_other ? Scope::Routes::any : Scope::Routes::shortest;
    }
    return solver_scope(usual, streams, routes);
}

Infeasible explained(const Instance& usual, const RouteChoices& choices, const SolveOptions& options) {
    const Budget& budget = options.budget;
    const Budget brief = budget.at_most_seconds(seconds_to_explain);
    std::optional<Infeasible> checkable;
    try {
        checkable = refute_without_search(usual, brief);
    } catch (const OutOfBudget&) {
        // Z3's word stands.
    }
    if (checkable && (choices.empty() || checkable->scope.routes == Scope::Routes::any)) {
        return *std::move(checkable);
    }
    SmtRefutation core = options.stays_in_process ? SmtRefutation{all_streams(usual)}
                                                  : minimal_refutation(usual, choices, brief);
    const Scope scope = scope_of(usual, core.streams, !choices.empty(), budget);
    return {std::move(core), scope};
}

}  // namespace

Scope solver_scope(const Instance& usual, std::span<const StreamId> streams, Scope::Routes routes) {
    const Problem& problem = usual.problem();
    const auto any_stream = [&](const auto& holds) { return std::ranges::any_of(streams, holds); };
    Scope scope{.routes = routes};
    // Strictly periodic streams repeat after their periods, whatever the cycle.
    if (problem.is_timed() &&
        any_stream([&](StreamId s) { return usual.jitter(s) > 0 && !problem.is_kept(s); })) {
        scope.cycle = usual.cycle();
    }
    // A kept copy may be what keeps another from its route.
    const auto is_kept = [&](StreamId s) { return problem.is_kept(s); };
    scope.kept = any_stream([&](StreamId s) { return Copies(problem, s).first(is_kept).has_value(); }) ||
                 (scope.cycle && problem.has_kept()) ||
                 (scope.routes == Scope::Routes::shortest && keeps_a_detour(problem));
    return scope;
}

std::optional<RouteChoices> routes_for_z3(const Instance& usual, const Budget& budget) {
    if (!usual.problem().may_reroute()) {
        return RouteChoices();
    }
    return all_route_choices(usual.problem(), all_streams(usual), most_routes_per_stream, budget);
}

Outcome ask_z3(const Instance& usual, const RouteChoices& choices, const Budget& turn,
               const SolveOptions& options) {
    Outcome outcome = solve_z3(usual, choices, options.within(turn));
    if (auto* found = std::get_if<Feasible>(&outcome); found != nullptr && !choices.empty()) {
        found->schedule = tidied(usual, std::move(found->schedule), options.budget);
    } else if (std::holds_alternative<Infeasible>(outcome)) {
        outcome = explained(usual, choices, options);
    }
    return outcome;
}

Outcome solve_with_z3(const Instance& usual, const SolveOptions& options) {
    const std::optional<RouteChoices> choices = routes_for_z3(usual, options.budget);
    if (!choices || choices->empty()) {
        return ask_z3(usual, {}, options.budget, options);
    }
    Outcome on_usual_routes = ask_z3(usual, {}, options.budget.share(0.5), options);
    auto* const refuted = std::get_if<Infeasible>(&on_usual_routes);
    if (refuted != nullptr ? covers_the_routes(*refuted, usual.problem()) : is_decided(on_usual_routes)) {
        return on_usual_routes;
    }
    Outcome outcome = ask_z3(usual, *choices, options.budget, options);
    if (auto* undecided = std::get_if<Undecided>(&outcome); undecided != nullptr && refuted != nullptr) {
        undecided->narrow_refutation = std::move(*refuted);
    }
    return outcome;
}

}  // namespace nowait
