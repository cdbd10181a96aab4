#pragma once

#include <string>
#include <string_view>

namespace nowait {

/// A user's text as plain text in XML, SVG or HTML, between tags or in a quoted attribute.
[[nodiscard]] std::string escape_markup(std::string_view text);

}  // namespace nowait
