#include "core/text/table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/model/names.hpp"

namespace nowait {

std::string table_text(const Table& table) {
    if (table.rows.empty()) {
        return "";
    }
    std::vector<std::vector<std::string>> lines{table.header};
    lines.insert(lines.end(), table.rows.begin(), table.rows.end());
    std::vector<std::size_t> widths(table.header.size());
    for (const std::vector<std::string>& line : lines) {
        for (std::size_t column = 0; column < line.size(); ++column) {
            widths[column] =
                std::max(widths[column], std::min<std::size_t>(printable(line[column]).size(), 100));
        }
    }
    std::string text = printable(table.title) + '\n';
    for (const std::vector<std::string>& line : lines) {
        for (std::size_t column = 0; column < line.size(); ++column) {
            text += fmt::format("  {:{}}", printable(line[column]), std::max<std::size_t>(widths[column], 1));
        }
        text.erase(text.find_last_not_of(' ') + 1);
        text += '\n';
    }
    return text + '\n';
}

}  // namespace nowait
