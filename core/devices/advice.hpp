// What is doubtful about a deployment, though devices would load it.
#pragma once

#include <string>
#include <vector>

#include "core/devices/deployment.hpp"

namespace nowait {

/// A sentence each if scheduled frames share a class with other traffic, if full-size frames are shut out, if
/// a list is longer than devices hold, and if a device overrules the topology's number of queues.
[[nodiscard]] std::vector<std::string> gate_warnings(const Deployment& deployment);

/// A sentence each if frames that use their slack can change places, and if they can miss a deadline.
[[nodiscard]] std::vector<std::string> slack_warnings(const Deployment& deployment);

}  // namespace nowait
