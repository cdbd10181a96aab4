#pragma once

#include <string>
#include <vector>

#include "experiments/runner/record.hpp"

// Holds new runs against a baseline. docs/campaigns.md gives the rules and the reasons for their margins.

namespace nowait {

struct RegressionRules {
    /// The factors by which the median run of a method, and any single run, may slow down.
    double method_tolerance = 1.25;
    double run_tolerance = 2;
    /// A crash fails even if the baseline has it too, and so does a baseline run without a new one.
    bool requires_all = false;
};

/// How a method's times in one group of instances have changed.
struct SpeedChange {
    std::string method;
    std::string group;
    std::size_t runs = 0;
    double median_ratio = 1;
};

struct RegressionReport {
    /// Pairs of runs with the same instance, rules and method.
    std::size_t compared = 0;
    /// The baseline's runs that have no new one.
    std::vector<std::string> missing;
    std::vector<std::string> regressions;
    /// What could not be compared, and why.
    std::vector<std::string> notes;
    std::vector<SpeedChange> speeds;
};

[[nodiscard]] RegressionReport find_regressions(const std::vector<Record>& baseline,
                                                const std::vector<Record>& fresh,
                                                const RegressionRules& rules = {});

}  // namespace nowait
