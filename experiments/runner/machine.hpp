#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace nowait {

[[nodiscard]] std::string cpu_model();

/// The yardstick for all timings: the best of three times that std::sort takes for `count` random 32-bit
/// numbers.
[[nodiscard]] double yardstick_seconds(std::size_t count = 65'536);

}  // namespace nowait
