#include "core/text/worksheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <map>
#include <optional>
#include <utility>

#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/model/names.hpp"
#include "core/text/text_file.hpp"
#include "core/text/workbook.hpp"

namespace nowait {
namespace {

constexpr std::uint32_t most_sheet_rows = 1U << 20U;
constexpr std::size_t most_shared_strings = std::size_t{1} << 24U;

constexpr std::string_view formula_without_value =
    "\x01the formula has no stored value; open the workbook in a spreadsheet, let it recalculate, and save "
    "it";
static_assert(formula_without_value[0] == SheetText::fault_mark);

std::optional<std::uint32_t> whole_number(std::string_view text, int base = 10) {
    std::uint32_t value = 0;
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
    return error == std::errc() && stop == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

/// The format spells a carriage return as "_x000D_", and protects an underscore as "_x005F_".
void resolve_escapes(std::string& text) {
    std::size_t kept = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const bool is_escape =
            text[at] == '_' && at + 6 < text.size() && text[at + 1] == 'x' && text[at + 6] == '_';
        const std::uint32_t code =
            is_escape ? whole_number(std::string_view(text).substr(at + 2, 4), 16).value_or(0) : 0;
        if (code >= '\t' && code < 0x80) {
            text[kept++] = static_cast<char>(code);
            at += 6;
        } else {
            text[kept++] = text[at];
        }
    }
    text.resize(kept);
}

/// A spreadsheet shows 15 digits of a binary fraction, and so 0.3 where it stores 0.30000000000000004.
std::string shown_number(const std::string& stored, const NumberFormat& format) {
    const char* const end = stored.data() + stored.size();
    double value = 0;
    if (std::from_chars(stored.data(), end, value).ptr != end) {
        return stored;
    }
    if (format.is_percentage) {
        return fmt::format("{:.15g}%", 100 * value);
    }
    const bool is_whole = stored.find_first_of(".eE") == std::string::npos;
    return (is_whole ? stored : fmt::format("{:.15g}", value)) + (format.unit.empty() ? "" : " ") +
           format.unit;
}

/// The formats that have a number but no code in the file.
NumberFormat built_in_format(std::uint32_t number) {
    return {.is_date = (number >= 14 && number <= 22) || (number >= 27 && number <= 36) ||
                       (number >= 45 && number <= 47) || (number >= 50 && number <= 58),
            .is_percentage = number == 9 || number == 10};
}

void append_cell(std::string_view text, std::string& out) {
    if (text.find_first_of(",\"\r\n#") == std::string_view::npos) {
        out += text;
        return;
    }
    out += '"';
    for (const char c : text) {
        out.append(c == '"' ? 2 : 1, c);
    }
    out += '"';
}

}  // namespace

NumberFormat parse_number_format(std::string_view code) {
    NumberFormat format;
    std::string literal;  // What stands behind the last digit.
    bool is_scaled = false;
    bool has_digits = false;
    // Only the part before the first semicolon holds for positive numbers.
    for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
        const char c = code[at];
        if (c == '"' || c == '[') {
            const std::size_t end = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
            literal += c == '"' ? code.substr(at + 1, end - at - 1) : "";
            at = end;
        } else if (c == '\\' || c == '_' || c == '*') {
            literal += c == '\\' ? code.substr(at + 1, 1) : "";
            ++at;
        } else if (c == '0' || c == '#' || c == '?' || lower_case(code.substr(at, 7)) == "general") {
            at += std::isalpha(static_cast<unsigned char>(c)) != 0 ? 6 : 0;
            has_digits = true;
            literal.clear();
            is_scaled = false;
        } else if (c == '%') {
            format.is_percentage = true;
        } else if (c == ',') {
            is_scaled = true;  // Behind the digits, it shows the number in thousands.
        } else if (std::string_view("dmyhsDMYHS").find(c) != std::string_view::npos) {
            format.is_date = true;
        } else {
            literal += c;
        }
    }
    const auto is_letter = [](char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; };
    if (has_digits && !format.is_date && !is_scaled && std::ranges::any_of(literal, is_letter)) {
        format.unit = trim(literal);
    }
    return format;
}

XmlEvents SharedParts::string_events() {
    const auto text = std::make_shared<RichText>();
    return {[text](const XmlTag& tag) { text->open(tag.name); },
            [this, text](std::string_view tag) {
                text->close(tag);
                if (tag == "si") {
                    if (strings.size() == most_shared_strings) {
                        throw InputError(
                            fmt::format("the workbook exceeds the limit of {} strings", most_shared_strings));
                    }
                    strings.push_back(text->take());
                }
            },
            [text](std::string_view piece) { text->add(piece); }};
}

XmlEvents SharedParts::style_events() {
    struct State {
        std::map<std::uint32_t, NumberFormat> own_formats;
        std::vector<bool> is_font_struck_out;
        /// Other lists have tags of the same names.
        std::string list;
    };
    const auto state = std::make_shared<State>();
    const auto open = [this, state](const XmlTag& tag) {
        constexpr std::size_t longest_code = 255;
        const std::uint32_t number = whole_number(tag["numFmtId"]).value_or(0);
        if (tag.name == "numFmts" || tag.name == "fonts" || tag.name == "cellXfs") {
            state->list = tag.name;
        } else if (tag.name == "font" && state->list == "fonts") {
            state->is_font_struck_out.push_back(false);
        } else if (tag.name == "strike" && state->list == "fonts" && !state->is_font_struck_out.empty()) {
            state->is_font_struck_out.back() = tag["val"].empty() || is_xml_true(tag["val"]);
        } else if (tag.name == "numFmt" && state->list == "numFmts") {
            state->own_formats[number] = parse_number_format(tag["formatCode"].substr(0, longest_code));
        } else if (tag.name == "xf" && state->list == "cellXfs") {
            constexpr std::size_t most_styles = 1U << 20U;
            if (formats.size() == most_styles) {
                throw InputError(fmt::format("the workbook exceeds the limit of {} styles", most_styles));
            }
            const std::uint32_t font = whole_number(tag["fontId"]).value_or(0);
            is_struck_out.push_back(font < state->is_font_struck_out.size() &&
                                    state->is_font_struck_out[font]);
            const auto own = state->own_formats.find(number);
            formats.push_back(own != state->own_formats.end() ? own->second : built_in_format(number));
        }
    };
    return {open, [state](std::string_view tag) {
                if (tag == state->list) {
                    state->list.clear();
                }
            }};
}

void RichText::open(std::string_view tag) {
    is_in_guide_ = is_in_guide_ || tag == "rPh";
    is_in_text_ = (tag == "t" || tag == "v") && !is_in_guide_;
}

void RichText::close(std::string_view tag) {
    is_in_guide_ = is_in_guide_ && tag != "rPh";
    is_in_text_ = false;
}

void RichText::add(std::string_view piece) {
    if (is_in_text_) {
        text_ += piece;
    }
    if (text_.size() > limits::cell_bytes) {
        throw InputError(fmt::format("a cell exceeds the limit of {} bytes", limits::cell_bytes));
    }
}

std::string RichText::take() {
    std::string text = std::exchange(text_, {});
    resolve_escapes(text);
    text.erase(text.find_last_not_of(" \t\r\n") + 1);
    text.erase(0, text.find_first_not_of(" \t\r\n"));
    return text;
}

XmlEvents Worksheet::events() {
    return {[this](const XmlTag& tag) { open(tag); },
            [this](std::string_view tag) {
                value_.close(tag);
                if (tag == "c") {
                    close_cell();
                }
            },
            [this](std::string_view piece) { value_.add(piece); }};
}

Worksheet::Place Worksheet::place_of(std::string_view reference) {
    std::size_t letters = 0;
    std::uint32_t column = 0;
    for (; letters < std::min<std::size_t>(reference.size(), 3) && reference[letters] >= 'A' &&
           reference[letters] <= 'Z';
         ++letters) {
        column = column * 26 + (reference[letters] - 'A' + 1);
    }
    const std::optional<std::uint32_t> row = whole_number(reference.substr(letters));
    if (letters == 0 || !row) {
        throw InputError(fmt::format("{} is not the name of a cell", quote(reference)));
    }
    return {*row, column - 1};
}

void Worksheet::open(const XmlTag& tag) {
    value_.open(tag.name);
    if (tag.name == "c") {
        // A row or cell that does not state its place follows the one before.
        const std::string_view reference = tag["r"];
        next_ = reference.empty() ? next_ : place_of(reference);
        cell_ = {std::string(tag["t"]), whole_number(tag["s"]).value_or(0)};
        std::ignore = value_.take();
    } else if (tag.name == "v") {
        cell_.has_value = true;
    } else if (tag.name == "f") {
        cell_.has_formula = true;
    } else if (tag.name == "row") {
        next_ = {whole_number(tag["r"]).value_or(next_.row + 1), 0};
        is_row_hidden_ = is_xml_true(tag["hidden"]);
    } else if (tag.name == "mergeCell") {
        const std::string_view range = tag["ref"];
        const std::size_t colon = range.find(':');
        merged_.emplace_back(place_of(range.substr(0, colon)), place_of(range.substr(colon + 1)));
    }
}

/// For every type of cell but a shared string.
std::string Worksheet::value_text(std::string value) const {
    const bool is_text = cell_.type == "str" || cell_.type == "inlineStr";
    if (value.empty()) {
        // A formula may well give an empty text, which is then stored.
        return std::string(cell_.has_formula && !(is_text && cell_.has_value) ? formula_without_value : "");
    }
    if (is_text) {
        return value;
    }
    if (cell_.type == "b") {
        return is_xml_true(value) ? "TRUE" : "FALSE";
    }
    if (cell_.type == "e") {
        return fmt::format("{}the cell holds the error {}", SheetText::fault_mark, quote(value));
    }
    static const NumberFormat general;
    const NumberFormat& format =
        cell_.style < shared_.formats.size() ? shared_.formats[cell_.style] : general;
    if (cell_.type == "d" || format.is_date) {
        return fmt::format("{}the cell is a date or a time of day; format it as a number or as text",
                           SheetText::fault_mark);
    }
    return shown_number(value, format);
}

void Worksheet::close_cell() {
    if (next_.row < 1 || next_.row > most_sheet_rows || next_.column >= limits::columns) {
        throw InputError(fmt::format("a cell lies outside the limits of {} rows and {} columns",
                                     most_sheet_rows, limits::columns));
    }
    Cell cell{next_, cell_.type.empty() || cell_.type == "n", cell_.has_formula};
    ++next_.column;
    std::string value = value_.take();
    has_calculated_formula_ = has_calculated_formula_ || (cell.is_formula && !value.empty() && value != "0");
    if (cell_.type == "s" && !value.empty()) {
        const std::optional<std::uint32_t> index = whole_number(value);
        if (!index || *index >= shared_.strings.size()) {
            throw InputError(fmt::format("cell {} refers to a string that the workbook does not have",
                                         cell_name(cell.place.column, cell.place.row)));
        }
        cell.text = shared_.strings[*index];
    } else if (std::string text = value_text(std::move(value)); !text.empty()) {
        cell.text = texts_.emplace_back(std::move(text));
    }
    if (!cell.text.empty()) {
        spend(cell.text.size());
        cells_.push_back(cell);
        const bool is_struck_out =
            cell_.style < shared_.is_struck_out.size() && shared_.is_struck_out[cell_.style];
        if ((is_row_hidden_ || is_struck_out) &&
            std::exchange(last_hidden_row_, cell.place.row) != cell.place.row) {
            ++hidden_rows_;
        }
    }
}

/// XlsxWriter calculates nothing, and stores 0 for every formula.
void Worksheet::doubt_placeholders() {
    if (!shared_.awaits_calculation || has_calculated_formula_) {
        return;
    }
    for (Cell& cell : cells_) {
        if (cell.is_formula) {
            cell.text = formula_without_value;
        }
    }
}

/// Of several cells in one place, the last stays last.
void Worksheet::sort_cells() {
    const auto by_place = [](const Cell& a, const Cell& b) { return a.place < b.place; };
    if (!std::is_sorted(cells_.begin(), cells_.end(), by_place)) {
        std::stable_sort(cells_.begin(), cells_.end(), by_place);
    }
}

/// The file has the value of a merged range in its first cell alone, but a user sees it in every row. A
/// number also holds for every column, whereas a text across columns is a title. Rows without cells stay
/// empty.
void Worksheet::spread_merged_cells() {
    std::vector<Cell> copies;
    const auto first_from = [&](Place place) {
        return std::partition_point(cells_.begin(), cells_.end(),
                                    [&](const Cell& cell) { return cell.place < place; });
    };
    for (const auto& [first, last] : merged_) {
        const auto origin = first_from(first);
        if (origin == cells_.end() || first < origin->place) {
            continue;
        }
        const std::uint32_t last_column = origin->is_number ? last.column : first.column;
        for (auto row = origin; row != cells_.end() && row->place.row <= last.row;
             row = first_from({row->place.row + 1, 0})) {
            spend(sizeof(Cell));
            for (std::uint32_t column = first.column; column <= last_column; ++column) {
                spend(sizeof(Cell) + origin->text.size());
                copies.emplace_back(*origin).place = {row->place.row, column};
            }
        }
    }
    cells_.insert(cells_.end(), copies.begin(), copies.end());
    sort_cells();
}

void Worksheet::spend(std::size_t bytes) {
    if (bytes > room_) {
        throw InputError(
            fmt::format("as text, the workbook exceeds the limit of {} MiB", workbook_bytes >> 20U));
    }
    room_ -= bytes;
}

SheetText Worksheet::finish(std::string name, bool is_hidden) {
    doubt_placeholders();
    sort_cells();
    spread_merged_cells();
    SheetText sheet{std::move(name), "", is_hidden, hidden_rows_};
    Place at{1, 0};
    for (std::size_t i = 0; i < cells_.size(); ++i) {
        const Place place = cells_[i].place;
        if (i + 1 < cells_.size() && !(place < cells_[i + 1].place)) {
            continue;
        }
        const std::size_t rows = place.row - at.row;
        const std::size_t columns = place.column - (rows > 0 ? 0 : at.column);
        spend(rows + columns);
        append_cell(cells_[i].text, sheet.text.append(rows, '\n').append(columns, ','));
        at = place;
    }
    return sheet;
}

}  // namespace nowait
