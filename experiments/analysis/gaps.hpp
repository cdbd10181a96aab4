// How far each method's schedules are from the best that can be had, under an objective.
#pragma once

#include <optional>
#include <vector>

#include "core/model/objective.hpp"
#include "core/text/table.hpp"
#include "experiments/analysis/grouping.hpp"

namespace nowait {

/// The runs on one instance under one objective, and what they show together. Wrong answers show nothing.
struct BestKnown {
    const Objective* objective = nullptr;
    Runs runs;
    /// The best value of any schedule, and the tightest bound.
    std::optional<Ticks> value;
    std::optional<Ticks> bound;

    /// The distance of a value from the best bound, as a share of the larger.
    [[nodiscard]] std::optional<double> gap_of(std::optional<Ticks> own) const {
        return own && bound ? std::optional(gap_between(*own, *bound)) : std::nullopt;
    }
};

[[nodiscard]] std::vector<BestKnown> best_known_among(const Findings& findings, const Runs& runs);

/// A row per objective and method, with its gaps to the best bounds.
[[nodiscard]] Table gap_table(const Findings& findings, const Runs& runs);

/// A row per instance and objective, with the best value, who has it, and the best bound.
[[nodiscard]] Table best_known_table(const Findings& findings, const Runs& runs);

}  // namespace nowait
