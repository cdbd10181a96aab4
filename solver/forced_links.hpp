#pragma once

#include <vector>

#include "core/model/budget.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// The relaxation of a timed instance in which a stream holds only those of the wanted links that it cannot
/// avoid on any route that is in time. That is more than the bridges, since a deadline can rule out the way
/// round. Once the budget is spent, a link that would need a search counts as avoidable.
[[nodiscard]] Instance on_forced_links(const Instance& usual, const std::vector<bool>& is_wanted,
                                       const Budget& budget);

}  // namespace nowait
