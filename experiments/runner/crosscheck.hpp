// Looks for small instances on which methods contradict each other or the verifier.
#pragma once

#include <map>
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

struct VerdictCounts {
    std::int64_t feasible = 0;
    std::int64_t infeasible = 0;
    std::int64_t undecided = 0;

    [[nodiscard]] std::int64_t all() const { return feasible + infeasible + undecided; }
};

struct CrosscheckResult {
    /// An instance counts as decided if any method decided it.
    VerdictCounts instances;
    std::map<std::string, VerdictCounts> by_method;
    std::optional<Counterexample> counterexample;
};

/// Draws instances with seeds from `options.seed` up until `seconds` have passed, `most` are drawn or one
/// fails, and shrinks that one. A failure is a disagreement, an invalid answer or a crash. Uses all methods
/// by default.
///
/// With external solvers or a time limit, every run has processes of its own. Otherwise one process takes
/// many instances and gives each method about a millisecond, which is some hundred times faster.
[[nodiscard]] CrosscheckResult crosscheck(const CampaignOptions& options, double seconds, std::int64_t most,
                                          bool timed);

}  // namespace nowait
