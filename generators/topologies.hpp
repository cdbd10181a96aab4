// The networks of the planted generators.
#pragma once

#include <string_view>

#include "core/model/network.hpp"

namespace nowait {

/// Every link has 1 Gbit/s, and this much processing at its far end.
inline constexpr Ticks planted_processing = 2000;

/// `shape` is one of `planted_shapes`. The switches come first, as sw0, sw1 and so on, and each has two
/// stations. Throws InputError for a number of switches that does not make the shape.
[[nodiscard]] Network planted_network(std::string_view shape, std::uint32_t switches);

}  // namespace nowait
