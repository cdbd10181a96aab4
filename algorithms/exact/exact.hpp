// The polynomial algorithm, without a linear program. docs/algorithms.md has the proof.
#pragma once

#include <optional>

#include "core/model/features.hpp"
#include "core/model/outcome.hpp"

namespace nowait {

inline constexpr Features exact_features{Feature::timed_model};

/// Decides a slot instance whose periods are harmonic and whose jitter is free, and a timed star, one-way
/// tree or line to which the theorem carries over. Any other instance is refuted where that needs no search,
/// or else unsupported. O(frames * log hyperperiod) for powers of two. The schedule is the same on any number
/// of threads. The problem must have no other features than `exact_features`.
[[nodiscard]] Outcome solve_exact(const Instance& instance, const SolveOptions& options = {});

/// Why loads that fit do not prove this instance feasible; nothing if they do. O(streams + switches).
[[nodiscard]] std::optional<std::string> beyond_the_theorem(const Instance& instance);

}  // namespace nowait
