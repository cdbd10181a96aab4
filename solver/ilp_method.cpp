#include "solver/ilp_method.hpp"

#include "smt/ilp/ilp_solver.hpp"
#include "solver/refutations.hpp"
#include "solver/sat_method.hpp"
#include "solver/z3_method.hpp"

namespace nowait {

Outcome solve_with_ilp(const Instance& usual, const SolveOptions& options) {
    auto result = solve_ilp(usual, options);
    if (auto* found = std::get_if<Feasible>(&result)) {
        return std::move(*found);
    }
    if (auto* undecided = std::get_if<Undecided>(&result)) {
        return std::move(*undecided);
    }
    if (std::optional<Infeasible> refutation = refute_without_search(usual, options.budget)) {
        return *std::move(refutation);
    }
    Outcome exact = Undecided{};
    try {
        exact = solve_with_sat(usual, options.within(options.budget.share(0.5)));
    } catch (const OutOfBudget&) {
        // Z3 gets the rest of the time.
    }
    if (!is_decided(exact)) {
        exact = ask_z3(usual, {}, options.budget, options);
    }
    if (std::holds_alternative<Infeasible>(exact)) {
        return exact;
    }
    return Undecided{
        .reason = is_decided(exact)
                      ? "CBC finds no solution, but it errs: an exact solver has a schedule"
                      : "CBC finds no solution in floating point, and no exact argument confirms that"};
}

}  // namespace nowait
