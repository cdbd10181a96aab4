// Timed networks with real traffic: frames of mixed sizes and periods, at a chosen load.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include "generators/planted.hpp"

namespace nowait {

/// A tree is a binary one. The train has the network and the paths of `generate_timed_train`.
inline constexpr std::array<std::string_view, 7> loaded_shapes{"line",   "ring", "tree", "grid",
                                                               "ladder", "star", "train"};

inline constexpr Range usual_frame_sizes{ethernet_smallest_frame, 1518 + 1};

/// The sizes in "64-1518", or the one size. `read(text, least)` gives one number.
template <typename Read>
[[nodiscard]] Range sizes_in(std::string_view text, const Read& read) {
    const std::size_t dash = text.find('-', 1);
    const std::int64_t smallest = read(text.substr(0, dash), 1);
    return {smallest,
            (dash == std::string_view::npos ? smallest : read(text.substr(dash + 1), smallest)) + 1};
}

/// Is that what a timed instance of this kind is asked to be? A line and a tree are nothing else, and the
/// other shapes are once they have a load or sizes.
[[nodiscard]] inline bool is_loaded(std::string_view kind, const Request& request) {
    const bool has_another_form = kind == "train" || is_planted_shape(kind);
    return std::ranges::find(loaded_shapes, kind) != loaded_shapes.end() &&
           (!has_another_form || request.load || request.sizes);
}

/// Strictly periodic streams between uniformly drawn stations, of which each switch has one. Links have
/// 1 Gbit/s, 4 us of processing and 1 us of propagation. Sizes are uniform.
///
/// `request.periods` are ratios, by default 1, 2, 4, 8 and 16. Their unit is chosen so that the fullest link
/// of the shortest routes has `request.load`, by default one half, or at most a thousandth of that less.
/// Nothing says that a schedule exists. Throws InputError if it cannot meet the request.
[[nodiscard]] TimedProblem generate_loaded(std::string_view shape, const Request& request);

/// A timed instance of any of those shapes: loaded if it is asked to be, and else planted or a plain train.
/// Only a planted one has a schedule.
[[nodiscard]] Planted generate_timed(std::string_view shape, const Request& request);

}  // namespace nowait
