#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace nowait {

/// The choice that `typed` is most likely a slip for, if any is close.
[[nodiscard]] std::optional<std::string_view> closest_choice(std::string_view typed,
                                                             std::span<const std::string_view> choices);

/// "unknown method 'exakt'; did you mean 'exact'? The choices are ...".
[[nodiscard]] std::string unknown_choice(std::string_view noun, std::string_view typed,
                                         std::span<const std::string_view> choices);

}  // namespace nowait
