// Z3 as a method: over which routes it is asked, and what its refutations cover.
#pragma once

#include <optional>
#include <span>

#include "core/model/outcome.hpp"
#include "core/model/timing.hpp"

namespace nowait {

/// What a general solver has shown by refuting `streams` in the instance's own cycle, on those routes.
[[nodiscard]] Scope solver_scope(const Instance& usual, std::span<const StreamId> streams,
                                 Scope::Routes routes);

/// The routes among which Z3 is to choose. Empty if no stream may be rerouted, and nothing if there are too
/// many to list.
[[nodiscard]] std::optional<RouteChoices> routes_for_z3(const Instance& usual, const Budget& budget);

/// Z3's own verdict on these choices, within `turn`, which is a part of the options' budget.
/// A schedule's detours are then shortened where there is room. A
/// refutation gets a checkable certificate if one that is as wide is at hand, or else a minimal set of
/// streams.
[[nodiscard]] Outcome ask_z3(const Instance& usual, const RouteChoices& choices, const Budget& turn,
                             const SolveOptions& options);

/// The method `z3`: the usual routes first, and then all routes if they are few enough.
[[nodiscard]] Outcome solve_with_z3(const Instance& usual, const SolveOptions& options);

}  // namespace nowait
