// The layer under every CSV reader and writer. docs/formats.md lists the forms that it accepts.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/names.hpp"
#include "core/text/digits.hpp"
#include "core/text/quantity.hpp"
#include "core/text/text_file.hpp"
#include "core/text/vocabulary.hpp"

namespace nowait {

/// Has the file, or any of its sheets, a header with these columns? They are spelt as for CsvReader.
[[nodiscard]] bool has_header(const TextFile& file, std::initializer_list<std::string_view> columns,
                              Vocabulary words = {});

/// Where and how a file holds a table.
struct TableForm {
    /// Null for a text file. It lives as long as the file.
    const SheetText* sheet = nullptr;
    /// Do all required columns go by their own names?
    bool has_own_names = false;
    /// Does any column go by another word, or have a unit?
    bool is_interpreted = false;

    /// Could a program that knows only CSV and the columns' own names read it?
    [[nodiscard]] bool is_plain() const { return sheet == nullptr && has_own_names && !is_interpreted; }
};

/// Reads a table row by row, from a text file or from the one sheet of a workbook that has its columns.
/// Columns are addressed by their place in the constructor's lists, required ones first. All errors are
/// InputErrors that name the file, and the line or the sheet and cell. The file must outlive the reader.
class CsvReader {
public:
    using Names = std::initializer_list<std::string_view>;

    /// Finds the header, which is the first row that has all required columns under some separator. A column
    /// given as "stream|id" may have the second name where none has the first, and one given as
    /// "link/from+to" may be lacking where the header has those optional ones. The columns that `words` has
    /// may also go by other words, and have units. Those must outlive the reader.
    CsvReader(const TextFile& file, Names required, Names optional = {}, Vocabulary words = {});

    /// Notes the columns that are interpreted, and warns of those that are passed over, unless that is done.
    void say_how_columns_are_read();

    /// Moves to the next row that is neither empty nor a comment. The first call says how the columns are
    /// read.
    bool next();

    /// The line on which the current row starts, from 1.
    [[nodiscard]] std::size_t line() const { return row_line_; }

    /// A guess at the number of rows to come, for reserving memory.
    [[nodiscard]] std::size_t expected_rows() const;

    [[nodiscard]] bool has(std::size_t column) const { return places_[column] != absent; }

    [[nodiscard]] TableForm form() const { return {sheet_, has_own_names_, is_interpreted_}; }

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

    /// `number`, or nothing for a cell that is blank or says "-" or "n/a".
    [[nodiscard]] std::optional<std::int64_t> optional_number(std::size_t column, Quantity quantity,
                                                              std::int64_t low, std::int64_t high) const {
        return is_blank(cell(column)) ? std::nullopt : std::optional(number(column, quantity, low, high));
    }

    /// Is the cell a number for which neither it nor the table states a unit?
    [[nodiscard]] bool is_bare(std::size_t column) const {
        return is_bare_number(cell(column)) && bare_unit(column).empty();
    }

    /// Is it empty, or one of the marks with which people say so?
    [[nodiscard]] static bool is_blank(std::string_view cell) {
        return cell.empty() || ((cell.front() < '0' || cell.front() > '9') && is_mark_of_nothing(cell));
    }

    /// `text` as yes or no, in the usual spellings; nothing for a blank cell.
    [[nodiscard]] std::optional<bool> optional_boolean(std::size_t column) const;

    /// Warns of every row that is called a total, or holds the sums of the others. It reads the table again
    /// only if one of `names` suggests that, or if `has_half` says that one row has half of a column's sum.
    void warn_of_total_rows(const NameTable& names, bool has_half) const;

    /// "file:line", or "file: sheet 'name', row 7".
    [[nodiscard]] std::string place() const { return place_of(row_line_); }
    [[nodiscard]] std::string place_of(std::size_t line) const;
    /// With the cell, if it is in a workbook, and the column.
    [[nodiscard]] std::string place_of(std::size_t line, std::size_t column) const;
    void warn(std::string_view cause) const { warn_at(row_line_, cause); }
    void warn_at(std::size_t line, std::string_view cause) const;
    void warn(std::size_t column, std::string_view cause) const;
    [[noreturn]] void fail(std::string_view cause) const;
    [[noreturn]] void fail(std::size_t column, std::string_view cause) const;

    /// For `parse_quantity`.
    [[nodiscard]] char separator() const { return sheet_ != nullptr ? no_separator : separator_; }

    friend bool has_header(const TextFile& file, Names columns, Vocabulary words);

private:
    static constexpr std::size_t absent = SIZE_MAX;

    struct Column {
        std::string_view name;
        /// Its second name, if it has one.
        std::string_view alias;
        const Term* term = nullptr;
        /// The columns that together can take its place.
        std::vector<std::size_t> stand_ins;
        Heading::Reading reading;
        /// The place of another header that matches it just as well.
        std::size_t rival = absent;
        /// The place of a column with its units.
        std::size_t unit_place = absent;

        [[nodiscard]] bool is_scaled() const {
            return !reading.unit.empty() || reading.needs_unit || unit_place != absent;
        }
    };

    // In csv_header.cpp.
    struct WithoutHeader {};
    struct NearMiss;
    enum class Search { own_names, any_words, in_comments };
    CsvReader(WithoutHeader tag, const TextFile& file, Names required, Names optional, Vocabulary words);
    void choose_sheet(NearMiss& miss);
    bool find_header(const SheetText* sheet, NearMiss& miss);
    bool search_header(Search search, NearMiss& miss);
    bool is_header(Search search, NearMiss& miss);
    [[noreturn]] void refuse_header(const NearMiss& miss) const;
    [[nodiscard]] std::string remark_on_units() const;
    [[nodiscard]] std::string required_names() const;
    [[nodiscard]] bool has_stand_ins(std::size_t column) const;
    [[nodiscard]] bool is_stand_in(std::size_t column) const;
    void match_own_names();
    void match_words();
    void accept_header();
    [[nodiscard]] bool is_read(std::size_t place) const;
    [[nodiscard]] std::optional<Quantity> quantity_of(std::size_t column) const;
    void read_row_of_units();
    void read_columns_of_units();
    [[nodiscard]] bool may_fit(std::size_t place, const std::function<bool(std::string_view)>& fits) const;
    [[nodiscard]] bool has_bare_number(std::size_t place) const;
    void drop_unfit_columns();
    void note_readings();
    void pass_over_column(std::size_t place);
    [[nodiscard]] std::string title_of(std::size_t column) const;

    // In csv.cpp.
    static bool is_unscaled(Quantity quantity) {
        return quantity == Quantity::count || quantity == Quantity::time || quantity == Quantity::size ||
               quantity == Quantity::period || quantity == Quantity::slots;
    }
    static bool is_mark_of_nothing(std::string_view cell);
    [[nodiscard]] std::string_view bare_unit(std::size_t column) const;
    [[nodiscard]] std::int64_t any_number(std::size_t column, Quantity quantity, std::int64_t low,
                                          std::int64_t high) const;
    bool next_quietly();
    void split_row();
    bool split_plain_row();
    std::string_view quoted_cell();
    [[nodiscard]] const char* line_end() const;
    void skip_line();
    void check_width();
    void refuse_fault_at(std::size_t place, std::string_view title) const;
    /// `fail` without a guess at what the row is.
    [[noreturn]] void fail_to_split(std::string_view cause) const;

    // In stray_rows.cpp.
    void pass_over_comment();
    bool passes_over_row();
    [[nodiscard]] bool looks_like_a_row() const;
    void warn_of_row(std::string_view cause);
    [[nodiscard]] CsvReader from_first_row() const;
    [[nodiscard]] std::string total_row_hint() const;

    [[nodiscard]] std::string_view cell_at(std::size_t place) const {
        return place < cells_.size() ? cells_[place] : std::string_view();
    }
    [[nodiscard]] std::string_view cell(std::size_t column) const { return cell_at(places_[column]); }

    const TextFile& file_;
    const SheetText* sheet_ = nullptr;
    const char* at_ = nullptr;
    const char* end_ = nullptr;
    char separator_ = ',';
    std::size_t next_line_ = 1;
    std::size_t row_line_ = 1;

    std::vector<Column> columns_;
    /// Per column, its place in a row.
    std::vector<std::size_t> places_;
    std::size_t required_;
    bool has_words_;
    bool has_own_names_ = false;
    bool is_interpreted_ = false;
    bool has_units_ = false;
    std::vector<std::string> header_;
    std::size_t width_ = 0;
    /// Where the header and any row of units end, once they are accepted.
    const char* first_row_ = nullptr;
    std::size_t first_line_ = 1;
    /// The places that no row may leave blank.
    std::vector<std::size_t> needed_places_;
    /// Columns with a blank header, until a row has something in them.
    std::vector<std::size_t> unnamed_places_;
    std::vector<std::string> pending_warnings_;
    std::size_t rows_warned_of_ = 0;

    /// The cells of this row lie in the file, eight bytes can be read from the start of each, and no header
    /// scales their numbers.
    bool is_plain_row_ = false;
    std::vector<std::string_view> cells_;
    /// Backs the cells of this row that held doubled quotes.
    std::deque<std::string> unescaped_;
};

/// In lower case, and without spaces, underscores and hyphens.
[[nodiscard]] std::string header_key(std::string_view text);

/// The truth value that the text spells, if any.
[[nodiscard]] std::optional<bool> yes_or_no(std::string_view text);

/// Does `csv_cell` leave the text as it is?
[[nodiscard]] bool is_plain_cell(std::string_view text);

/// `text` as one cell of a comma-separated file: quoted where needed, and behind an apostrophe if a
/// spreadsheet would run it as a formula. `CsvReader::text` gives the text back.
[[nodiscard]] std::string csv_cell(std::string_view text);

}  // namespace nowait
