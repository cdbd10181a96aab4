// What is doubtful about a deployment, though devices would load it.
#pragma once

#include <string>
#include <vector>

#include "core/devices/deployment.hpp"

namespace nowait {

/// A sentence each if scheduled frames share a class with other traffic, and if full-size frames are shut
/// out.
[[nodiscard]] std::vector<std::string> gate_warnings(const Deployment& deployment);

}  // namespace nowait
