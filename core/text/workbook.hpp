// Workbooks in the format of Office Open XML (.xlsx and .xlsm).
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "core/text/sheet_text.hpp"

namespace nowait {

/// The most that the parts which are read may unpack to, and the most text that all sheets may have.
inline constexpr std::size_t workbook_bytes = std::size_t{1} << 28;

/// Do the bytes start as a zip archive does?
[[nodiscard]] inline bool is_zip(std::string_view bytes) {
    return bytes.starts_with("PK\3\4");
}

/// The worksheets in the order of their tabs; there is at least one. Formulas give their stored values.
/// Throws InputError with the bare cause.
[[nodiscard]] std::vector<std::shared_ptr<const SheetText>> read_workbook(std::string_view bytes);

}  // namespace nowait
