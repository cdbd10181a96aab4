// The part of NODE.sh that is the same on every node: it waits for the links, loads the lists in spite of
// those that are running, and says why one was refused.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace nowait {

/// The script that runs `commands` on the given interfaces of a node. A command that fails must call
/// `refused INTERFACE QUEUES LINK SPEED`, with the transmit queues and the Mbit/s that its list needs.
[[nodiscard]] std::string taprio_script(std::string_view node, const std::vector<std::string>& interfaces,
                                        std::string_view commands);

}  // namespace nowait
