#pragma once

#include <functional>
#include <optional>

#include "solver/methods.hpp"

namespace nowait {

/// What one step of the prelude or one turn of a worker has found, and what that took.
struct Finding {
    /// If it is undecided, its reason is a line on what came of it.
    Outcome outcome;
    /// What the answer's method is called if this decides.
    std::string_view method;
    Effort effort;
};

/// Runs `work`, which may throw OutOfBudget, and tells the budget's observer.
[[nodiscard]] Finding observed(std::string_view name, std::string_view method, const Budget& budget,
                               const std::function<Outcome(const Budget&)>& work);

/// A schedule that may be partial, or a refutation that may be missing, as the outcome of a step.
[[nodiscard]] Outcome step_outcome(Schedule schedule);
[[nodiscard]] Outcome step_outcome(std::optional<Infeasible> refutation);

/// All that one run of `auto` knows so far. Workers only read it, and it changes only between their turns.
class Incumbent {
public:
    explicit Incumbent(const Instance& usual) : usual_(usual) {}

    [[nodiscard]] const Instance& usual() const { return usual_; }
    [[nodiscard]] bool is_decided() const { return decision_.has_value(); }

    /// The partial schedule with the most streams, and the same among those without jitter. Both have size 0
    /// until a heuristic has run.
    [[nodiscard]] const Schedule& best() const { return jittery_ ? *jittery_ : strict_; }
    [[nodiscard]] const Schedule& best_strict() const { return strict_; }
    [[nodiscard]] bool are_usual_routes_refuted() const { return narrow_refutation_.has_value(); }

    /// Keeps what is better than what it has. Of two decisions, the first stands.
    void take(Finding finding);

    /// The decision, or else the best partial schedule and what was refuted on the way.
    [[nodiscard]] Answer answer(const Budget& budget) &&;

private:
    void take_partial(Schedule schedule);

    const Instance& usual_;
    std::optional<Outcome> decision_;
    Answer answer_;
    Schedule strict_;
    /// Only if it has more streams.
    std::optional<Schedule> jittery_;
    std::optional<Infeasible> narrow_refutation_;
};

}  // namespace nowait
