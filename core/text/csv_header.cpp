// How CsvReader finds its sheet and header, and what it makes of each column.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <utility>

#include "core/model/error.hpp"
#include "core/text/csv.hpp"
#include "core/text/suggestion.hpp"

namespace nowait {
namespace {

/// How many rows may stand above the header.
constexpr int title_rows = 50;

/// How many cells of a row are held against the vocabulary, which would take long on a sheet of measurements.
constexpr std::size_t interpreted_cells = 256;

/// How many rows show what a column holds.
constexpr int sample_rows = 50;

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

/// `quote`, for a header that may run over several lines.
std::string quote_header(std::string_view header) {
    std::string line(header);
    std::erase(line, '\r');
    std::ranges::replace(line, '\n', ' ');
    return quote(line);
}

/// The first few of them that are not blank.
std::string list_headers(const std::vector<std::string_view>& cells) {
    constexpr std::size_t most = 30;
    std::vector<std::string> quoted;
    for (const std::string_view cell : cells) {
        if (!cell.empty() && quoted.size() <= most) {
            quoted.push_back(quoted.size() == most ? "..." : quote_header(cell));
        }
    }
    return fmt::format("{}", fmt::join(quoted, ", "));
}

std::string list_sheets(const std::vector<const SheetText*>& sheets) {
    std::vector<std::string_view> names(sheets.size());
    std::ranges::transform(sheets, names.begin(), &SheetText::name);
    return list_headers(names);
}

bool starts_with_digit(std::string_view cell) {
    return !cell.empty() && std::isdigit(static_cast<unsigned char>(cell.front())) != 0;
}

}  // namespace

/// The row that came closest to being the header.
struct CsvReader::NearMiss {
    /// Its required columns, and its cells that are not blank.
    std::pair<std::size_t, std::size_t> score;
    std::string complaint;
};

std::string header_key(std::string_view text) {
    std::string key = lower_case(text);
    std::erase_if(key, [](char c) { return c == ' ' || c == '_' || c == '-'; });
    return key;
}

CsvReader::CsvReader(const TextFile& file, Names required, Names optional, Vocabulary words)
    : CsvReader(WithoutHeader{}, file, required, optional, words) {
    NearMiss miss;
    if (file.is_workbook()) {
        choose_sheet(miss);
    } else if (!find_header(nullptr, miss)) {
        refuse_header(miss);
    }
    accept_header();
}

CsvReader::CsvReader(WithoutHeader /*tag*/, const TextFile& file, Names required, Names optional,
                     Vocabulary words)
    : file_(file), required_(required.size()), has_words_(!words.empty()) {
    const auto add = [&](std::string_view spelt) {
        const std::string_view names = spelt.substr(0, spelt.find('/'));
        const std::size_t bar = std::min(names.find('|'), names.size());
        const auto term = std::ranges::find(words, names.substr(0, bar), &Term::column);
        columns_.push_back({.name = names.substr(0, bar),
                            .alias = names.substr(std::min(bar + 1, names.size())),
                            .term = term == words.end() ? nullptr : &*term});
    };
    std::ranges::for_each(required, add);
    std::ranges::for_each(optional, add);
    for (std::size_t column = 0; column < required_; ++column) {
        std::string_view rest = required.begin()[column];
        for (std::size_t mark = rest.find('/'); mark != std::string_view::npos; mark = rest.find('+')) {
            rest.remove_prefix(mark + 1);
            const std::string_view name = rest.substr(0, rest.find('+'));
            const std::size_t other = std::ranges::find(columns_, name, &Column::name) - columns_.begin();
            if (other == columns_.size()) {
                add(name);
            }
            columns_[column].stand_ins.push_back(other);
        }
    }
}

/// A hidden sheet is taken only where no other would do.
void CsvReader::choose_sheet(NearMiss& miss) {
    std::vector<const SheetText*> found;
    for (const auto& sheet : file_.sheets) {
        if (find_header(sheet.get(), miss)) {
            found.push_back(sheet.get());
        }
    }
    if (found.empty()) {
        refuse_header(miss);
    }
    if (!std::ranges::all_of(found, &SheetText::is_hidden)) {
        std::erase_if(found, [](const SheetText* sheet) { return sheet->is_hidden; });
    }
    if (found.size() > 1) {
        throw InputError(fmt::format(
            "{}: the sheets {} each have the columns {}; leave only the one that is meant visible",
            file_.name, list_sheets(found), required_names()));
    }
    find_header(found.front(), miss);
}

/// Each search runs only if those before it fail, so that a row in the columns' own names wins wherever it
/// is.
bool CsvReader::find_header(const SheetText* sheet, NearMiss& miss) {
    sheet_ = sheet;
    has_own_names_ = search_header(Search::own_names, miss);
    return has_own_names_ || (has_words_ && (search_header(Search::any_words, miss) ||
                                             search_header(Search::in_comments, miss)));
}

bool CsvReader::search_header(Search search, NearMiss& miss) {
    const std::string& whole = sheet_ != nullptr ? sheet_->text : file_.text;
    at_ = whole.data();
    end_ = at_ + whole.size();
    next_line_ = row_line_ = 1;
    std::string separators = sheet_ != nullptr ? "," : ",;\t";
    for (int rows = 0, comments = 0; at_ != end_ && rows < title_rows;) {
        const char* const start = at_;
        const std::size_t line = next_line_;
        const std::string_view text = trim({start, static_cast<std::size_t>(line_end() - start)});
        const std::string_view declared =
            std::string_view(start, end_ - start).substr(text.starts_with('"') ? 1 : 0, 5);
        const bool is_comment = text.starts_with('#');
        if (sheet_ == nullptr && declared.size() == 5 && header_key(declared.substr(0, 4)) == "sep=" &&
            declared[4] != '\n' && declared[4] != '\r') {
            separators = declared.substr(4);
        } else if (!text.empty()) {
            (is_comment ? comments : rows) += 1;
            const bool is_tried =
                search == Search::in_comments ? is_comment && comments <= title_rows : !is_comment;
            for (const char separator : is_tried ? separators : "") {
                separator_ = separator;
                if (is_header(search, miss)) {
                    return true;
                }
                at_ = start;
                next_line_ = line;
            }
        }
        if (sheet_ != nullptr) {
            split_row();  // Its cells may hold line breaks.
        } else {
            skip_line();
        }
    }
    return false;
}

/// Reads the next row, and matches it with the columns.
bool CsvReader::is_header(Search search, NearMiss& miss) {
    try {
        split_row();
    } catch (const InputError&) {
        cells_.clear();  // A title need not be well-formed.
    }
    // In "# stream,src" the mark is no part of the name, but in "#,stream" it heads a column of numbers.
    if (search == Search::in_comments && !cells_.empty() && cells_[0].size() > 1) {
        cells_[0] = trim(cells_[0].substr(1));
    }
    match_own_names();
    if (search != Search::own_names) {
        match_words();
    }
    std::vector<std::string> lacking;
    for (std::size_t column = 0; column < required_; ++column) {
        if (!has(column) && (search == Search::own_names || !has_stand_ins(column))) {
            // Beside "from", it is "to" that is lacking, and not "link".
            const std::vector<std::size_t>& others = columns_[column].stand_ins;
            const auto is_there = [&](std::size_t other) { return has(other); };
            const auto missing = std::ranges::find_if_not(others, is_there);
            const bool is_begun = missing != others.end() && std::ranges::any_of(others, is_there);
            lacking.push_back(quote(columns_[is_begun ? *missing : column].name));
        }
    }
    const std::pair score(required_ - lacking.size(),
                          cells_.size() - std::ranges::count_if(cells_, &std::string_view::empty));
    // The first of the rows that match nothing is the likeliest header, unless it is a title of one cell.
    const bool is_closer = score.first > miss.score.first ||
                           (score.first == miss.score.first && miss.score.second <= 1 && score > miss.score);
    if (!lacking.empty() && is_closer && search == (has_words_ ? Search::any_words : Search::own_names)) {
        miss = {score, score.first == 0 ? fmt::format("{}: no header was found; this row has {}", place(),
                                                      list_headers(cells_))
                                        : fmt::format("{}: the header lacks the column{} {}; it has {}",
                                                      place(), lacking.size() > 1 ? "s" : "",
                                                      fmt::join(lacking, ", "), list_headers(cells_))};
        miss.complaint += remark_on_units();
    }
    return lacking.empty();
}

/// Names a header of the current row that would give a required column but for what it has in brackets.
std::string CsvReader::remark_on_units() const {
    for (const std::string_view cell : std::span(cells_).first(std::min(cells_.size(), interpreted_cells))) {
        for (std::size_t column = 0; column < required_; ++column) {
            const Term* const term = columns_[column].term;
            if (!has(column) && term != nullptr && term->quantity &&
                Heading(cell).has_unknown_remark(*term)) {
                return fmt::format("; the unit of {} is ambiguous or unknown", quote_header(cell));
            }
        }
    }
    return "";
}

std::string CsvReader::required_names() const {
    std::vector<std::string> spelt;
    std::string otherwise;
    for (const Column& column : std::span(columns_).first(required_)) {
        spelt.emplace_back(column.name);
        for (const std::size_t other : column.stand_ins) {
            otherwise +=
                fmt::format("{}{}", other == column.stand_ins.front() ? " (or " : ",", columns_[other].name);
        }
        otherwise += column.stand_ins.empty() ? "" : fmt::format(" for {})", column.name);
    }
    return fmt::format("{}{}", fmt::join(spelt, ","), otherwise);
}

void CsvReader::refuse_header(const NearMiss& miss) const {
    std::string complaint = miss.complaint;
    if (complaint.empty()) {
        complaint = fmt::format("{}{}: no header was found{}", file_.name, file_.is_workbook() ? "" : ":1",
                                file_.text.empty() ? " (the file is empty)" : "");
    }
    throw InputError(fmt::format("{}; expected {}", complaint, required_names()));
}

bool CsvReader::has_stand_ins(std::size_t column) const {
    const std::vector<std::size_t>& others = columns_[column].stand_ins;
    return !others.empty() && std::ranges::all_of(others, [&](std::size_t other) { return has(other); });
}

bool CsvReader::is_stand_in(std::size_t column) const {
    return std::ranges::any_of(
        columns_, [&](const Column& other) { return std::ranges::count(other.stand_ins, column) > 0; });
}

void CsvReader::match_own_names() {
    places_.assign(columns_.size(), absent);
    std::vector<std::string> keys(cells_.size());
    std::ranges::transform(cells_, keys.begin(), header_key);
    for (std::size_t column = 0; column < columns_.size(); ++column) {
        Column& own = columns_[column];
        auto found = std::ranges::find(keys, header_key(own.name));
        if (found == keys.end() && !own.alias.empty()) {
            found = std::ranges::find(keys, own.alias);
        }
        places_[column] = found == keys.end() ? absent : found - keys.begin();
        own.reading = {};
        own.rival = absent;
    }
}

/// Every header that is left goes to the column that it matches best, and every column takes its best header.
void CsvReader::match_words() {
    const std::vector<std::size_t> named = places_;
    for (std::size_t place = 0, tried = 0; place < cells_.size() && has_words_ && tried < interpreted_cells;
         ++place) {
        const bool is_blank_or_number =
            cells_[place].find_first_not_of("0123456789.,-") == std::string_view::npos;
        if (is_blank_or_number || std::ranges::find(named, place) != named.end()) {
            continue;
        }
        ++tried;
        const Heading heading(cells_[place]);
        std::optional<Heading::Reading> best;
        std::size_t meant = 0;
        for (std::size_t column = 0; column < columns_.size(); ++column) {
            const Term* const term = columns_[column].term;
            const auto reading = term != nullptr ? heading.read_as(*term) : std::nullopt;
            if (reading && (!best || reading->match < best->match)) {
                best = reading;
                meant = column;
            }
        }
        // A table in the columns' own names is likely a program's, whose further columns are its own affair.
        if (!best || (has_own_names_ && best->match > Match::usual_word)) {
            continue;
        }
        Column& column = columns_[meant];
        if (!has(meant) || best->match < column.reading.match) {
            places_[meant] = place;
            column.reading = *best;
            column.rival = absent;
        } else if (best->match == column.reading.match && !column.term->takes_any) {
            column.rival = place;
        }
    }
    // A stand-in that is still lacking may take an optional column's header, as "Device" beside "Connected
    // to".
    for (std::size_t column = required_; column < columns_.size() && !has_own_names_; ++column) {
        const Term* const term = columns_[column].term;
        for (std::size_t other = required_; other < columns_.size(); ++other) {
            const bool may_take = term != nullptr && !has(column) && named[other] != absent &&
                                  is_stand_in(column) && !is_stand_in(other);
            if (const auto reading = may_take ? Heading(cells_[named[other]]).read_as(*term) : std::nullopt) {
                places_[column] = std::exchange(places_[other], absent);
                columns_[column].reading = *reading;
            }
        }
    }
}

void CsvReader::accept_header() {
    if (has_own_names_) {
        match_words();
    }
    header_.assign(cells_.begin(), cells_.end());
    width_ = header_.size();
    for (std::size_t place = 0; place < width_ && sheet_ != nullptr; ++place) {
        refuse_fault_at(place, "");
    }
    if (has_words_) {
        read_row_of_units();
        read_columns_of_units();
        drop_unfit_columns();
    }
    first_row_ = at_;
    first_line_ = next_line_;
    cells_.clear();

    for (std::size_t column = 0; column < columns_.size(); ++column) {
        const Column& own = columns_[column];
        if (has(column) && own.rival != absent) {
            fail_to_split(fmt::format("the columns {} and {} could both be '{}'; rename or delete one",
                                      quote_header(header_[places_[column]]),
                                      quote_header(header_[own.rival]), own.name));
        }
        has_units_ = has_units_ || (has(column) && own.is_scaled());
    }
    for (std::size_t column = 0; column < required_; ++column) {
        for (const std::size_t needed : has(column) ? std::vector{column} : columns_[column].stand_ins) {
            needed_places_.push_back(places_[needed]);
        }
    }
    note_readings();
    for (std::size_t place = 0; place < width_; ++place) {
        if (header_[place].empty()) {
            unnamed_places_.push_back(place);
        } else if (!is_read(place)) {
            pass_over_column(place);
        }
    }
}

bool CsvReader::is_read(std::size_t place) const {
    return std::ranges::find(places_, place) != places_.end() ||
           std::ranges::find(columns_, place, &Column::unit_place) != columns_.end();
}

std::optional<Quantity> CsvReader::quantity_of(std::size_t column) const {
    return has(column) && columns_[column].term != nullptr ? columns_[column].term->quantity : std::nullopt;
}

/// The row under the header gives units if it has one, and no number, in the columns that hold numbers.
void CsvReader::read_row_of_units() {
    CsvReader row = *this;
    if (!row.next_quietly()) {
        return;
    }
    const auto unit_in = [&](std::size_t column) {
        return quantity_of(column) ? Heading(row.cell(column)).as_unit(*quantity_of(column)) : std::nullopt;
    };
    bool has_unit = false;
    for (std::size_t column = 0; column < columns_.size(); ++column) {
        if (quantity_of(column) > Quantity::count && starts_with_digit(row.cell(column))) {
            return;
        }
        has_unit = has_unit || unit_in(column);
    }
    if (!has_unit) {
        return;
    }
    for (std::size_t column = 0; column < columns_.size(); ++column) {
        std::string_view& unit = columns_[column].reading.unit;
        const std::optional<std::string_view> stated = unit_in(column);
        const std::string_view cell = row.cell(column);
        if (stated && !unit.empty() && unit != *stated) {
            row.fail(column, fmt::format("the header says {}, and the row of units {}", unit, *stated));
        }
        if (!stated && quantity_of(column) > Quantity::count && !is_blank(cell) &&
            cell != header_[places_[column]]) {
            row.fail(column,
                     fmt::format("the row of units has the ambiguous or unknown unit {}", quote(cell)));
        }
        unit = stated.value_or(unit);
    }
    at_ = row.at_;
    next_line_ = row.next_line_;
}

/// A column such as "Unit" or "Period unit" gives the units of the column on its left, row by row.
void CsvReader::read_columns_of_units() {
    for (std::size_t column = 0; column < columns_.size(); ++column) {
        const std::size_t beside = places_[column] + 1;
        if (quantity_of(column) <= Quantity::count || beside >= width_ || is_read(beside) ||
            !Heading(header_[beside]).mentions("unit einheit")) {
            continue;
        }
        const auto is_unit = [&](std::string_view cell) {
            return find_unit(cell, *quantity_of(column)).has_value();
        };
        const bool is_all_blank = may_fit(beside, [](std::string_view /*cell*/) { return false; });
        if (!is_all_blank && may_fit(beside, is_unit)) {
            columns_[column].unit_place = beside;
        }
    }
}

/// Does one of the first cells at this place fit, or are all of them blank?
bool CsvReader::may_fit(std::size_t place, const std::function<bool(std::string_view)>& fits) const {
    CsvReader row = *this;
    bool is_all_blank = true;
    for (int rows = 0; rows < sample_rows && row.next_quietly(); ++rows) {
        const std::string_view cell = row.cell_at(place);
        if (!is_blank(cell) && (cell.front() == SheetText::fault_mark || fits(cell))) {
            return true;
        }
        is_all_blank = is_all_blank && is_blank(cell);
    }
    return is_all_blank;
}

bool CsvReader::has_bare_number(std::size_t place) const {
    return may_fit(place, is_bare_number);
}

/// A column that the table can do without is given up if its cells are of another kind. So is one that was
/// only guessed at, where its stand-ins are there.
void CsvReader::drop_unfit_columns() {
    for (std::size_t column = 0; column < columns_.size(); ++column) {
        const Column& own = columns_[column];
        if (!has(column) || own.term == nullptr) {
            continue;
        }
        const bool is_replaceable = has_stand_ins(column);
        const bool is_optional = column >= required_ && !is_stand_in(column);
        const bool is_judged = is_replaceable || (is_optional && own.reading.match > Match::name_with_unit);
        if ((is_replaceable && own.reading.match > Match::usual_word) ||
            (is_judged && own.term->fits != nullptr && !may_fit(places_[column], own.term->fits))) {
            places_[column] = absent;
        }
    }
}

/// Once anything has been interpreted, the note also gives the units that nothing states.
void CsvReader::note_readings() {
    const auto is_interpreted = [&](std::size_t column) {
        return has(column) && (columns_[column].reading.match != Match::name || columns_[column].is_scaled());
    };
    for (std::size_t column = 0; column < columns_.size(); ++column) {
        is_interpreted_ = is_interpreted_ || is_interpreted(column);
    }
    std::vector<std::string> readings;
    for (std::size_t place = 0; place < width_ && is_interpreted_; ++place) {
        const std::size_t column = std::ranges::find(places_, place) - places_.begin();
        if (column == columns_.size()) {
            continue;
        }
        const Column& own = columns_[column];
        std::string unit;
        if (own.unit_place != absent) {
            unit = fmt::format(" in the units under {}", quote_header(header_[own.unit_place]));
        } else if (!own.reading.unit.empty()) {
            unit = fmt::format(" in {}", own.reading.unit);
        } else if (quantity_of(column) > Quantity::count && !own.reading.needs_unit &&
                   has_bare_number(place)) {
            unit = fmt::format(" (bare numbers in {})", default_unit(*quantity_of(column)));
        }
        if (is_interpreted(column) || (!unit.empty() && quantity_of(column) != Quantity::size)) {
            readings.push_back(fmt::format("{} as {}{}", quote_header(header_[place]), own.name, unit));
        }
    }
    if (is_interpreted_) {
        pending_warnings_.push_back(
            fmt::format("{}{}: read {}", note_mark, place(), fmt::join(readings, ", ")));
    }
    if (sheet_ != nullptr && sheet_->hidden_rows > 0) {
        pending_warnings_.push_back(
            fmt::format("{}: the sheet has {} hidden or struck out, which {} read like any other", place(),
                        count_of(sheet_->hidden_rows, "row"), sheet_->hidden_rows > 1 ? "are" : "is"));
    }
}

/// Warns of it, unless that could drop a requirement whose numbers cannot be read.
void CsvReader::pass_over_column(std::size_t place) {
    const std::string key = header_key(header_[place]);
    const Heading heading(header_[place]);
    std::string remark;
    bool is_outdone = false;
    std::vector<std::string_view> lacking;
    for (std::size_t column = 0; column < columns_.size(); ++column) {
        const Column& own = columns_[column];
        const bool is_named = key == header_key(own.name);
        if (is_named && has(column) && header_key(header_[places_[column]]) == key) {
            fail_to_split(fmt::format("the header has the column '{}' twice", own.name));
        }
        if (has(column)) {
            if (own.term != nullptr && heading.read_as(*own.term)) {
                is_outdone = true;
                remark =
                    fmt::format(", since {} is read as {}", quote_header(header_[places_[column]]), own.name);
            }
            continue;
        }
        const bool may_be_measure = !has_own_names_ && own.term != nullptr &&
                                    own.term->quantity > Quantity::count && !heading.read_as(*own.term) &&
                                    heading.has_unknown_remark(*own.term);
        if (!is_named && column >= required_ && !is_stand_in(column) &&
            (may_be_measure || is_variant_of(key, header_key(own.name)))) {
            fail_to_split(
                fmt::format("the column {} is ambiguous; call it '{}' and put units in its cells, or give it "
                            "another name",
                            quote_header(header_[place]), own.name));
        }
        if (remark.empty() && own.term != nullptr && heading.mentions(own.term->near_words)) {
            remark = fmt::format("; {}", own.term->advice);
        }
        if (!is_named && column >= required_ && !is_stand_in(column)) {
            lacking.push_back(own.name);
        }
    }
    // Any short word is close to some other.
    if (const auto closest = key.size() > 3 && !is_outdone ? closest_choice(key, lacking) : std::nullopt) {
        remark = fmt::format("; did you mean '{}'?", *closest);
    }
    pending_warnings_.push_back(fmt::format("{}: the column {} is passed over{}", this->place(),
                                            quote_header(header_[place]), remark));
}

std::string CsvReader::title_of(std::size_t column) const {
    return has(column) && columns_[column].reading.match != Match::name
               ? quote_header(header_[places_[column]])
               : quote(columns_[column].name);
}

bool has_header(const TextFile& file, CsvReader::Names columns, Vocabulary words) {
    CsvReader csv(CsvReader::WithoutHeader{}, file, columns, {}, words);
    CsvReader::NearMiss miss;
    if (!file.is_workbook()) {
        return csv.find_header(nullptr, miss);
    }
    return std::ranges::any_of(file.sheets,
                               [&](const auto& sheet) { return csv.find_header(sheet.get(), miss); });
}

}  // namespace nowait
