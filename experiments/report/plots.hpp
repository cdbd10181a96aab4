#pragma once

#include <map>
#include <string>
#include <vector>

#include "experiments/analysis/findings.hpp"

namespace nowait {

/// The data of one plot, which report.js draws.
struct Plot {
    struct Axis {
        std::string_view label;
        bool is_logarithmic = false;
    };
    struct Series {
        std::string method;
        std::map<double, double> points;
    };

    std::string_view id;
    std::string_view title;
    std::string_view note;
    Axis x;
    Axis y;
    std::vector<Series> series;
};

/// Solved share against load, time against streams, and the cactus plot. Records of `reproduce` give each
/// plot the evaluation that was made for it, and add time against chain length.
[[nodiscard]] std::vector<Plot> plots_of(const Findings& findings);

}  // namespace nowait
