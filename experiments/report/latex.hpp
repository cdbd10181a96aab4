#pragma once

#include <string>

#include "core/text/table.hpp"

namespace nowait {

/// For \input in any LaTeX document. It needs no package, and with graphicx it shrinks to the text's width.
/// Title and note are comments. A table that is too wide or too long for a page becomes several, each with
/// the header and first column.
[[nodiscard]] std::string table_latex(const Table& table);

}  // namespace nowait
