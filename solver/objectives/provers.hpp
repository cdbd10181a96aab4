// The ways to decide a tightened problem or a part. Each takes it on its usual routes, may throw OutOfBudget,
// and gives a refutation only if its scope answers that problem.
#pragma once

#include <functional>
#include <variant>

#include "core/model/bound.hpp"
#include "solver/methods.hpp"

namespace nowait {

/// More time would not help. Where it might, a prover throws OutOfBudget.
struct OutOfReach {};

using Decision = std::variant<Schedule, Refutation, OutOfReach>;
using Prover = std::function<Decision(const Instance&, const SolveOptions&)>;

/// These two never find a schedule.
[[nodiscard]] Decision decide_by_loads(const Instance& usual, const SolveOptions& options);
[[nodiscard]] Decision decide_without_search(const Instance& usual, const SolveOptions& options);

/// Of a larger instance, it only tries to refute the streams that have the least room.
[[nodiscard]] Decision decide_by_cases(const Instance& usual, const SolveOptions& options);

/// For formulas that can be built in a moment.
[[nodiscard]] Decision decide_by_sat(const Instance& usual, const SolveOptions& options);
/// Over all routes, if they are few enough.
[[nodiscard]] Decision decide_by_z3(const Instance& usual, const SolveOptions& options);

[[nodiscard]] Prover deciding_by(const Method& method);

/// The first decision of several provers. Each but the last has half of the time that is left.
[[nodiscard]] Prover first_of(std::vector<Prover> provers);

}  // namespace nowait
