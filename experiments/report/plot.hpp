#pragma once

#include <optional>
#include <string>
#include <vector>

#include "experiments/report/looks.hpp"

namespace nowait {

/// The data of one plot. report.js draws it in the page, and gnuplot as a figure.
struct Plot {
    struct Axis {
        std::string label;
        bool is_logarithmic = false;
        /// The ends. A logarithmic axis always has both, at powers of ten.
        std::optional<double> low;
        std::optional<double> high;
        /// If there are any, they stand at 0, 1, 2 and so on, in place of numbers.
        std::vector<std::string> categories;
    };
    struct Point {
        double x = 0;
        double y = 0;
        /// What the page says of it under the pointer.
        std::string name;
    };
    /// Points that are joined. A point that is related to no other is a line by itself.
    using Line = std::vector<Point>;
    struct Series {
        std::string label;
        Look look;
        std::vector<Line> lines;

        /// Every so many points have a marker. Long lines would else be nothing but markers.
        [[nodiscard]] std::size_t marker_interval() const {
            constexpr std::size_t most_markers = 25;
            return lines.size() == 1 ? 1 + lines.front().size() / most_markers : 1;
        }
    };

    /// Unique, and fit for a file's name.
    std::string id;
    std::string title;
    std::string note;
    Axis x;
    Axis y;
    std::vector<Series> series;
    /// Is the line drawn on which x equals y?
    bool has_diagonal = false;
};

}  // namespace nowait
