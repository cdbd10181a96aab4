// Values and bounds in words.
#pragma once

#include <optional>
#include <string>

#include "core/model/bound.hpp"
#include "core/model/objective.hpp"

namespace nowait {

/// "a flowspan of 120 ns", or "a weight of 7".
[[nodiscard]] std::string value_text(const Problem& problem, const Objective& objective, Ticks value);

/// "flowspan 120 ns, bound 114 ns, gap 5.0%", or "flowspan 114 ns, which is optimal".
[[nodiscard]] std::string standing_text(const Problem& problem, const Objective& objective,
                                        std::optional<Ticks> value, Ticks bound);

/// Why no schedule beats the bound, in a line, and what its scope leaves open in further ones.
[[nodiscard]] std::string explain_bound(const Problem& problem, const Objective& objective,
                                        const Bound& bound);

}  // namespace nowait
