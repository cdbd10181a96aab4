#include "algorithms/heuristics/local_search.hpp"

#include "algorithms/heuristics/first_fit.hpp"
#include "algorithms/routing/load_balancer.hpp"

namespace nowait {
namespace {

/// About 50 ms of searching for a schedule without jitter, before frames may move. A large instance
/// gets the time to set the search up and fill its gaps on top of that.
std::int64_t strict_work(const Instance& instance) {
    constexpr std::int64_t least = 3'000'000;
    constexpr std::int64_t per_hop = 32;
    return least + per_hop * instance.total_hops();
}

/// Improves `best` step by step, so that it stands if the budget runs out.
void search(const Instance& usual, Strategy strategy, const SolveOptions& options, Schedule& best) {
    const Budget& budget = options.budget;
    const bool may_reroute = usual.problem().may_reroute();
    best = place_strictly(usual, packing_order(usual, budget), budget,
                          may_reroute ? OnFailure::stop : OnFailure::go_on);
    if (best.is_complete()) {
        return;
    }
    std::optional<Instance> balanced;
    if (may_reroute) {
        balanced = usual.on(balanced_routes(usual, budget));
        best = place_strictly(*balanced, packing_order(*balanced, budget), budget);
    }
    budget.observer().placed(best.placed());
    if (!allows_jitter(usual)) {
        best = search_by_ejection(usual, std::move(best), {strategy}, options);
        return;
    }
    Schedule greedy = best.copy();
    best = search_by_ejection(usual, std::move(best), {strategy},
                              options.within(budget.at_most_work(strict_work(usual))));
    if (!best.is_complete()) {
        const Instance& routed = balanced ? *balanced : usual;
        greedy = place_with_jitter(routed, packing_order(routed, budget), greedy, budget.share(0.5));
        best = search_by_ejection(usual, greedy.is_complete() ? std::move(greedy) : std::move(best),
                                  {strategy, true}, options);
    }
}

}  // namespace

Outcome solve_by_search(const Instance& instance, Strategy strategy, const SolveOptions& options) {
    if (!fits_heuristics(instance)) {
        return too_large_for_heuristics();
    }
    Schedule best;
    try {
        search(instance, strategy, options, best);
    } catch (const OutOfBudget&) {
        if (best.size() != instance.size()) {
            throw;
        }
    }
    return heuristic_outcome(std::move(best), options.budget);
}

}  // namespace nowait
