#include "algorithms/heuristics/local_search.hpp"

#include "algorithms/heuristics/first_fit.hpp"

namespace nowait {

bool allows_jitter(const Instance& instance) {
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (instance.jitter(s) > 0 && instance.period(s) < instance.hyperperiod()) {
            return true;
        }
    }
    return false;
}

Outcome solve_by_search(const Instance& instance, Strategy strategy, const SolveOptions& given) {
    if (!fits_heuristics(instance)) {
        return too_large_for_heuristics();
    }
    const SolveOptions options{given.limit.or_else(default_search_seconds), given.threads, given.seed};
    Schedule schedule = pack_strictly(instance, packing_order(instance), options.limit);
    const bool use_jitter = allows_jitter(instance);
    if (use_jitter) {
        schedule = search_by_ejection(instance, std::move(schedule), {strategy, false, 5'000'000}, options);
    }
    schedule = search_by_ejection(instance, std::move(schedule), {strategy, use_jitter}, options);
    return heuristic_outcome(std::move(schedule), options.limit);
}

}  // namespace nowait
