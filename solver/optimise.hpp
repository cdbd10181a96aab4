// The search for the best schedule, and for a proof of how good it is.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "core/model/bound.hpp"
#include "core/model/objective.hpp"
#include "solver/methods.hpp"

namespace nowait {

/// The time limit of `optimise` if the caller sets none.
inline constexpr double default_objective_seconds = 10;

struct Optimised {
    /// About the whole instance, as `Method::solve` gives it. If feasible, it has the best schedule.
    Answer answer;
    /// The best schedule if that leaves streams out, which only `Objective::allows_partial` allows.
    std::optional<Schedule> partial;
    /// That of the best schedule, if there is one.
    std::optional<Ticks> value;
    /// Its scope answers the problem. Nothing where it is proved that no schedule counts.
    std::optional<Bound> bound;

    /// The best schedule, complete or not, or null.
    [[nodiscard]] const Schedule* schedule() const;
    [[nodiscard]] bool is_optimal() const { return value && bound && *value == bound->value; }
};

/// Told whenever the value or the bound moves, from any of the search's threads, but by one at a time.
using StandingWatcher = std::function<void(std::optional<Ticks> value, Ticks bound)>;

/// Throws InputError, with a suggestion, for an unknown name.
[[nodiscard]] const Objective& find_objective(std::string_view name);

/// Why the method cannot pursue the objective; nothing if it can.
[[nodiscard]] std::optional<std::string> refusal_of(const Method& method, const Objective& objective);

/// Goes on after the first schedule, until value and bound meet or the budget is spent. The answer, the
/// schedule and the bound have passed the verifier, and std::logic_error is thrown if one does not. Throws
/// InputError if `refusal_of` has a cause.
[[nodiscard]] Optimised optimise(const Instance& usual, const Objective& objective, const Method& method,
                                 const SolveOptions& options, const StandingWatcher& watcher = {});

}  // namespace nowait
