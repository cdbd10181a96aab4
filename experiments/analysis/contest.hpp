// Our methods against the literature's, general solvers and external ones.
#pragma once

#include "core/text/table.hpp"
#include "experiments/analysis/findings.hpp"
#include "experiments/analysis/grouping.hpp"

namespace nowait {

/// Per method, how its flowspans compare with the shortest that any method has for the same instance.
[[nodiscard]] Table flowspan_table(const Runs& runs);

/// Per method that is not of our own design, on how many instances it beats all those that are.
[[nodiscard]] Table losses_table(const Findings& findings, const Runs& runs);

/// Per step or worker of `auto`, how often it ran, how often it decided, and what it took.
[[nodiscard]] Table worker_table(const Runs& runs);

/// Per set of periods, how many of the instances whose loads fit have no schedule.
[[nodiscard]] Table misleading_loads_table(const Findings& findings, const Runs& runs);

}  // namespace nowait
