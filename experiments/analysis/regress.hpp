#pragma once

#include <string>
#include <vector>

#include "core/text/table.hpp"
#include "experiments/runner/record.hpp"

// Holds new runs against a baseline. docs/benchmarks.md gives the rules and the reasons for their margins.

namespace nowait {

struct RegressionReport {
    /// Pairs of runs with the same instance, rules and method.
    std::size_t compared = 0;
    std::vector<std::string> regressions;
    /// What could not be compared, and why.
    std::vector<std::string> notes;
    Table speeds;
};

/// `tolerance` is the factor by which a whole method may slow down; one run may take more.
[[nodiscard]] RegressionReport find_regressions(const std::vector<Record>& baseline,
                                                const std::vector<Record>& fresh, double tolerance);

}  // namespace nowait
