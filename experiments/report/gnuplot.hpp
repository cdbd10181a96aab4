#pragma once

#include <span>
#include <vector>

#include "core/text/output_file.hpp"
#include "experiments/report/plot.hpp"

namespace nowait {

/// Runs gnuplot, and returns an SVG and a PDF file for each plot. Names stay text in both. Throws InputError
/// if gnuplot is missing or fails.
[[nodiscard]] std::vector<Document> drawn_by_gnuplot(std::span<const Plot> plots);

}  // namespace nowait
