// What the output of someone else's program says about how it ended.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace nowait {

/// The last line that is not blank, cut short if it is long.
[[nodiscard]] std::string last_line(std::string_view output);

/// If the output holds the trace of an uncaught exception, the line that names it. Python, Java, Node and
/// several others exit with 1 after one, which is also the code for "infeasible".
[[nodiscard]] std::optional<std::string> uncaught_exception(std::string_view output);

}  // namespace nowait
