// What every method takes and gives.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>

#include "core/model/budget.hpp"
#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"
#include "core/model/schedule.hpp"

namespace nowait {

struct SolveOptions {
    Budget budget;
    /// 0 means all cores.
    unsigned threads = 0;
    std::uint64_t seed = 1;
    /// The caller is a process that can be killed, and has only tiny instances. General solvers then run in
    /// it and not in children of their own, provided that the budget limits their work.
    bool stays_in_process = false;

    [[nodiscard]] SolveOptions within(const Budget& other) const {
        return {other, threads, seed, stays_in_process};
    }
};

struct Feasible {
    Schedule schedule;
};

/// Giving up is an ordinary outcome and says nothing about the instance.
struct Undecided {
    enum class Cause { gave_up, time, memory };

    Cause cause = Cause::gave_up;
    std::string reason;
    /// The streams that could be placed. Of size 0 if the method keeps no partial result.
    Schedule partial;
    /// A refutation that covers only some of the routes or cycles that the problem allows.
    std::optional<Infeasible> narrow_refutation;

    [[nodiscard]] static Undecided out_of_time() { return {Cause::time, "the time limit was reached", {}}; }
};

/// The method does not cover the instance.
struct Unsupported {
    std::string reason;
};

using Outcome = std::variant<Feasible, Infeasible, Undecided, Unsupported>;

[[nodiscard]] inline bool is_decided(const Outcome& outcome) {
    return std::holds_alternative<Feasible>(outcome) || std::holds_alternative<Infeasible>(outcome);
}

/// "feasible", "infeasible" or "unknown".
[[nodiscard]] inline std::string_view verdict_of(const Outcome& outcome) {
    if (!is_decided(outcome)) {
        return "unknown";
    }
    return std::holds_alternative<Feasible>(outcome) ? "feasible" : "infeasible";
}

}  // namespace nowait
