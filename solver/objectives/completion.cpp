#include "solver/objectives/completion.hpp"

#include "algorithms/heuristics/construction.hpp"
#include "algorithms/heuristics/first_fit.hpp"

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

Schedule filled_up(const Instance& routed, const Schedule& schedule, std::span<const StreamId> streams,
                   const Budget& budget) {
    std::vector<OrderedStream> order;
    for (const StreamId s : streams) {
        order.push_back({s, routed.offsets(s).begin});
    }
    Draft draft(routed, schedule, budget);
    try {
        draft.prepare_for(streams);
        fit_whole_streams(draft, order);
    } catch (const OutOfBudget&) {
        // Those that are placed stand.
    }
    return draft.schedule();
}

Schedule searched(const Instance& usual, const Schedule& start, const SearchPlan& plan, std::int64_t work,
                  const Budget& budget) {
    Search search(usual, start, plan);
    const auto missing = [&] { return std::int64_t{usual.size()} - search.placed(); };
    for (std::int64_t before = 2 * missing();
         search.has_work() && 3 * missing() <= 2 * before && !budget.is_spent();) {
        before = missing();
        search.resume(budget.at_most_work(work));
    }
    return search.best();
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
