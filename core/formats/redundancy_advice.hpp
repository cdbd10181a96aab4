#pragma once

#include <optional>
#include <string>

#include "core/model/problem.hpp"

namespace nowait {

/// The redundant streams whose copies must all cross one cable between two switches, so that its failure
/// stops them.
[[nodiscard]] std::optional<std::string> single_points_of_failure(const Problem& problem);

}  // namespace nowait
