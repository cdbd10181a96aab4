// Answers in words.
#pragma once

#include <span>
#include <string>

#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// Why no schedule exists and what would have to change, in one or a few lines.
[[nodiscard]] std::string explain(const Instance& instance, const Certificate& certificate);

/// Might a proof of infeasibility fail on other routes?
[[nodiscard]] bool holds_for_chosen_routes(const Instance& instance);

/// "'a', 'b' and 12 more".
[[nodiscard]] std::string list_streams(const Instance& instance, std::span<const StreamId> streams);

/// `part / whole` as a percentage that shows as 100% only if the two are equal.
[[nodiscard]] std::string percent(Ticks part, Ticks whole);

/// Seconds to three digits, in a fitting unit.
[[nodiscard]] std::string duration_text(double seconds);

}  // namespace nowait
