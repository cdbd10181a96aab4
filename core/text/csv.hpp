// The layer under every CSV reader and writer. docs/formats.md lists the forms that it accepts.
#pragma once

#include <cstdint>
#include <deque>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/names.hpp"
#include "core/text/digits.hpp"
#include "core/text/quantity.hpp"
#include "core/text/text_file.hpp"

namespace nowait {

/// Reads a table row by row. Columns are addressed by their place in the constructor's lists, required
/// ones first. All errors are InputErrors that name the file and line. The file must outlive the reader.
class CsvReader {
public:
    /// Finds the header, which is the first row that has all required columns under some separator. A column
    /// given as "stream|id" may have the second name where none has the first.
    CsvReader(const TextFile& file, std::initializer_list<std::string_view> required,
              std::initializer_list<std::string_view> optional = {});

    /// Moves to the next row that is neither empty nor a comment. The first call warns of the columns that
    /// are passed over.
    bool next();

    /// The line on which the current row starts, from 1.
    [[nodiscard]] std::size_t line() const { return row_line_; }

    /// A guess at the number of rows to come, for reserving memory.
    [[nodiscard]] std::size_t expected_rows() const;

    [[nodiscard]] bool has(std::size_t column) const { return places_[column] != absent; }

    /// Without padding, quotes and formula guard. Empty if the cell or the column is absent.
    [[nodiscard]] std::string_view text(std::size_t column) const;

    /// `text`, which must be neither blank nor too long for a name.
    [[nodiscard]] std::string_view name(std::size_t column) const;

    /// Appends `name(column)` to the table. After the last row, `require_distinct` must follow.
    void append_name(std::size_t column, NameTable& names) const;

    /// A name that is in the table twice is an error. `lines` has the line of each.
    void require_distinct(std::size_t column, NameTable& names,
                          const std::vector<std::uint32_t>& lines) const;

    /// Looks `name` up, and failing that the whole number that a spreadsheet has turned into "8.0".
    [[nodiscard]] std::optional<std::uint32_t> look_up(std::string_view name, const NameTable& names) const;

    [[nodiscard]] std::int64_t number(std::size_t column, Quantity quantity, std::int64_t low,
                                      std::int64_t high) const {
        const std::string_view raw = cell(column);
        if (is_plain_row_ && raw.size() - 1 < 16 && is_unscaled(quantity)) {
            if (const auto value = parse_digits(raw.data(), raw.size());
                value && low <= *value && *value <= high) {
                return *value;
            }
        }
        return any_number(column, quantity, low, high);
    }

    /// `number`, or nothing for a blank cell.
    [[nodiscard]] std::optional<std::int64_t> optional_number(std::size_t column, Quantity quantity,
                                                              std::int64_t low, std::int64_t high) const {
        return cell(column).empty() ? std::nullopt : std::optional(number(column, quantity, low, high));
    }

    /// `text` as yes or no, in the usual spellings; nothing for a blank cell.
    [[nodiscard]] std::optional<bool> optional_boolean(std::size_t column) const;

    /// Warns if the first or the last row is called a total, or holds the sums of the others. It reads few
    /// rows unless that is so, and may be called at any time.
    void warn_of_total_row() const;

    /// "file:line".
    [[nodiscard]] std::string place() const;
    void warn(std::string_view cause) const;
    [[noreturn]] void fail(std::string_view cause) const;
    [[noreturn]] void fail(std::size_t column, std::string_view cause) const;

    [[nodiscard]] char separator() const { return separator_; }

private:
    static constexpr std::size_t absent = SIZE_MAX;

    void find_header(std::size_t required);
    std::size_t match_columns(std::size_t required);
    void accept_header();
    [[nodiscard]] std::string likely_meaning(std::string_view key) const;
    static bool is_unscaled(Quantity quantity) {
        return quantity == Quantity::count || quantity == Quantity::time || quantity == Quantity::size;
    }
    [[nodiscard]] std::int64_t any_number(std::size_t column, Quantity quantity, std::int64_t low,
                                          std::int64_t high) const;
    void split_row();
    bool split_plain_row();
    std::string_view quoted_cell();
    void skip_line();
    /// `fail` without a guess at what the row is.
    [[noreturn]] void fail_to_split(std::string_view cause) const;

    // In total_row.cpp.
    [[nodiscard]] CsvReader from(const char* row) const;
    bool next_quietly();
    [[nodiscard]] std::optional<bool> is_sum_of_others() const;
    [[nodiscard]] std::string total_row_hint() const;

    [[nodiscard]] std::string_view cell(std::size_t column) const {
        return places_[column] < cells_.size() ? cells_[places_[column]] : std::string_view();
    }

    const TextFile& file_;
    const char* at_;
    const char* end_;
    /// Where the header ends, once it is accepted.
    const char* first_row_ = nullptr;
    char separator_ = ',';
    std::size_t next_line_ = 1;
    std::size_t row_line_ = 1;
    std::vector<std::string_view> columns_;
    /// Per column, its second name or nothing.
    std::vector<std::string_view> aliases_;
    std::vector<std::size_t> places_;
    std::vector<std::string> pending_warnings_;
    /// Columns with a blank header, until a row has something in them.
    std::vector<std::size_t> unnamed_places_;
    std::size_t width_ = 0;
    /// The cells of this row lie in the file, and eight bytes can be read from the start of each.
    bool is_plain_row_ = false;
    std::vector<std::string_view> cells_;
    /// Backs the cells of this row that held doubled quotes.
    std::deque<std::string> unescaped_;
};

/// Has the file a header with these columns?
[[nodiscard]] bool has_header(const TextFile& file, std::initializer_list<std::string_view> columns);

/// Does `csv_cell` leave the text as it is?
[[nodiscard]] bool is_plain_cell(std::string_view text);

/// `text` as one cell of a comma-separated file: quoted where needed, and behind an apostrophe if a
/// spreadsheet would run it as a formula. `CsvReader::text` gives the text back.
[[nodiscard]] std::string csv_cell(std::string_view text);

}  // namespace nowait
