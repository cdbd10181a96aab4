#include "solver/objectives/completion.hpp"

#include "algorithms/heuristics/construction.hpp"

namespace nowait {

Schedule kept_alone(const Problem& problem) {
    return problem.has_kept() ? problem.kept().copy()
                              : Schedule(std::vector<std::uint32_t>(problem.size(), 0));
}

Schedule constructed(const Instance& usual, const SolveOptions& options) {
    Outcome outcome = solve_first_fit(usual, options);
    if (auto* found = std::get_if<Feasible>(&outcome)) {
        return std::move(found->schedule);
    }
    Schedule& partial = std::get<Undecided>(outcome).partial;
    if (partial.size() == usual.size()) {
        return std::move(partial);
    }
    return kept_alone(usual.problem());
}

Schedule searched(const Instance& usual, const Schedule& start, Strategy strategy, bool use_jitter,
                  const SolveOptions& options) {
    Search search(usual, start, {strategy, use_jitter, options.seed, true});
    search.resume(options.budget);
    return search.best();
}

bool may_use_jitter(const Instance& usual) {
    return allows_jitter(usual);
}

bool uses_jitter(const Problem& problem, const Schedule& schedule) {
    for (StreamId s = 0; s < schedule.size(); ++s) {
        if (!problem.is_kept(s) && jitter_of(schedule.times(s), problem.period(s)) > 0) {
            return true;
        }
    }
    return false;
}

Instance with_cycle_of(const Problem& problem, const Schedule& schedule) {
    const Ticks cycle = saturated_lcm(cycle_of(problem, schedule), problem.base_cycle());
    return Instance(problem, {}, cycle / problem.base_cycle());
}

}  // namespace nowait
