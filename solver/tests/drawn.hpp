#pragma once

#include "core/model/random.hpp"
#include "core/verify/tests/oracles.hpp"
#include "core/verify/tests/timed_oracle.hpp"
#include "generators/tiny.hpp"
#include "solver/methods.hpp"

// Seeded instances, and an independent check of what methods answer for them.

namespace nowait {

/// A small timed instance under a random choice of rules, for one cycle and on its shortest routes.
inline Instance drawn_timed(std::uint64_t seed) {
    Rules rules = tiny_timed_rules(seed);
    rules.cycles = 1;
    rules.routing = Routing::shortest;
    return Instance({seed % 3 == 0 ? tiny_routed_problem(seed) : tiny_timed_problem(seed), rules});
}

/// With copies, frames of several sizes and, now and then, a clock error.
inline Problem drawn_imperfect(std::uint64_t seed) {
    Rules rules = tiny_timed_rules(seed);
    rules.clock_error = seed % 7 == 0 ? 1 : 0;
    return {tiny_imperfect_problem(seed), rules};
}

inline std::vector<SlotStream> streams_of(const Instance& instance) {
    std::vector<SlotStream> streams = instance.problem().slots().streams;
    for (SlotStream& stream : streams) {
        stream.jitter = instance.rules().strict ? 0 : stream.jitter;
    }
    return streams;
}

/// On the instance's routes.
inline bool valid_by_replay(const Instance& instance, const std::vector<std::vector<Ticks>>& times) {
    if (instance.is_chain()) {
        return valid_by_replay(streams_of(instance), times);
    }
    std::vector<Route> routes(instance.size());
    for (StreamId s = 0; s < instance.size(); ++s) {
        routes[s].assign(instance.routes()[s].begin(), instance.routes()[s].end());
    }
    return valid_by_replay(instance.problem(), routes, times);
}

/// The verdict, or else what the verifier or the naive replay holds against the answer.
inline std::string checked_verdict(const Instance& instance, const Outcome& outcome) {
    const auto* found = std::get_if<Feasible>(&outcome);
    if (found != nullptr && instance.hyperperiod() <= 4096 &&
        !valid_by_replay(instance.on(found->schedule.routes()), found->schedule.to_lists())) {
        return "the naive replay refuses the schedule";
    }
    return objection_to(instance.problem(), outcome).value_or(std::string(verdict_of(outcome)));
}

inline std::string verdict_by(std::string_view method, const Instance& instance,
                              const SolveOptions& options = {}) {
    return checked_verdict(instance, find_method(method).solve(instance, options).outcome);
}

inline std::string verdict_for(bool is_feasible) {
    return is_feasible ? "feasible" : "infeasible";
}

}  // namespace nowait
