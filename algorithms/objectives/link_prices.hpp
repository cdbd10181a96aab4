#pragma once

#include <vector>

#include "core/model/budget.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// What all of each link's time is worth, in units of weight. These are the duals of the linear program that
/// takes a share of each stream, all of the kept ones, and as much weight as the loads allow.
///
/// With `choose_routes`, a stream that may be rerouted also gets routes that are cheap at those prices, round
/// after round. The prices are in floating point and are only a proposal. Once the budget is spent, it
/// returns those that it has.
[[nodiscard]] std::vector<double> price_links(const Instance& instance, bool choose_routes,
                                              const Budget& budget);

}  // namespace nowait
