// What is likely a mistake in a timed instance, although it is allowed.
#pragma once

#include <optional>
#include <string>

#include "core/model/problem.hpp"

namespace nowait {

/// Under --ethernet, the frames that are larger than Ethernet allows.
[[nodiscard]] std::optional<std::string> oversized_frames(const Problem& problem);

/// The links that have none back, as when a table of links names each cable once.
[[nodiscard]] std::optional<std::string> one_way_links(const Network& network);

/// Where switches were only inferred: a node that one of `routes` passes through, and that also talks or
/// listens. It may be an end station with several ports.
[[nodiscard]] std::optional<std::string> forwarding_station(const Problem& problem, const Routes& routes);

}  // namespace nowait
