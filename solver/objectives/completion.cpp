#include "solver/objectives/completion.hpp"

#include "algorithms/heuristics/common.hpp"
#include "algorithms/heuristics/first_fit.hpp"

namespace nowait {

Schedule constructed(const Instance& usual, const SolveOptions& options) {
    const bool has_idle_stream =
        !usual.is_chain() && std::ranges::any_of(usual.first_of_profiles(),
                                                 [&](StreamId s) { return usual.footprint(s).empty(); });
    Outcome outcome = has_idle_stream ? Undecided{} : solve_first_fit(usual, options);
    if (auto* found = std::get_if<Feasible>(&outcome)) {
        return std::move(found->schedule);
    }
    Schedule& partial = std::get<Undecided>(outcome).partial;
    if (partial.size() == usual.size()) {
        return std::move(partial);
    }
    return usual.problem().has_kept() ? usual.problem().kept().copy()
                                      : Schedule(std::vector<std::uint32_t>(usual.size(), 0));
}

Schedule searched(const Instance& usual, Schedule start, Strategy strategy, bool use_jitter,
                  const SolveOptions& options) {
    return search_by_ejection(usual, std::move(start), {strategy, use_jitter}, options);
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
