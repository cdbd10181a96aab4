#include "solver/sat_method.hpp"

#include <algorithm>

#include "algorithms/bounds/crowded_part.hpp"
#include "core/verify/formula_check.hpp"
#include "smt/injections.hpp"
#include "solver/z3_method.hpp"

namespace nowait {
namespace {

/// The scope for the instance's own cycle. Those of several cycles are joined later.
Scope scope_of(const Instance& usual, const SatRefutation& refutation, const Budget& budget) {
    const Problem& problem = usual.problem();
    const Scope on_any_routes = solver_scope(usual, refutation.streams, Scope::Routes::any);
    try {
        if (!problem.has_several_routes() ||
            !objection_to_formula(problem, on_any_routes, refutation.streams, refutation.proof->formula,
                                  budget, on_any_routes.cycle)) {
            return on_any_routes;
        }
    } catch (const OutOfBudget&) {
        // It still holds on the routes that it was found on.
    }
    return solver_scope(usual, refutation.streams, Scope::Routes::shortest);
}

Outcome ask_about(const Instance& usual, const Part& part, const SolveOptions& options, Ticks most_clauses) {
    Outcome outcome = solve_sat(usual, part, options, most_clauses);
    if (auto* refuted = std::get_if<Infeasible>(&outcome)) {
        refuted->scope = scope_of(usual, std::get<SatRefutation>(refuted->certificate), options.budget);
    }
    return outcome;
}

/// The streams with the frames of their own hyperperiod. In the slot model, later frames would add nothing.
Part part_of(const Instance& usual, std::span<const StreamId> streams) {
    Part part{{streams.begin(), streams.end()}, 1};
    for (const StreamId s : streams) {
        part.horizon = saturated_lcm(part.horizon, usual.period(s));
    }
    return part;
}

}  // namespace

Outcome ask_sat(const Instance& usual, const SolveOptions& options, Ticks most_clauses) {
    return ask_about(usual, {all_streams(usual)}, options, most_clauses);
}

std::optional<Infeasible> refute_crowded_part(const Instance& usual, std::span<const StreamId> seeds,
                                              const SolveOptions& options, Ticks most_clauses) {
    constexpr std::size_t most_seeds = 8;
    constexpr std::size_t largest_crowd = 512;
    std::vector<std::vector<StreamId>> crowds;
    for (std::size_t size = 4; size <= largest_crowd; size += (size + 1) / 2) {
        bool can_grow = false;
        for (std::size_t k = 0; k < std::min(seeds.size(), most_seeds); ++k) {
            if (k == crowds.size()) {
                const StreamId seed = seeds[k * seeds.size() / std::min(seeds.size(), most_seeds)];
                crowds.push_back(crowd_round(usual, seed, largest_crowd, options.budget));
            }
            std::vector<StreamId>& crowd = crowds[k];
            if (crowd.empty()) {
                continue;
            }
            const Part part = part_of(usual, std::span(crowd).first(std::min(size, crowd.size())));
            Outcome outcome = ask_about(usual, part, options, most_clauses);
            if (auto* refuted = std::get_if<Infeasible>(&outcome)) {
                return std::move(*refuted);
            }
            if (!is_decided(outcome) || size >= crowd.size()) {
                crowd.clear();
            }
            can_grow = can_grow || !crowd.empty();
        }
        if (!can_grow) {
            break;
        }
    }
    return std::nullopt;
}

Outcome solve_with_sat(const Instance& usual, const SolveOptions& options) {
    return ask_sat(usual, options, most_sat_clauses);
}

}  // namespace nowait
