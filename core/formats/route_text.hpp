// Routes as schedules, stream files and the library spell them.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/model/network.hpp"

namespace nowait {

/// "a>s|s>b". A backslash protects those marks, and itself, within a name.
[[nodiscard]] std::string route_text(const Network& network, std::span<const LinkId> route);

/// The link from a node to the one called `to`, which may end in the suffix of a parallel link.
[[nodiscard]] std::optional<LinkId> find_link_to(const Network& network, NodeId from, std::string_view to);

/// Also reads "a>s>b". Throws InputError, with the bare cause, unless the text names links of the network.
[[nodiscard]] std::vector<LinkId> parse_route(const Network& network, std::string_view text);

}  // namespace nowait
