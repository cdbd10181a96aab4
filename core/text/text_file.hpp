// The one place where input is read and decoded.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "core/text/charset.hpp"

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

    /// Does the text start, after any comments, as a JSON document does?
    [[nodiscard]] bool is_json() const;
};

/// Decodes UTF-8, UTF-16 (with or without a mark) or else `charset`. If that is not named, it assumes
/// Windows-1252 and warns. Throws InputError for binary data and for a byte that the encoding does not have.
[[nodiscard]] TextFile decode_text(std::string name, std::string bytes, Warn warn = ignore_warning,
                                   const Charset& charset = default_charset());

/// A whole file as it is stored; "-" is standard input. Throws InputError.
[[nodiscard]] std::string read_bytes(const std::string& path);

[[nodiscard]] TextFile read_text(const std::string& path, Warn warn = ignore_warning,
                                 const Charset& charset = default_charset());

/// Without the spaces, tabs and no-break spaces at both ends.
[[nodiscard]] std::string_view trim(std::string_view text);

}  // namespace nowait
