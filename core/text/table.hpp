#pragma once

#include <string>
#include <vector>

namespace nowait {

/// A table of text, for the terminal and the report alike.
struct Table {
    std::string title;
    /// How to read it.
    std::string note;
    std::vector<std::string> header;
    std::vector<std::vector<std::string>> rows;
};

/// In aligned columns. Empty for a table without rows.
[[nodiscard]] std::string table_text(const Table& table);

}  // namespace nowait
