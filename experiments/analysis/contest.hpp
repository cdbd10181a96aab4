// Our methods against the literature's and against general solvers.
#pragma once

#include "core/text/table.hpp"
#include "experiments/analysis/findings.hpp"
#include "experiments/analysis/grouping.hpp"

namespace nowait {

/// Per method, how its flowspans compare with the shortest that any method has for the same instance.
[[nodiscard]] Table flowspan_table(const Runs& runs);

/// Per method that is not of our own design, on how many instances it beats all those that are.
[[nodiscard]] Table losses_table(const Findings& findings, const Runs& runs);

/// Per set of periods, how many of the instances whose loads fit have no schedule.
[[nodiscard]] Table misleading_loads_table(const Findings& findings, const Runs& runs);

}  // namespace nowait
