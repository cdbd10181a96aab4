#pragma once

#include <span>

#include "algorithms/heuristics/packing_order.hpp"
#include "core/model/outcome.hpp"

namespace nowait {

/// For an instance that will not fit whole: places as many streams as it can. First fit leaves out the
/// light streams that come last, and one heavy stream takes the room of many of those. So this sends the
/// heaviest streams on the crowded links to the back of the order, a few at a time, and keeps the best pass.
[[nodiscard]] Schedule place_most(const Instance& instance, std::span<const OrderedStream> order,
                                  const Budget& budget);

}  // namespace nowait
