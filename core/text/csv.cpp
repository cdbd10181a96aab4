#include "core/text/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cctype>
#include <charconv>

#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/text/byte_classes.hpp"
#include "core/text/suggestion.hpp"

namespace nowait {
namespace {

/// How many rows may stand above the header.
constexpr int title_rows = 50;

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

std::string header_key(std::string_view text) {
    std::string key;
    for (const char c : text) {
        if (c != ' ' && c != '_' && c != '-') {
            key += static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
        }
    }
    return key;
}

/// Is this header key the wanted one with a unit or a qualifier, as in "deadline_us" or "max jitter"?
bool is_variant_of(std::string_view key, std::string_view wanted) {
    key.remove_prefix(key.starts_with("max") ? 3 : 0);
    if (!key.starts_with(wanted)) {
        return false;
    }
    const std::string_view rest = key.substr(wanted.size());
    constexpr std::array endings{"",  "ns",  "us",      "\u00b5s", "\u03bcs", "ms",
                                 "s", "sec", "seconds", "slots",   "bound",   "max"};
    return rest.find_first_of("([/") == 0 ||
           std::ranges::find(endings, rest.substr(rest.starts_with("in") ? 2 : 0)) != endings.end();
}

/// `trim`, with a short cut for the cells of a clean file.
std::string_view trim_cell(std::string_view cell) {
    const auto is_plain = [](char c) { return c > ' ' && c < '\x7f'; };
    return cell.empty() || (is_plain(cell.front()) && is_plain(cell.back())) ? cell : trim(cell);
}

}  // namespace

CsvReader::CsvReader(const TextFile& file, std::initializer_list<std::string_view> required,
                     std::initializer_list<std::string_view> optional)
    : file_(file), at_(file.text.data()), end_(at_ + file.text.size()), columns_(required) {
    columns_.insert(columns_.end(), optional);
    for (std::string_view& column : columns_) {
        const std::size_t bar = std::min(column.find('|'), column.size());
        aliases_.push_back(column.substr(std::min(bar + 1, column.size())));
        column = column.substr(0, bar);
    }
    find_header(required.size());
}

void CsvReader::find_header(std::size_t required) {
    std::string separators = ",;\t";
    std::size_t best_match = 0;
    std::string complaint = fmt::format("{}: no header was found", place());
    for (int rows = 0; at_ != end_ && rows < title_rows;) {
        const char* start = at_;
        const std::size_t line = next_line_;
        const std::string_view text =
            trim({start, static_cast<std::size_t>(std::find_if(start, end_, is_line_end) - start)});
        const std::string_view declared =
            std::string_view(start, end_ - start).substr(text.starts_with('"') ? 1 : 0, 5);
        if (declared.size() == 5 && header_key(declared.substr(0, 4)) == "sep=" &&
            !is_line_end(declared[4])) {
            separators = declared.substr(4);
        } else if (!text.empty() && !text.starts_with('#')) {
            ++rows;
            for (const char separator : separators) {
                separator_ = separator;
                try {
                    split_row();
                } catch (const InputError&) {
                    cells_.clear();  // A title need not be well-formed.
                }
                const std::size_t matched = match_columns(required);
                if (matched == required) {
                    accept_header();
                    first_row_ = at_;
                    return;
                }
                if (matched > best_match) {
                    best_match = matched;
                    const auto missing = std::ranges::find(places_, absent) - places_.begin();
                    complaint =
                        fmt::format("{}: the header lacks the column '{}'", place(), columns_[missing]);
                }
                at_ = start;
                next_line_ = line;
            }
        }
        skip_line();
    }
    columns_.resize(required);
    throw InputError(fmt::format("{}{}; expected {}", complaint,
                                 file_.text.empty() ? " (the file is empty)" : "", fmt::join(columns_, ",")));
}

std::size_t CsvReader::match_columns(std::size_t required) {
    places_.assign(columns_.size(), absent);
    for (std::size_t place = 0; place < cells_.size(); ++place) {
        const auto column = std::ranges::find(columns_, header_key(cells_[place]), header_key);
        if (column != columns_.end()) {
            places_[column - columns_.begin()] = place;
        }
    }
    for (std::size_t column = 0; column < columns_.size(); ++column) {
        if (!has(column) && !aliases_[column].empty()) {
            const auto found = std::ranges::find(cells_, aliases_[column], header_key);
            places_[column] = found == cells_.end() ? absent : found - cells_.begin();
        }
    }
    return required -
           std::count(places_.begin(), places_.begin() + static_cast<std::ptrdiff_t>(required), absent);
}

void CsvReader::accept_header() {
    width_ = cells_.size();
    for (std::size_t place = 0; place < width_; ++place) {
        if (cells_[place].empty()) {
            unnamed_places_.push_back(place);
        }
        if (cells_[place].empty() || std::ranges::find(places_, place) != places_.end()) {
            continue;
        }
        const std::string key = header_key(cells_[place]);
        for (const std::string_view column : columns_) {
            if (key == header_key(column)) {
                fail(fmt::format("the header has the column '{}' twice", column));
            }
        }
        // Passing over "Deadline (us)" as an extra column would drop a bound without a word.
        for (std::size_t column = 0; column < columns_.size(); ++column) {
            if (!has(column) && is_variant_of(key, header_key(columns_[column]))) {
                fail(fmt::format("the column {} is ambiguous; call it '{}' and put units in its cells",
                                 quote(cells_[place]), columns_[column]));
            }
        }
        pending_warnings_.push_back(
            fmt::format("the column {} is passed over{}", quote(cells_[place]), likely_meaning(key)));
    }
}

std::string CsvReader::likely_meaning(std::string_view key) const {
    using Meaning = std::array<std::string_view, 3>;  // A header, the column that it likely means, and how.
    constexpr std::array<Meaning, 9> meanings{
        {{"offset", "earliest", "'earliest' and 'latest' bound the offset"},
         {"phase", "earliest", "'earliest' and 'latest' bound the offset"},
         {"release", "earliest", "the release time is called 'earliest'"},
         {"releasetime", "earliest", "the release time is called 'earliest'"},
         {"frames", "burst", "the frames per period are called 'burst'"},
         {"framesperperiod", "burst", "the frames per period are called 'burst'"},
         {"path", "route", "the links to take are called 'route'"},
         {"latency", "deadline", "a bound on the latency is called 'deadline'"},
         {"pcp", "priority", "the traffic class is called 'priority'"}}};
    for (const auto& [header, column, words] : meanings) {
        if (key == header && std::ranges::find(columns_, column) != columns_.end()) {
            return fmt::format("; {}", words);
        }
    }
    std::vector<std::string_view> lacking;
    for (std::size_t column = 0; column < columns_.size(); ++column) {
        if (!has(column)) {
            lacking.push_back(columns_[column]);
        }
    }
    const std::optional<std::string_view> closest = closest_choice(key, lacking);
    return closest ? fmt::format("; did you mean '{}'?", *closest) : "";
}

void CsvReader::skip_line() {
    at_ = std::find_if(at_, end_, is_line_end);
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
            ++next_line_;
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
    is_plain_row_ = split_plain_row();
    if (is_plain_row_) {
        return;
    }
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

bool CsvReader::next() {
    if (!pending_warnings_.empty()) {
        std::ranges::for_each(pending_warnings_, [&](const std::string& cause) { warn(cause); });
        pending_warnings_.clear();
    }
    while (at_ != end_) {
        if (*at_ == '#') {
            skip_line();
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
        if (cells_.size() > width_) {
            fail(fmt::format(
                "the row has {} cells and the header {}; put quotes around a cell that holds the separator",
                cells_.size(), width_));
        }
        std::erase_if(unnamed_places_, [&](std::size_t place) {
            const bool has_data = place < cells_.size() && !cells_[place].empty();
            if (has_data) {
                warn(fmt::format("column number {} has no name, and is passed over", place + 1));
            }
            return has_data;
        });
        return true;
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
        throw InputError(fmt::format("{}:{}: column '{}': duplicate name {}", file_.name, lines[*twice],
                                     columns_[column], quote(names[*twice])));
    }
}

std::optional<std::uint32_t> CsvReader::look_up(std::string_view name, const NameTable& names) const {
    if (const auto found = names.find(name)) {
        return found;
    }
    try {
        return names.find(std::to_string(parse_quantity(name, Quantity::count, 0, unbounded, separator_)));
    } catch (const InputError&) {
        return std::nullopt;
    }
}

std::int64_t CsvReader::any_number(std::size_t column, Quantity quantity, std::int64_t low,
                                   std::int64_t high) const {
    const std::string_view raw = cell(column);
    if (raw.empty()) {
        fail(column, "the cell is blank");
    }
    std::int64_t value = 0;
    const auto [stop, error] = std::from_chars(raw.data(), raw.data() + raw.size(), value);
    if (error == std::errc() && stop == raw.data() + raw.size() && is_unscaled(quantity) && low <= value &&
        value <= high) {
        return value;
    }
    try {
        return parse_quantity(raw, quantity, low, high, separator_);
    } catch (const InputError& cause) {
        fail(column, cause.what());
    }
}

std::optional<bool> CsvReader::optional_boolean(std::size_t column) const {
    // With the words of German, French and Spanish spreadsheets, which translate TRUE and FALSE.
    constexpr std::array yes{"yes", "y", "true", "1", "1.0", "wahr", "vrai", "verdadero"};
    constexpr std::array no{"no", "n", "false", "0", "0.0", "falsch", "faux", "falso"};
    if (cell(column).empty()) {
        return std::nullopt;
    }
    const std::string word = header_key(cell(column));
    const bool is_yes = std::ranges::find(yes, word) != yes.end();
    if (!is_yes && std::ranges::find(no, word) == no.end()) {
        fail(column, fmt::format("{} is neither yes nor no", quote(cell(column))));
    }
    return is_yes;
}

void CsvReader::warn(std::string_view cause) const {
    file_.warn(fmt::format("{}: {}", place(), cause));
}

std::string CsvReader::place() const {
    return fmt::format("{}:{}", file_.name, row_line_);
}

void CsvReader::fail(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}{}", place(), cause, total_row_hint()));
}

void CsvReader::fail_to_split(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", place(), cause));
}

void CsvReader::fail(std::size_t column, std::string_view cause) const {
    fail(fmt::format("column '{}': {}", columns_[column], cause));
}

bool has_header(const TextFile& file, std::initializer_list<std::string_view> columns) {
    try {
        return CsvReader(file, columns).has(0);
    } catch (const InputError&) {
        return false;
    }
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
