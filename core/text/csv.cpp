#include "core/text/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>

#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/text/byte_classes.hpp"

namespace nowait {
namespace {

bool is_line_end(char c) {
    return c == '\n' || c == '\r';
}

/// Would a spreadsheet run this, once any apostrophes in front are gone?
bool is_formula(std::string_view text) {
    const auto* const first = std::ranges::find_if(text, [](char c) { return c != '\''; });
    return first != text.end() && (*first == '=' || *first == '+' || *first == '-' || *first == '@' ||
                                   *first == '\t' || *first == '\r');
}

bool needs_quotes(std::string_view text) {
    return text.starts_with('#') || std::ranges::any_of(text, [](char c) {
               return c == ',' || c == ';' || c == '"' || c == '\t' || is_line_end(c);
           });
}

/// `trim`, with a short cut for the cells of a clean file.
std::string_view trim_cell(std::string_view cell) {
    const auto is_plain = [](char c) { return c > ' ' && c < '\x7f'; };
    return cell.empty() || (is_plain(cell.front()) && is_plain(cell.back())) ? cell : trim(cell);
}

}  // namespace

const char* CsvReader::line_end() const {
    return std::find_if(at_, end_, is_line_end);
}

void CsvReader::skip_line() {
    at_ = line_end();
    if (at_ != end_) {
        at_ += at_[0] == '\r' && at_ + 1 != end_ && at_[1] == '\n' ? 2 : 1;
        ++next_line_;
    }
}

std::string_view CsvReader::quoted_cell() {
    const char* start = ++at_;
    bool doubled = false;
    for (;; ++at_) {
        if (at_ == end_) {
            fail_to_split("a quote is never closed");
        }
        const bool more = at_ + 1 != end_;
        if (*at_ == '"') {
            if (!more || at_[1] != '"') {
                break;
            }
            doubled = true;
            ++at_;
        } else if (*at_ == '\n' || (*at_ == '\r' && !(more && at_[1] == '\n'))) {
            next_line_ += sheet_ == nullptr ? 1 : 0;
        }
    }
    const std::string_view cell(start, at_ - start);
    for (++at_; at_ != end_ && *at_ != separator_ && !is_line_end(*at_); ++at_) {
        if (*at_ != ' ' && *at_ != '\t') {
            fail_to_split(fmt::format("text follows the closing quote of {}", quote(cell)));
        }
    }
    if (!doubled) {
        return cell;
    }
    std::string& plain = unescaped_.emplace_back();
    for (std::size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2 : 1) {
        plain += cell[i];
    }
    return plain;
}

/// Most rows are short and have neither quotes nor padding. This finds all their separators at once.
bool CsvReader::split_plain_row() {
    if (end_ - at_ < ByteClasses::bytes + 8) {
        return false;
    }
    const std::optional<ByteClasses> classes = classify_bytes(at_, separator_);
    const int length = classes ? std::countr_zero(classes->special) : ByteClasses::bytes;
    if (length == ByteClasses::bytes || !is_line_end(at_[length])) {
        return false;
    }
    const char* const row = at_;
    for (std::uint64_t ends = classes->separators & ((std::uint64_t{1} << length) - 1); ends != 0;
         ends &= ends - 1) {
        const char* const end = row + std::countr_zero(ends);
        cells_.emplace_back(at_, end - at_);
        at_ = end + 1;
    }
    cells_.emplace_back(at_, row + length - at_);
    at_ = row + length + (row[length] == '\r' && row[length + 1] == '\n' ? 2 : 1);
    ++next_line_;
    return true;
}

void CsvReader::split_row() {
    row_line_ = next_line_;
    cells_.clear();
    if (split_plain_row()) {
        is_plain_row_ = !has_units_;
        return;
    }
    is_plain_row_ = false;
    if (!unescaped_.empty()) {
        unescaped_.clear();
    }
    for (const char separator = separator_;; ++at_) {
        const char* stop = at_;
        while (stop != end_ && *stop != separator && !is_line_end(*stop)) {
            ++stop;
        }
        std::string_view cell = trim_cell({at_, static_cast<std::size_t>(stop - at_)});
        if (cell.starts_with('"')) {
            at_ = cell.data();
            cell = trim_cell(quoted_cell());
        } else {
            at_ = stop;
        }
        if (cell.size() > limits::cell_bytes) {
            fail_to_split(fmt::format("a cell exceeds the limit of {} bytes", limits::cell_bytes));
        }
        if (cells_.size() == limits::columns) {
            fail_to_split(fmt::format("the row exceeds the limit of {} cells", limits::columns));
        }
        cells_.push_back(cell);
        if (at_ == end_ || *at_ != separator) {
            break;
        }
    }
    skip_line();
}

void CsvReader::say_how_columns_are_read() {
    std::ranges::for_each(pending_warnings_, file_.warn);
    pending_warnings_.clear();
}

bool CsvReader::next() {
    if (!pending_warnings_.empty()) {
        say_how_columns_are_read();
    }
    while (at_ != end_) {
        if (*at_ == '#') {
            pass_over_comment();
            continue;
        }
        split_row();
        while (!cells_.empty() && cells_.back().empty()) {
            cells_.pop_back();
        }
        // A spreadsheet puts a comment in quotes if it has a comma.
        if (cells_.empty() || (cells_.size() == 1 && cells_[0].starts_with('#'))) {
            continue;
        }
        bool is_usual = sheet_ == nullptr;
        for (const std::size_t place : needed_places_) {
            is_usual &= !cell_at(place).empty();
        }
        if (!is_usual && passes_over_row()) {
            continue;
        }
        if (cells_.size() > width_ || !unnamed_places_.empty()) {
            check_width();
        }
        for (std::size_t column = 0; sheet_ != nullptr && column < columns_.size(); ++column) {
            if (cell(column).starts_with(SheetText::fault_mark)) {
                refuse_fault_at(places_[column], fmt::format("column {}: ", title_of(column)));
            }
        }
        return true;
    }
    return false;
}

/// In a sheet, a cell beyond the header cannot come from a separator within a cell, and is only a remark.
void CsvReader::check_width() {
    if (cells_.size() > width_ && sheet_ == nullptr) {
        fail(fmt::format(
            "the row has {} cells and the header {}; put quotes around a cell that holds the separator",
            cells_.size(), width_));
    }
    for (; width_ < cells_.size(); ++width_) {
        unnamed_places_.push_back(width_);
    }
    const auto beyond = std::ranges::lower_bound(unnamed_places_, cells_.size());
    const auto has_data = [&](std::size_t place) {
        if (!cells_[place].empty()) {
            const std::string column = sheet_ != nullptr
                                           ? fmt::format("the column of {}", cell_name(place, row_line_))
                                           : fmt::format("column number {}", place + 1);
            warn(fmt::format("{} has no name, and is passed over", column));
        }
        return !cells_[place].empty();
    };
    unnamed_places_.erase(std::remove_if(unnamed_places_.begin(), beyond, has_data), beyond);
}

void CsvReader::refuse_fault_at(std::size_t place, std::string_view title) const {
    if (cell_at(place).starts_with(SheetText::fault_mark)) {
        throw InputError(fmt::format("{}: sheet {}, cell {}: {}{}", file_.name, quote(sheet_->name),
                                     cell_name(place, row_line_), title, cell_at(place).substr(1)));
    }
}

/// Moves to the next row that is not empty, without a warning or an error. A malformed row ends the table.
bool CsvReader::next_quietly() {
    while (at_ != end_) {
        if (*at_ == '#') {
            skip_line();
            continue;
        }
        try {
            split_row();
        } catch (const InputError&) {
            return false;
        }
        const auto filled = cells_.size() - std::ranges::count_if(cells_, &std::string_view::empty);
        if (filled > (cells_[0].starts_with('#') ? 1 : 0)) {
            return true;
        }
    }
    return false;
}

std::size_t CsvReader::expected_rows() const {
    std::size_t lines = 1;
    // Counting in a byte lets the compiler take 16 at a time.
    for (const char* block = at_; block != end_;) {
        const char* const end = block + std::min<std::ptrdiff_t>(end_ - block, 240);
        std::uint8_t count = 0;
        for (; block != end; ++block) {
            count = static_cast<std::uint8_t>(count + (*block == '\n' ? 1 : 0));
        }
        lines += count;
    }
    // No row is shorter than two bytes per column, which keeps a file of blank lines from reserving much.
    return std::min<std::size_t>(lines, (end_ - at_) / (2 * width_));
}

std::string_view CsvReader::text(std::size_t column) const {
    const std::string_view raw = cell(column);
    return raw.starts_with('\'') && is_formula(raw) ? raw.substr(1) : raw;
}

std::string_view CsvReader::name(std::size_t column) const {
    const std::string_view result = text(column);
    if (result.empty()) {
        fail(column, "the cell is blank");
    }
    if (result.size() > limits::name_bytes) {
        fail(column, fmt::format("the name exceeds the limit of {} bytes", limits::name_bytes));
    }
    return result;
}

void CsvReader::append_name(std::size_t column, NameTable& names) const {
    if (names.size() >= limits::streams) {
        fail(fmt::format("the file exceeds the limit of {} streams", limits::streams));
    }
    names.append(name(column));
}

void CsvReader::require_distinct(std::size_t column, NameTable& names,
                                 const std::vector<std::uint32_t>& lines) const {
    if (const std::optional<std::uint32_t> twice = names.index_appended()) {
        throw InputError(
            fmt::format("{}: duplicate name {}", place_of(lines[*twice], column), quote(names[*twice])));
    }
}

std::optional<std::uint32_t> CsvReader::look_up(std::string_view name, const NameTable& names) const {
    if (const auto found = names.find(name)) {
        return found;
    }
    // "1 234" and "100,101,102" are lists of names, and no numbers.
    if (name.find(' ') != std::string_view::npos || std::ranges::count(name, ',') > 1) {
        return std::nullopt;
    }
    try {
        return names.find(std::to_string(parse_quantity(name, Quantity::count, 0, unbounded, separator_)));
    } catch (const InputError&) {
        return std::nullopt;
    }
}

bool CsvReader::is_mark_of_nothing(std::string_view cell) {
    constexpr std::array marks{"-", "--", "'-", "[-]", "\u2013", "\u2014", "n/a", "n.a.", "na", "none"};
    return cell.size() <= 4 && std::ranges::find(marks, lower_case(cell)) != marks.end();
}

std::string_view CsvReader::bare_unit(std::size_t column) const {
    const std::string_view beside = cell_at(columns_[column].unit_place);
    return beside.empty() ? columns_[column].reading.unit : beside;
}

std::int64_t CsvReader::any_number(std::size_t column, Quantity quantity, std::int64_t low,
                                   std::int64_t high) const {
    const std::string_view raw = cell(column);
    if (raw.empty()) {
        fail(column, "the cell is blank");
    }
    if (has_units_ && is_bare(column) &&
        (columns_[column].reading.needs_unit || columns_[column].unit_place != absent)) {
        fail(column, fmt::format("{} needs a unit", quote(raw)));
    }
    std::int64_t value = 0;
    const auto [stop, error] = std::from_chars(raw.data(), raw.data() + raw.size(), value);
    if (error == std::errc() && stop == raw.data() + raw.size() && is_unscaled(quantity) && low <= value &&
        value <= high && bare_unit(column).empty()) {
        return value;
    }
    try {
        return parse_quantity(raw, quantity, low, high, separator(), bare_unit(column));
    } catch (const InputError& cause) {
        fail(column, cause.what());
    }
}

std::optional<bool> yes_or_no(std::string_view text) {
    // With the words of German, French and Spanish spreadsheets, which translate TRUE and FALSE.
    constexpr std::array yes{"yes", "y", "true", "1", "1.0", "wahr", "vrai", "verdadero", "ja", "oui"};
    constexpr std::array no{"no", "n", "false", "0", "0.0", "falsch", "faux", "falso", "nein", "non"};
    const std::string word = header_key(text);
    if (std::ranges::find(yes, word) != yes.end()) {
        return true;
    }
    return std::ranges::find(no, word) != no.end() ? std::optional(false) : std::nullopt;
}

std::optional<bool> CsvReader::optional_boolean(std::size_t column) const {
    if (is_blank(cell(column))) {
        return std::nullopt;
    }
    const std::optional<bool> says = yes_or_no(cell(column));
    if (!says) {
        fail(column, fmt::format("{} is neither yes nor no", quote(cell(column))));
    }
    return says;
}

void CsvReader::warn_at(std::size_t line, std::string_view cause) const {
    file_.warn(fmt::format("{}: {}", place_of(line), cause));
}

void CsvReader::warn(std::size_t column, std::string_view cause) const {
    file_.warn(fmt::format("{}: {}", place_of(row_line_, column), cause));
}

std::string CsvReader::place_of(std::size_t line) const {
    return sheet_ != nullptr ? fmt::format("{}: sheet {}, row {}", file_.name, quote(sheet_->name), line)
                             : fmt::format("{}:{}", file_.name, line);
}

std::string CsvReader::place_of(std::size_t line, std::size_t column) const {
    if (sheet_ == nullptr || !has(column)) {
        return fmt::format("{}: column {}", place_of(line), title_of(column));
    }
    return fmt::format("{}: sheet {}, cell {}: column {}", file_.name, quote(sheet_->name),
                       cell_name(places_[column], line), title_of(column));
}

void CsvReader::fail(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}{}", place(), cause, total_row_hint()));
}

void CsvReader::fail_to_split(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", place(), cause));
}

void CsvReader::fail(std::size_t column, std::string_view cause) const {
    throw InputError(fmt::format("{}: {}{}", place_of(row_line_, column), cause, total_row_hint()));
}

bool is_plain_cell(std::string_view text) {
    return !needs_quotes(text) && !is_formula(text);
}

std::string csv_cell(std::string_view text) {
    std::string cell = is_formula(text) ? "'" : "";
    if (!needs_quotes(text)) {
        return cell.append(text);
    }
    cell.insert(cell.begin(), '"');
    for (const char c : text) {
        cell.append(c == '"' ? 2 : 1, c);
    }
    return cell += '"';
}

}  // namespace nowait
