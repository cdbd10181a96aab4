#pragma once

#include "core/model/random.hpp"
#include "core/verify/tests/oracles.hpp"
#include "generators/tiny.hpp"
#include "solver/methods.hpp"

// Seeded instances, and an independent check of what methods answer for them.

namespace nowait {

/// A small timed instance under a random choice of rules.
inline Instance drawn_timed(std::uint64_t seed) {
    Random random(seed + 1);
    const auto seldom = [&] { return random.below(6) == 0; };
    const Rules rules{seldom(), random.below(8) == 0, seldom() ? 2 : 1, seldom() ? 1 : 0, seldom() ? 1 : 0};
    return Instance(tiny_timed_problem(seed), rules);
}

inline std::vector<SlotStream> streams_of(const Instance& instance) {
    std::vector<SlotStream> streams(instance.size());
    for (StreamId s = 0; s < instance.size(); ++s) {
        streams[s] = instance.slot_stream(s);
    }
    return streams;
}

inline bool valid_by_replay(const Instance& instance, const std::vector<std::vector<Ticks>>& times) {
    return instance.timed() != nullptr ? valid_by_replay(*instance.timed(), instance.rules(), times)
                                       : valid_by_replay(streams_of(instance), times);
}

/// The verdict, or else what the verifier or the naive replay holds against the answer.
inline std::string checked_verdict(const Instance& instance, const Outcome& outcome) {
    const auto* found = std::get_if<Feasible>(&outcome);
    if (found != nullptr && instance.hyperperiod() <= 4096 &&
        !valid_by_replay(instance, found->schedule.to_lists())) {
        return "the naive replay refuses the schedule";
    }
    return objection_to(instance, outcome).value_or(std::string(verdict_of(outcome)));
}

inline std::string verdict_by(std::string_view method, const Instance& instance,
                              const SolveOptions& options = {}) {
    return checked_verdict(instance, find_method(method).solve(instance, options).outcome);
}

inline std::string verdict_for(bool is_feasible) {
    return is_feasible ? "feasible" : "infeasible";
}

}  // namespace nowait
