// The rows that stand among a table's rows without being one: comments, headings, remarks and totals.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <cctype>
#include <utility>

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
    {"total",  "totals", "subtotal",      "grand total",   "sum",         "sums",        "overall",
     "summe",  "gesamt", "gesamtsumme",   "zwischensumme", "insgesamt",   "ergebnis",    "gesamtergebnis",
     "somme",  "totaux", "total général", "total general", "total geral", "suma",        "soma",
     "totale", "somma",  "totaal",        "summa",         "totalt",      "i alt",       "yhteensä",
     "razem",  "celkem", "összesen",      "toplam",        "итого",       "итог",        "всего",
     "сумма",  "разом",  "合计",          "总计",          "小计",        "汇总",        "合計",
     "總計",   "総計",   "小計",          "集計",          "합계",        "총계",        "소계",
     "Σ",      "∑",      "sub-total",     "sub total",     "sous-total",  "teilergebnis"});

/// From the weakest hint to the strongest.
enum class Label { other, mentions_total, names_total, is_total };

std::string_view first_filled(const std::vector<std::string_view>& cells) {
    const auto first = std::ranges::find_if_not(cells, &std::string_view::empty);
    return first == cells.end() ? "" : *first;
}

/// "TOTAL:" is a total, "Total (3 streams)" and "Car 1 Total" name one, and "checksum" mentions one.
Label label_of(std::string_view cell) {
    std::string label = folded(cell);
    label.erase(std::min(label.find("："), label.size()));
    label.erase(label.find_last_not_of(" :.=*") + 1);
    label.erase(0, label.find_first_not_of(" =*"));
    Label strongest = Label::other;
    for (const std::string_view word : total_words) {
        if (label.find(word) == std::string::npos) {
            continue;
        }
        if (label == word) {
            return Label::is_total;
        }
        const bool is_apart = (label.starts_with(word) &&
                               std::string_view(" :(").find(label[word.size()]) != std::string_view::npos) ||
                              (label.ends_with(word) && label[label.size() - word.size() - 1] == ' ');
        strongest = std::max(strongest, is_apart ? Label::names_total : Label::mentions_total);
    }
    return strongest;
}

/// A test of a few instructions that every name of a total passes, and few others do.
class TotalFilter {
public:
    TotalFilter() {
        for (const std::string_view word : total_words) {
            if (word.size() >= 3) {
                starts_.set(hash(word.data()));
                ends_.set(hash(word.data() + word.size() - 3));
            }
        }
    }

    [[nodiscard]] bool passes(std::string_view name) const {
        // The case of letters beyond ASCII is too much for this test.
        return (name[0] & 0x80) != 0 || (name.size() >= 3 && (starts_[hash(name.data())] ||
                                                              ends_[hash(name.data() + name.size() - 3)]));
    }

private:
    /// Five bits of each of three bytes, which leaves their case out.
    static std::size_t hash(const char* at) {
        return (at[0] & 31U) | (at[1] & 31U) << 5U | (at[2] & 31U) << 10U;
    }

    std::bitset<1U << 15U> starts_;
    std::bitset<1U << 15U> ends_;
};

bool starts_as_number(std::string_view cell) {
    return !cell.empty() && std::isdigit(static_cast<unsigned char>(cell.front())) != 0;
}

/// The number in a cell, in millionths, or else 0, as in a spreadsheet's sum.
Wide summand(std::string_view cell, char separator) {
    if (!starts_as_number(cell) || cell.find_first_not_of("0123456789.,Ee+ nums") != std::string_view::npos) {
        return 0;
    }
    for (const auto& [unit, factor] : {std::pair("ms", 1), std::pair("ns", 1'000'000)}) {
        try {
            const Wide value = parse_quantity(cell, Quantity::time, 0, unbounded, separator, unit);
            return value * (is_bare_number(cell) ? factor : 1'000'000);
        } catch (const InputError&) {
            continue;  // It is too large for the finer unit, or no number.
        }
    }
    return 0;
}

/// The sums of some rows, place by place.
struct Sums {
    std::vector<Wide> values;
    std::size_t rows = 0;

    void add(const std::vector<std::string_view>& cells, char separator) {
        values.resize(std::max(values.size(), cells.size()));
        for (std::size_t place = 0; place < cells.size(); ++place) {
            values[place] += summand(cells[place], separator);
        }
        ++rows;
    }
};

/// Does the row hold the sums of the other rows in `sums`, which counts the row itself too? The weaker its
/// label, the more must agree: among three small rows, one is often the sum of the others by chance.
bool holds_sums(const std::vector<std::string_view>& cells, char separator, Label label, const Sums& sums) {
    std::size_t numbers = 0;
    std::size_t agreeing = 0;
    for (std::size_t place = 0; place < std::min(cells.size(), sums.values.size()); ++place) {
        const Wide value = summand(cells[place], separator);
        numbers += value > 0 ? 1 : 0;
        agreeing += value > 0 && 2 * value == sums.values[place] ? 1 : 0;
    }
    return label == Label::other ? sums.rows > 3 && numbers >= 2 && agreeing == numbers
                                 : sums.rows > 2 && agreeing > 0;
}

}  // namespace

/// After so many, one more warning stands for the rest.
void CsvReader::warn_of_row(std::string_view cause) {
    constexpr std::size_t most = 100;
    if (++rows_warned_of_ <= most) {
        warn(cause);
    } else if (rows_warned_of_ == most + 1) {
        warn("this row and further ones are doubtful too, but draw no warning of their own");
    }
}

/// Has it every required cell, and numbers where they belong? Where nothing says where that is, it must have
/// all cells.
bool CsvReader::looks_like_a_row() const {
    bool has_number = false;
    for (std::size_t column = 0; column < columns_.size(); ++column) {
        if (std::ranges::find(needed_places_, places_[column]) == needed_places_.end()) {
            continue;
        }
        // A name may be the very mark, as in "#,a,b".
        if (quantity_of(column) ? !starts_as_number(cell(column))
                                : cell(column).empty() && places_[column] > 0) {
            return false;
        }
        has_number = has_number || quantity_of(column);
    }
    const auto has_digit = [](std::string_view cell) {
        return cell.find_first_of("0123456789") != std::string_view::npos;
    };
    return has_number || (cells_.size() == width_ && width_ > 1 && std::ranges::any_of(cells_, has_digit));
}

void CsvReader::pass_over_comment() {
    const char* const start = at_;
    const char* const end = std::exchange(end_, line_end());  // A quote in a comment need not be closed.
    bool is_row = true;
    try {
        ++at_;
        split_row();
    } catch (const InputError&) {
        is_row = false;
    }
    if (is_row && looks_like_a_row()) {
        warn_of_row(
            fmt::format("{} is passed over as a comment; if it is a row, put its first cell in quotes",
                        quote({start, static_cast<std::size_t>(end_ - start)})));
    }
    at_ = std::exchange(end_, end);
    skip_line();
}

/// For a row that lacks a required cell or stands in a sheet: is it something else, which need not be
/// refused?
bool CsvReader::passes_over_row() {
    const auto is_text = [&](std::size_t place) {
        const std::string_view cell = cell_at(place);
        return !is_blank(cell) && !starts_as_number(cell) && cell.front() != SheetText::fault_mark;
    };
    const auto is_filled = [&](std::size_t place) { return !cell_at(place).empty(); };
    const std::string_view first = first_filled(cells_);
    const bool is_complete = std::ranges::all_of(needed_places_, is_filled);
    if (!is_complete && std::ranges::all_of(cells_, is_blank)) {
        return true;
    }
    if (!is_complete && std::ranges::count_if(needed_places_, is_text) <= 1 &&
        label_of(first) >= Label::names_total) {
        warn_of_row(fmt::format("the row {} looks like a total, and is passed over", quote(first)));
        return true;
    }
    // What follows is the habit of spreadsheets, and of the CSV files that they save. In a program's file, it
    // is damage.
    if (sheet_ == nullptr && has_own_names_) {
        return false;
    }
    if (first.starts_with('#')) {
        if (is_complete) {
            warn_of_row(
                fmt::format("the row {} starts like a comment, but is read like any row", quote(first)));
        }
        return !is_complete && std::ranges::count_if(places_, is_filled) <= 1;
    }
    // Running numbers and formulas are often filled in far below the table, and remarks stand beside it.
    const std::size_t leftmost = std::ranges::min(places_);
    const bool is_remark = std::ranges::all_of(places_, [&](std::size_t place) {
        return !is_filled(place) || (place == places_[0] && place == leftmost) ||
               (place == leftmost && !has(0));
    });
    if (is_complete || !is_remark) {
        return false;
    }
    if (is_filled(leftmost)) {
        refuse_fault_at(leftmost, "");
        warn_of_row(fmt::format("the row has nothing but {}, and is passed over", quote(cell_at(leftmost))));
    }
    return true;
}

CsvReader CsvReader::from_first_row() const {
    CsvReader reader = *this;
    reader.at_ = first_row_;
    reader.next_line_ = first_line_;
    return reader;
}

std::string CsvReader::total_row_hint() const {
    if (first_row_ == nullptr) {
        return "";
    }
    const Label label = label_of(first_filled(cells_));
    Sums sums;
    // The sums only grow, so the rows need not be read once those of this row are all passed.
    Sums own;
    own.add(cells_, separator());
    const auto is_open = [&] {
        for (std::size_t place = 0; place < own.values.size(); ++place) {
            if (own.values[place] > 0 &&
                (place >= sums.values.size() || sums.values[place] <= 2 * own.values[place])) {
                return true;
            }
        }
        return false;
    };
    for (CsvReader row = from_first_row(); is_open() && row.next_quietly();) {
        sums.add(row.cells_, separator());
    }
    const bool is_total = label == Label::is_total || holds_sums(cells_, separator(), label, sums);
    return is_total ? "; the row looks like a total, so delete it" : "";
}

void CsvReader::warn_of_total_rows(const NameTable& names, bool has_half) const {
    static const TotalFilter filter;
    bool is_suspect = has_half;
    for (std::uint32_t name = 0; name < names.size() && !is_suspect; ++name) {
        is_suspect = filter.passes(names[name]) && label_of(names[name]) >= Label::names_total;
    }
    if (!is_suspect || names.size() < 2) {
        return;
    }
    const auto is_complete = [&](const CsvReader& row) {
        return std::ranges::none_of(needed_places_,
                                    [&](std::size_t place) { return row.cell_at(place).empty(); });
    };
    Sums all;
    for (CsvReader row = from_first_row(); row.next_quietly();) {
        if (is_complete(row)) {
            all.add(row.cells_, separator());
        }
    }
    Sums since_last_total;
    std::size_t number = 0;
    for (CsvReader row = from_first_row(); row.next_quietly();) {
        if (!is_complete(row)) {
            continue;
        }
        ++number;
        since_last_total.add(row.cells_, separator());
        const Label label = std::max(label_of(first_filled(row.cells_)), label_of(row.cell(0)));
        std::string_view likeness = label == Label::is_total ? "a total" : "";
        if (holds_sums(row.cells_, separator(), label, all)) {
            likeness = "the sum of the others";
        } else if (label >= Label::names_total &&
                   holds_sums(row.cells_, separator(), label, since_last_total)) {
            likeness = "the total of the rows above it";
        }
        if (!likeness.empty()) {
            const std::string_view edge = number == 1 ? "first " : "last ";
            row.warn_of_row(
                fmt::format("the {}row, {}, looks like {}, but is read like any row; delete it if it is",
                            number == 1 || number == all.rows ? edge : "",
                            quote(has(0) ? row.text(0) : first_filled(row.cells_)), likeness));
            since_last_total = {};
        }
    }
}

}  // namespace nowait
