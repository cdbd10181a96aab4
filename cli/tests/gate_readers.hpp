#pragma once

#include <map>
#include <string>

#include "core/devices/gate_list.hpp"

namespace nowait {

/// The gate lists in a folder that `export` wrote, by link name. Reads the formats as their own tools do,
/// and shares no code with their writers. TSNKit's lists say only when scheduled queues are open.
[[nodiscard]] std::map<std::string, GateList> read_gate_lists(const std::string& folder,
                                                              const std::string& format);

}  // namespace nowait
