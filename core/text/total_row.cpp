// How CsvReader recognises the row of sums that a spreadsheet puts under a table.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "core/model/error.hpp"
#include "core/text/csv.hpp"

namespace nowait {
namespace {

/// Lower case for ASCII and for the Russian alphabet. The other labels below need no more.
std::string folded(std::string_view text) {
    std::string result(text);
    for (std::size_t i = 0; i < result.size(); ++i) {
        const auto byte = static_cast<unsigned char>(result[i]);
        const auto next = static_cast<unsigned char>(result[i + 1]);
        if (byte < 0x80) {
            result[i] = static_cast<char>(std::tolower(byte));
        } else if (byte == 0xd0 && next >= 0x90 && next < 0xb0) {
            const unsigned small = 0x430U + (next - 0x90U);
            result[i] = static_cast<char>(0xc0U | (small >> 6U));
            result[i + 1] = static_cast<char>(0x80U | (small & 0x3fU));
        }
    }
    return result;
}

/// What people and spreadsheets call a row of sums.
constexpr auto total_words = std::to_array<std::string_view>(
    {"total",  "totals", "subtotal",      "grand total",   "sum",         "sums",     "overall",
     "summe",  "gesamt", "gesamtsumme",   "zwischensumme", "insgesamt",   "ergebnis", "gesamtergebnis",
     "somme",  "totaux", "total général", "total general", "total geral", "suma",     "soma",
     "totale", "somma",  "totaal",        "summa",         "totalt",      "i alt",    "yhteensä",
     "razem",  "celkem", "összesen",      "toplam",        "итого",       "итог",     "всего",
     "сумма",  "разом",  "合计",          "总计",          "小计",        "汇总",     "合計",
     "總計",   "総計",   "小計",          "集計",          "합계",        "총계",     "소계",
     "Σ",      "∑"});

enum class Label { other, mentions_total, is_total };

/// What the first cell that is not blank says: "TOTAL:" is a total, and "Total (3 streams)" mentions one.
Label label_of(const std::vector<std::string_view>& cells) {
    const auto first = std::ranges::find_if_not(cells, &std::string_view::empty);
    if (first == cells.end()) {
        return Label::other;
    }
    std::string label = folded(*first);
    label.erase(std::min(label.find("："), label.size()));
    label.erase(label.find_last_not_of(" :.=*") + 1);
    if (std::ranges::find(total_words, label) != total_words.end()) {
        return Label::is_total;
    }
    const auto is_in_label = [&](std::string_view word) { return label.find(word) != std::string::npos; };
    return std::ranges::any_of(total_words, is_in_label) ? Label::mentions_total : Label::other;
}

/// The whole number in a cell, or else 0, as in a spreadsheet's sum.
std::int64_t summand(std::string_view cell, char separator) {
    if (cell.empty() || std::isdigit(static_cast<unsigned char>(cell.front())) == 0) {
        return 0;
    }
    try {
        return parse_quantity(cell, Quantity::time, 0, unbounded, separator);
    } catch (const InputError&) {
        return 0;
    }
}

/// Does a line hold no cell with anything in it, or a comment?
bool is_no_row(std::string_view line, char separator) {
    const std::array padding{separator, ' ', '\t', '"'};
    const std::size_t first = line.find_first_not_of(padding.data(), 0, padding.size());
    return first == std::string_view::npos || line[first] == '#';
}

}  // namespace

/// Nothing if the current row is no total, and else whether its numbers show it, or only its name.
std::optional<bool> CsvReader::is_sum_of_others() const {
    const Label label = label_of(cells_);
    // Per cell, what the other rows have yet to add up to. It is negative once they have passed it.
    std::vector<std::int64_t> rest;
    std::vector<std::size_t> places;
    for (std::size_t place = 0; place < cells_.size(); ++place) {
        if (const std::int64_t value = summand(cells_[place], separator_); value > 0) {
            rest.push_back(value);
            places.push_back(place);
        }
    }
    const auto may_be_sum = [&] {
        const auto is_passed = [](std::int64_t value) { return value < 0; };
        return label == Label::other ? rest.size() >= 2 && std::ranges::none_of(rest, is_passed)
                                     : !std::ranges::all_of(rest, is_passed);
    };
    CsvReader other = from(first_row_);
    std::size_t others = 0;
    while (may_be_sum() && other.next_quietly()) {
        if (other.at_ == at_) {
            continue;
        }
        ++others;
        for (std::size_t i = 0; i < places.size() && places[i] < other.cells_.size(); ++i) {
            rest[i] -= rest[i] < 0 ? 0 : summand(other.cells_[places[i]], separator_);
        }
    }
    const auto sums = static_cast<std::size_t>(may_be_sum() ? std::ranges::count(rest, 0) : 0);
    // Among three small rows, one is often the sum of the others by chance.
    if (label == Label::other ? others >= 3 && sums == rest.size() : others >= 2 && sums > 0) {
        return true;
    }
    return label == Label::is_total ? std::optional(false) : std::nullopt;
}

CsvReader CsvReader::from(const char* row) const {
    CsvReader reader = *this;
    reader.at_ = row;
    return reader;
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
        if (!std::ranges::all_of(cells_, &std::string_view::empty) && !cells_[0].starts_with('#')) {
            return true;
        }
    }
    return false;
}

std::string CsvReader::total_row_hint() const {
    return first_row_ != nullptr && is_sum_of_others() ? "; the row looks like a total, so delete it" : "";
}

void CsvReader::warn_of_total_row() const {
    std::string_view rows(first_row_, end_ - first_row_);
    std::size_t last = rows.find_last_of("\r\n") + 1;
    while (last > 0 && is_no_row(rows.substr(last), separator_)) {
        rows = rows.substr(0, last - 1);
        last = rows.find_last_of("\r\n") + 1;
    }
    CsvReader first = from(first_row_);
    CsvReader final = from(first_row_ + last);
    if (!first.next_quietly() || !final.next_quietly() || first.at_ == final.at_) {
        return;
    }
    for (const CsvReader* row : {&first, &final}) {
        const std::optional<bool> is_sum = row->is_sum_of_others();
        if (!is_sum) {
            continue;
        }
        CsvReader counter = from(file_.text.data());  // Lines are counted only now, which is rare.
        for (counter.next_line_ = 1; counter.at_ < row->at_; counter.skip_line()) {
            counter.row_line_ = counter.next_line_;
        }
        counter.warn(
            fmt::format("the {} row, {}, looks like {}, but is read like any row; delete it if it is",
                        row == &first ? "first" : "last", quote(row->text(0)),
                        *is_sum ? "the sum of the others" : "a total"));
    }
}

}  // namespace nowait
