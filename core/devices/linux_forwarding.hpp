// Shell scripts that make Linux forward each stream along its scheduled route.
#pragma once

#include "core/devices/deployment.hpp"

namespace nowait {

/// NODE.forwarding for each node: a bridge with static entries on a switch, and VLAN interfaces on an end
/// station. Other traffic keeps to a fixed spanning tree, since a spanning tree protocol would also block
/// scheduled frames.
[[nodiscard]] std::vector<Document> linux_forwarding_documents(const Deployment& deployment);

}  // namespace nowait
