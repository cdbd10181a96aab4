#pragma once

#include <optional>
#include <span>
#include <string>

#include "core/model/budget.hpp"
#include "core/model/problem.hpp"
#include "core/model/proof.hpp"
#include "core/model/scope.hpp"

namespace nowait {

/// Why the formula does not follow from the problem's `streams`; nothing if it does. It follows if every
/// schedule within the scope makes each clause true, once the variables are read by their meanings. So a
/// refutation of the formula leaves no schedule. No encoder's code is used, and any encoding passes whose
/// clauses each speak of at most two frames, or of one instant on a full link.
///
/// With `only_cycle`, schedules with another cycle are left out of the scope. O(literals + pairs of streams).
[[nodiscard]] std::optional<std::string> objection_to_formula(const Problem& problem, const Scope& scope,
                                                              std::span<const StreamId> streams,
                                                              const Formula& formula,
                                                              const Budget& budget = {},
                                                              std::optional<Ticks> only_cycle = std::nullopt);

}  // namespace nowait
