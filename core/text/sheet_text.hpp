// One sheet of a workbook, in the form in which CsvReader takes it.
#pragma once

#include <cstddef>
#include <string>

namespace nowait {

struct SheetText {
    /// Starts a cell that has no value to read, and is followed by the cause. That is an error only in a
    /// column that is read.
    static constexpr char fault_mark = '\x01';

    std::string name;
    /// Comma-separated, with a row for each of the sheet's rows, empty ones included.
    std::string text;
    bool is_hidden = false;
    /// How many rows have cells, but are hidden, filtered out or struck out.
    std::size_t hidden_rows = 0;
};

/// "C7". Columns count from 0, and rows from 1.
[[nodiscard]] inline std::string cell_name(std::size_t column, std::size_t row) {
    std::string letters;
    for (std::size_t rest = column + 1; rest > 0; rest = (rest - 1) / 26) {
        letters.insert(letters.begin(), static_cast<char>('A' + (rest - 1) % 26));
    }
    return letters + std::to_string(row);
}

}  // namespace nowait
