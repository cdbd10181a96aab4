#include "solver/optimise.hpp"

#include <fmt/core.h>

#include "core/model/error.hpp"
#include "core/text/suggestion.hpp"

namespace nowait {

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
    if (method.name == "auto") {
        return std::nullopt;
    }
    return fmt::format("method {} cannot pursue the objective {}; method auto can", method.name,
                       objective.name);
}

Optimised optimise(const Instance& usual, const Objective& objective, const Method& method,
                   const SolveOptions& options, const StandingWatcher& watcher) {
    if (const std::optional<std::string> refusal = refusal_of(method, objective)) {
        throw InputError(*refusal);
    }
    const Problem& problem = usual.problem();
    Optimised best{method.solve(usual, options.within(options.budget.or_seconds(default_objective_seconds)))};
    require_sound(problem, best.answer, &usual);
    if (objective.allows_partial() && best.schedule() == nullptr) {
        best.partial = problem.has_kept() ? problem.kept().copy()
                                          : Schedule(std::vector<std::uint32_t>(problem.size(), 0));
    }
    if (const Schedule* schedule = best.schedule()) {
        best.value = objective.value_of(usual, *schedule);
    }
    if (best.value || !is_decided(best.answer.outcome)) {
        best.bound = Bound{objective.evident_bound(usual), {.kept = problem.has_kept()}};
        if (watcher) {
            watcher(best.value, best.bound->value);
        }
    }
    return best;
}

}  // namespace nowait
