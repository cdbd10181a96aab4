// The member "objective" of an answer.
#pragma once

#include <optional>

#include "core/model/bound.hpp"
#include "core/model/objective.hpp"
#include "core/text/json.hpp"

namespace nowait {

/// `name`, `value`, `bound`, `optimal`, and the bound's `certificate`. `usual` is the problem on its usual
/// routes.
[[nodiscard]] Json objective_json(const Instance& usual, const Objective& objective,
                                  std::optional<Ticks> value, const std::optional<Bound>& bound);

}  // namespace nowait
