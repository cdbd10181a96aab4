#pragma once

#include <vector>

#include "experiments/analysis/findings.hpp"
#include "experiments/report/plot.hpp"

namespace nowait {

/// Those plots over all methods that say something about these records. Records of `reproduce` give each
/// plot the evaluation that was made for it.
[[nodiscard]] std::vector<Plot> plots_of(const Findings& findings);

/// The times of one method against those of another, for each pair that has instances in common. Pairs with
/// an external solver come first.
[[nodiscard]] std::vector<Plot> scatter_plots_of(const Findings& findings);

}  // namespace nowait
