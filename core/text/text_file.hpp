// The one place where input is read and decoded.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/text/charset.hpp"
#include "core/text/sheet_text.hpp"

namespace nowait {

/// Told of what a reader passes over or doubts, with the file and the place.
using Warn = std::function<void(const std::string&)>;

/// Starts a message to a `Warn` that doubts nothing, but says how the file was read.
inline constexpr std::string_view note_mark = "note: ";

inline void ignore_warning(const std::string& /*warning*/) {}

struct TextFile {
    /// What messages call the file.
    std::string name;
    /// UTF-8 without a byte-order mark; or the bytes of a workbook, as they are stored.
    std::string text;
    Warn warn = ignore_warning;
    /// Those of a workbook's sheets among which a reader may look for its table.
    std::vector<std::shared_ptr<const SheetText>> sheets;

    [[nodiscard]] bool is_workbook() const { return !sheets.empty(); }

    /// Does the text start, after any comments, as a JSON document does?
    [[nodiscard]] bool is_json() const;
};

/// Decodes a workbook, UTF-8, UTF-16 (with or without a mark) or else `charset`. If that is not named, it
/// assumes Windows-1252 and warns. Throws InputError for other binary data and for a byte that the encoding
/// does not have.
[[nodiscard]] TextFile decode_text(std::string name, std::string bytes, Warn warn = ignore_warning,
                                   const Charset& charset = default_charset());

/// A whole file as it is stored; "-" is standard input. Throws InputError.
[[nodiscard]] std::string read_bytes(const std::string& path);

[[nodiscard]] TextFile read_text(const std::string& path, Warn warn = ignore_warning,
                                 const Charset& charset = default_charset());

/// Without the spaces, tabs and no-break spaces at both ends.
[[nodiscard]] std::string_view trim(std::string_view text);

/// Of the letters of ASCII only.
[[nodiscard]] std::string lower_case(std::string_view text);

}  // namespace nowait
