// The networks of the timed generators.
#pragma once

#include <string_view>

#include "core/model/network.hpp"

namespace nowait {

/// `shape` is line, ring, tree, grid, ladder or star. The switches come first, as sw0, sw1 and so on, and
/// then their stations. All links are like `link`. Throws InputError for a number of switches that does not
/// make the shape.
[[nodiscard]] Network network_of(std::string_view shape, std::uint32_t switches,
                                 std::uint32_t stations_per_switch, Link link);

/// Every link of a planted network has 1 Gbit/s, and this much processing at its far end.
inline constexpr Ticks planted_processing = 2000;

[[nodiscard]] inline Network planted_network(std::string_view shape, std::uint32_t switches) {
    return network_of(shape, switches, 2, {.processing = planted_processing});
}

}  // namespace nowait
