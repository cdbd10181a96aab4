// How the plots tell methods apart, in the page and in the figures alike.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace nowait {

/// The shapes that Chart.js and gnuplot both have.
enum class Marker { circle, square, triangle, diamond, wedge, cross, plus, star };

struct Look {
    /// "#rrggbb".
    std::string colour = "#000000";
    Marker marker = Marker::circle;
    bool is_hollow = false;
    bool is_dashed = false;
};

/// Gives each method a colour of its own, and each of the first 13 a marker too. A built-in method has the
/// same look in every report.
[[nodiscard]] std::map<std::string, Look> looks_of(const std::vector<std::string>& methods);

}  // namespace nowait
