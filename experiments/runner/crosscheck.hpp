// Looks for small instances on which methods contradict each other or the verifier.
#pragma once

#include <optional>
#include <string>

#include "core/model/instance.hpp"
#include "experiments/runner/campaign.hpp"

namespace nowait {

struct Counterexample {
    std::uint64_t seed = 0;
    Problem drawn;
    /// No stream can be dropped from it, and in the slot model none simplified, without losing the failure.
    Problem minimal;
    std::string failure;
};

struct CrosscheckResult {
    std::size_t feasible = 0;
    std::size_t infeasible = 0;
    std::size_t undecided = 0;
    std::optional<Counterexample> counterexample;
};

/// Draws instances with seeds from `options.seed` up until `seconds` have passed or one fails, and shrinks
/// that one. A failure is a disagreement, an invalid answer or a crash. Uses all methods by default.
[[nodiscard]] CrosscheckResult crosscheck(const CampaignOptions& options, double seconds, bool timed);

}  // namespace nowait
