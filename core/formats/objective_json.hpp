// The member "objective" of an answer, with the certificate of its bound.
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

struct StatedBound {
    const Objective* objective = nullptr;
    std::optional<Ticks> value;
    bool is_called_optimal = false;
    /// Refutations by SAT are without their proofs.
    Bound bound;
};

/// Reads what `objective_json` wrote as the member "objective" of an answer. Nothing if there is no such
/// member or it has no bound. A bound without a certificate claims to be evident. Throws InputError.
[[nodiscard]] std::optional<StatedBound> read_bound(const TextFile& file, const Instance& usual);

}  // namespace nowait
