// The one place where input is read and decoded.
#pragma once

#include <string>
#include <string_view>

namespace nowait {

struct TextFile {
    /// What messages call the file.
    std::string name;
    /// UTF-8 without a byte-order mark.
    std::string text;

    /// Does the text start as a JSON document does, and not as a table?
    [[nodiscard]] bool is_json() const;
};

/// Decodes UTF-8, UTF-16 (with or without a mark) or else Windows-1252. Throws InputError for binary data.
[[nodiscard]] TextFile decode_text(std::string name, std::string bytes);

/// A whole file as it is stored; "-" is standard input. Throws InputError.
[[nodiscard]] std::string read_bytes(const std::string& path);

[[nodiscard]] TextFile read_text(const std::string& path);

/// Without the spaces, tabs and no-break spaces at both ends.
[[nodiscard]] std::string_view trim(std::string_view text);

}  // namespace nowait
