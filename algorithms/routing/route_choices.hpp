#pragma once

#include <optional>
#include <vector>

#include "core/model/budget.hpp"
#include "core/model/instance.hpp"
#include "core/model/timing.hpp"

namespace nowait {

/// Every route that is in time for each of `streams` whose route is open, the shortest first. Nothing if some
/// stream has more than `most` of them, or listing them takes more than some milliseconds.
[[nodiscard]] std::optional<RouteChoices> all_route_choices(const Problem& problem,
                                                            std::span<const StreamId> streams,
                                                            std::size_t most, const Budget& budget);

/// The relaxation in which a stream with an open route holds only the bridges on it: the links without
/// which the network falls in two, such as a station's own. O(links + hops).
[[nodiscard]] Instance on_bridges_only(const Instance& instance);

}  // namespace nowait
