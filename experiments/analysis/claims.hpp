#pragma once

#include <string_view>

#include "core/text/table.hpp"
#include "experiments/analysis/findings.hpp"
#include "experiments/analysis/grouping.hpp"

namespace nowait {

/// The seconds that the paper gives its SMT solver.
inline constexpr double paper_time_limit = 3600;

/// The runs of one group of the suite behind `reproduce`, such as qualitative or scalability.
[[nodiscard]] Runs evaluation(const Findings& findings, std::string_view group);

/// The paper's claims, each with our measurement and "confirmed", "not confirmed" or "not testable". The
/// table's note states the one rule that judges them all. Without rows unless the records come from
/// `reproduce`.
[[nodiscard]] Table claims_table(const Findings& findings);

}  // namespace nowait
