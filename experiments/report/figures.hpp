// The report's plots and tables as files for a paper.
#pragma once

#include <vector>

#include "core/text/output_file.hpp"
#include "experiments/analysis/findings.hpp"

namespace nowait {

/// Each plot as .svg and .pdf, which gnuplot draws, and each table as .csv and .tex. Throws InputError if
/// gnuplot is missing or fails.
[[nodiscard]] std::vector<Document> figures_of(const Findings& findings);

}  // namespace nowait
