#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "core/model/network.hpp"

namespace nowait {

/// A network seen as a daisy chain.
struct Line {
    /// Per node, the number from 1 of the switch that it is or hangs on; 0 if it hangs on none.
    std::vector<std::uint32_t> position;
    std::uint32_t switches = 0;
};

/// Finds the chain from the links, whatever the nodes are called, or says what the network is instead
/// ("a ring"). Switch 1 is the end that the topology names first. O(nodes + links).
[[nodiscard]] std::variant<Line, std::string> find_line(const Network& network);

}  // namespace nowait
