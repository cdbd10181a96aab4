// Reads the CSV files that `nowait export` writes. It needs the standard library alone.
#pragma once

#include <cstdint>
#include <fstream>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

struct Row {
    /// "file:line", for messages.
    std::string place;
    std::map<std::string, std::string> cells;

    /// Is the column there, and its cell not blank?
    [[nodiscard]] bool has(const std::string& column) const {
        return cells.contains(column) && !cells.at(column).empty();
    }

    [[nodiscard]] const std::string& text(const std::string& column) const {
        const auto cell = cells.find(column);
        if (cell == cells.end()) {
            throw std::runtime_error(place + ": the column " + column + " is missing; export again");
        }
        return cell->second;
    }

    [[nodiscard]] std::int64_t number(const std::string& column) const {
        const std::string& cell = text(column);
        if (cell.empty() || cell.size() > 19 || cell.find_first_not_of("0123456789") != std::string::npos ||
            std::stoull(cell) > INT64_MAX) {
            throw std::runtime_error(place + ": " + column + " is '" + cell + "', which is no whole number");
        }
        return std::stoll(cell);
    }
};

/// Reads one row, and gives no cells at the end of the file.
inline std::vector<std::string> read_cells(std::istream& file) {
    std::vector<std::string> cells;
    bool is_quoted = false;
    for (char c = 0; file.get(c) && (is_quoted || c != '\n' || cells.empty());) {
        if (!is_quoted && (c == '\r' || c == '\n')) {
            continue;
        }
        if (cells.empty()) {
            cells.emplace_back();
        }
        if (c == '"' && is_quoted && file.peek() == '"') {
            cells.back() += static_cast<char>(file.get());
        } else if (c == '"') {
            is_quoted = !is_quoted;
        } else if (c == ',' && !is_quoted) {
            cells.emplace_back();
        } else {
            cells.back() += c;
        }
    }
    for (std::string& cell : cells) {
        // An apostrophe keeps a spreadsheet from running a name as a formula.
        const std::size_t first = cell.find_first_not_of('\'');
        if (first > 0 && first != std::string::npos && cell.find_first_of("=+-@\t\r", first) == first) {
            cell.erase(0, 1);
        }
    }
    return cells;
}

inline std::vector<Row> read_table(const std::string& path) {
    std::ifstream file(path);
    const std::vector<std::string> header = read_cells(file);
    if (header.empty()) {
        throw std::runtime_error("cannot read " + path);
    }
    std::vector<Row> rows;
    for (std::vector<std::string> cells; !(cells = read_cells(file)).empty();) {
        Row& row = rows.emplace_back(Row{path + ":" + std::to_string(rows.size() + 2), {}});
        for (std::size_t column = 0; column < header.size() && column < cells.size(); ++column) {
            row.cells[header[column]] = cells[column];
        }
    }
    return rows;
}
