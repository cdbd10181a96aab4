// The one place where input is read and decoded.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace nowait {

/// Told of what a reader passes over or doubts, with the file and the place.
using Warn = std::function<void(const std::string&)>;

inline void ignore_warning(const std::string& /*warning*/) {}

struct TextFile {
    /// What messages call the file.
    std::string name;
    /// UTF-8 without a byte-order mark.
    std::string text;
    Warn warn = ignore_warning;

    /// Does the text start as a JSON document does, and not as a table?
    [[nodiscard]] bool is_json() const;
};

/// Decodes UTF-8, UTF-16 (with or without a mark) or else Windows-1252. Throws InputError for binary data.
[[nodiscard]] TextFile decode_text(std::string name, std::string bytes);

/// A whole file as it is stored; "-" is standard input. Throws InputError.
[[nodiscard]] std::string read_bytes(const std::string& path);

[[nodiscard]] TextFile read_text(const std::string& path, Warn warn = ignore_warning);

/// Without the spaces, tabs and no-break spaces at both ends.
[[nodiscard]] std::string_view trim(std::string_view text);

}  // namespace nowait
