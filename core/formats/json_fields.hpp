// What the readers of JSON instances have in common. Errors name the file and the path.
#pragma once

#include <string>
#include <string_view>

#include "core/model/network.hpp"
#include "core/text/json.hpp"

namespace nowait {

/// A name must come back unchanged from the CSV cell of a schedule, which is trimmed.
[[nodiscard]] std::string_view checked_name(std::string_view name, const JsonView& place);

/// A string or a whole number as a name.
[[nodiscard]] std::string name_in(const JsonView& id);

[[nodiscard]] NodeId new_node(const JsonView& id, Network& network);
[[nodiscard]] NodeId known_node(const JsonView& id, const Network& network);

/// A rate, where 1 stands for `unit` bits per second.
[[nodiscard]] std::int64_t bits_per_second(const JsonView& rate, double unit);

}  // namespace nowait
