#include "experiments/report/looks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <set>

#include "solver/methods.hpp"

namespace nowait {
namespace {

/// For more methods than the palette has colours. Steps of the golden angle never come back to a hue.
std::string further_colour(std::size_t number) {
    const double hue = 2.399963 * static_cast<double>(number);
    const auto channel = [&](int third) {
        return std::lround(110 + 95 * std::cos(hue + third * 2 * std::numbers::pi / 3));
    };
    return fmt::format("#{:02x}{:02x}{:02x}", channel(0), channel(1), channel(2));
}

Look look_number(std::size_t number) {
    using enum Marker;
    // The first is for a user's own solver. Seven are those of Okabe and Ito, which colour-blind readers tell
    // apart.
    static const std::array<Look, 13> palette{{{"#d55e00", diamond},
                                               {"#000000", circle},
                                               {"#0072b2", square},
                                               {"#e69f00", circle, true},
                                               {"#009e73", triangle},
                                               {"#882255", square, true},
                                               {"#8c6d31", plus},
                                               {"#cc79a7", wedge},
                                               {"#56b4e9", diamond, true},
                                               {"#999933", cross},
                                               {"#5b3fc4", triangle, true},
                                               {"#808080", star},
                                               {"#e7298a", wedge, true}}};
    Look look = palette[number % palette.size()];
    if (number >= palette.size()) {
        look.colour = further_colour(number);
        look.is_dashed = true;
    }
    return look;
}

}  // namespace

std::map<std::string, Look> looks_of(const std::vector<std::string>& methods) {
    const std::vector<std::string_view> built_in = method_names();
    std::map<std::string, Look> looks;
    std::set<std::size_t> taken;
    for (const std::string& method : methods) {
        if (const auto found = std::ranges::find(built_in, method); found != built_in.end()) {
            looks[method] = look_number(*taken.insert(1 + found - built_in.begin()).first);
        }
    }
    std::size_t number = 0;
    for (const std::string& method : methods) {
        if (!looks.contains(method)) {
            while (!taken.insert(number).second) {
                ++number;
            }
            looks[method] = look_number(number);
        }
    }
    return looks;
}

}  // namespace nowait
