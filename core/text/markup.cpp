#include "core/text/markup.hpp"

#include "core/model/names.hpp"

namespace nowait {

std::string escape_markup(std::string_view text) {
    std::string result;
    for (const char c : printable(text)) {
        if (c == '&' || c == '<' || c == '>') {
            result += c == '&' ? "&amp;" : c == '<' ? "&lt;" : "&gt;";
        } else if (c == '"' || c == '\'') {
            result += c == '"' ? "&quot;" : "&#39;";
        } else {
            result += c;
        }
        // XML has no way to write U+FFFE or U+FFFF, so they become U+FFFD.
        if (result.ends_with("\xef\xbf\xbe") || result.ends_with("\xef\xbf\xbf")) {
            result.back() = '\xbd';
        }
    }
    return result;
}

}  // namespace nowait
