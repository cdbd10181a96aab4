// The table of methods, and the check that every answer passes before anyone sees it.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/features.hpp"
#include "core/model/outcome.hpp"

namespace nowait {

/// What one step or worker of `auto` took.
struct Effort {
    std::string_view worker;
    double seconds = 0;
    /// In the units of `Budget`, which do not depend on the machine.
    std::int64_t work = 0;
};

struct Answer {
    Outcome outcome;
    /// The method that answered, which `auto` chooses.
    std::string_view method;
    /// For `auto`: the step or worker that decided, if one did, and all that ran.
    std::string_view worker;
    std::vector<Effort> efforts;
};

struct Method {
    std::string_view name;
    std::string_view summary;
    /// Its time limit if the caller sets none.
    double default_seconds;
    /// One try at the instance's own cycle. It may throw OutOfBudget, leave the answer's method empty for
    /// its own name, and refute less than the problem allows.
    Answer (*attempt)(const Instance& usual, const SolveOptions&);
    /// `solve` refuses a problem with any other feature.
    Features features = compiled_features;
    /// It tests the loads first, which refutes problems with any features.
    bool tests_loads = false;

    /// One `attempt`, unless the problem has other features. It never throws OutOfBudget, and a refutation
    /// that leaves routes open becomes the narrow refutation of an undecided outcome.
    [[nodiscard]] Answer attempt_once(const Instance& instance, const SolveOptions& options) const;

    /// Answers the problem, which `usual` has on its usual routes, over all the cycles that it allows. The
    /// answer is infeasible only if its scope answers the problem. It is yet to be verified.
    [[nodiscard]] Answer solve(const Instance& usual, const SolveOptions& options) const;
};

[[nodiscard]] std::span<const Method> methods();

[[nodiscard]] std::vector<std::string_view> method_names();

/// Throws InputError, with a suggestion, for an unknown name.
[[nodiscard]] const Method& find_method(std::string_view name);

/// What the verifier holds against the schedule, partial schedule or refutation; nothing if it is sound.
/// `compiled` and `threads` are as in `VerifyOptions`.
[[nodiscard]] std::optional<std::string> objection_to(const Problem& problem, const Outcome& outcome,
                                                      const Instance* compiled = nullptr,
                                                      unsigned threads = 1);

/// Throws InputError if the method did not cover the instance.
void require_support(const Answer& answer);

/// Throws std::logic_error if the verifier has an objection, which is our own fault.
void require_sound(const Problem& problem, const Answer& answer, const Instance* compiled = nullptr,
                   unsigned threads = 1);

}  // namespace nowait
