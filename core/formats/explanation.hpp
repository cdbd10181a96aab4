// Answers in words.
#pragma once

#include <span>
#include <string>

#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// Why no schedule exists, what would have to change, and what the scope leaves open, in a few lines.
/// `usual` is the problem on its usual routes.
[[nodiscard]] std::string explain(const Instance& usual, const Infeasible& refutation);

/// The first part of that alone: the certificate's argument, whose first line can stand by itself.
[[nodiscard]] std::string reason_text(const Instance& usual, const Certificate& certificate);

/// What the scope covers and what it leaves open, each line behind a line break. Empty where there is
/// nothing to say.
[[nodiscard]] std::string scope_text(const Problem& problem, const Scope& scope);

/// "'a', 'b' and 12 more".
[[nodiscard]] std::string list_streams(const Problem& problem, std::span<const StreamId> streams);

/// `part / whole` as a percentage that shows as 100% only if the two are equal.
[[nodiscard]] std::string percent(Ticks part, Ticks whole);

/// Seconds to three digits, in a fitting unit.
[[nodiscard]] std::string duration_text(double seconds);

}  // namespace nowait
