// What makes one schedule better than another. The search, the verifier, the records and the report all
// take that from here.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "core/model/instance.hpp"
#include "core/model/schedule.hpp"

namespace nowait {

struct Objective {
    enum class Sense { least, largest };

    std::string_view name;
    std::string_view summary;
    Sense sense;
    /// The value of a valid schedule, which is never negative. `routed` must be on the schedule's routes.
    Ticks (*measure)(const Instance& routed, const Schedule& schedule);
    /// A value that plainly no schedule beats. `usual` is the problem on its usual routes.
    Ticks (*evident_bound)(const Instance& usual);
    /// The problem whose schedules are those of `problem` that are at least as good as `target`, which must
    /// not beat the evident bound. To refute it is to prove a bound. It is always timed, and has the same
    /// streams. Null for an objective that chooses among the streams.
    Problem (*tightened)(const Problem& problem, Ticks target);

    /// Do schedules count that leave streams out?
    [[nodiscard]] bool allows_partial() const { return tightened == nullptr; }

    /// `measure` for a schedule on any routes.
    [[nodiscard]] Ticks value_of(const Instance& usual, const Schedule& schedule) const;

    [[nodiscard]] bool is_better(Ticks value, Ticks other) const {
        return sense == Sense::least ? value < other : value > other;
    }
    /// The value that is better by `step`, or worse if that is negative.
    [[nodiscard]] Ticks better_by(Ticks value, Ticks step) const {
        return sense == Sense::least ? value - step : value + step;
    }

    /// "ns" or "slots", and empty for a sum of weights.
    [[nodiscard]] std::string_view unit(const Problem& problem) const {
        return allows_partial() ? "" : problem.time_unit();
    }
};

[[nodiscard]] std::span<const Objective> objectives();
[[nodiscard]] std::vector<std::string_view> objective_names();
/// Null for an unknown name.
[[nodiscard]] const Objective* objective_named(std::string_view name);

/// The distance between a value and a bound, as a share of the larger. From 0 to 1.
[[nodiscard]] double gap_between(Ticks value, Ticks bound);

}  // namespace nowait
