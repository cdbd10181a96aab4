// The hashes by which records are known to be about the same problem. Stored records rest on their values.
#pragma once

#include <string>

#include "core/model/instance.hpp"

namespace nowait {

/// Covers everything that decides which schedules on the usual routes are valid, any weights, and nothing
/// else.
[[nodiscard]] std::string hash_of(const Instance& usual);

/// Covers what decides that on other routes. Empty if the topology has none.
[[nodiscard]] std::string routes_hash_of(const Problem& problem);

}  // namespace nowait
