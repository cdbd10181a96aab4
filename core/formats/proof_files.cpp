#include "core/formats/proof_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <unordered_map>

#include "core/model/error.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

/// In the order of `Meaning::Quantity`.
constexpr std::array<std::string_view, 3> quantity_words{"time", "lowest", "cycle"};

constexpr Literal largest_variable = std::numeric_limits<Literal>::max();

void append_clauses(std::string& text, std::span<const Literal> literals) {
    for (const Literal literal : literals) {
        if (literal == Proof::deletion) {
            text += "d ";
        } else {
            text.append(fmt::format_int(literal).c_str()) += literal == 0 ? '\n' : ' ';
        }
    }
}

/// The words of a file, line by line.
class WordReader {
public:
    explicit WordReader(const TextFile& file) : name_(file.name), rest_(file.text) {}

    bool next_line() {
        if (rest_.empty()) {
            return false;
        }
        const std::size_t end = std::min(rest_.find_first_of("\r\n"), rest_.size());
        line_ = rest_.substr(0, end);
        rest_.remove_prefix(std::min(end + (rest_.substr(end).starts_with("\r\n") ? 2 : 1), rest_.size()));
        ++line_number_;
        return true;
    }

    /// Empty at the end of the line.
    std::string_view word() {
        const auto is_blank = [](char c) { return c == ' ' || c == '\t'; };
        const auto* const begin = std::find_if_not(line_.begin(), line_.end(), is_blank);
        const auto* const end = std::find_if(begin, line_.end(), is_blank);
        line_ = {end, line_.end()};
        return {begin, end};
    }

    [[nodiscard]] std::int64_t as_number(std::string_view text, std::int64_t least, std::int64_t most) const {
        std::int64_t value = 0;
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
        if (error != std::errc() || end != text.data() + text.size() || value < least || value > most) {
            fail(
                fmt::format("expected a whole number from {} to {}, and found {}", least, most, quote(text)));
        }
        return value;
    }

    std::int64_t number(std::int64_t least, std::int64_t most) { return as_number(word(), least, most); }

    [[noreturn]] void fail(std::string_view cause) const {
        throw InputError(fmt::format("{}:{}: {}", name_, std::max<std::size_t>(line_number_, 1), cause));
    }

private:
    std::string_view name_;
    std::string_view rest_;
    std::string_view line_;
    std::size_t line_number_ = 0;
};

/// The rest of a line "c variable V QUANTITY [STREAM [FRAME]] FROM TO".
Meaning read_meaning(WordReader& reader, std::span<const StreamId> streams) {
    const std::string_view word = reader.word();
    const auto* const quantity = std::ranges::find(quantity_words, word);
    if (quantity == quantity_words.end()) {
        reader.fail(fmt::format("expected time, lowest or cycle, and found {}", quote(word)));
    }
    Meaning meaning{static_cast<Meaning::Quantity>(quantity - quantity_words.begin())};
    if (meaning.quantity != Meaning::Quantity::cycle) {
        meaning.stream = streams[reader.number(0, std::ssize(streams) - 1)];
    }
    if (meaning.quantity == Meaning::Quantity::time) {
        meaning.frame = reader.number(0, limits::hyperperiod);
    }
    meaning.values.begin = reader.number(-limits::time, 2 * limits::time);
    meaning.values.end = reader.number(-limits::time, 2 * limits::time);
    return meaning;
}

void require_whole_clauses(const WordReader& reader, const std::vector<Literal>& literals) {
    if (!literals.empty() && literals.back() != 0) {
        reader.fail("the last clause does not end with 0");
    }
}

}  // namespace

std::string dimacs_text(const Problem& problem, std::span<const StreamId> streams, const Formula& formula) {
    std::string text =
        "c Each variable is true if its quantity is at least FROM and below TO:\n"
        "c   time STREAM FRAME FROM TO   when the stream injects that frame\n"
        "c   lowest STREAM FROM TO       the stream's smallest value of time - frame * period\n"
        "c   cycle FROM TO               the time after which the schedule repeats\n";
    std::unordered_map<StreamId, std::size_t> place_of;
    for (std::size_t place = 0; place < streams.size(); ++place) {
        place_of[streams[place]] = place;
        text += fmt::format("c stream {} is {}\n", place, quote(problem.name(streams[place])));
    }
    for (std::size_t v = 0; v < formula.meanings.size(); ++v) {
        const auto& [quantity, s, frame, values] = formula.meanings[v];
        const std::string of = quantity == Meaning::Quantity::cycle ? ""
                               : quantity == Meaning::Quantity::time
                                   ? fmt::format(" {} {}", place_of.at(s), frame)
                                   : fmt::format(" {}", place_of.at(s));
        text += fmt::format("c variable {} {}{} {} {}\n", v + 1,
                            quantity_words.at(static_cast<int>(quantity)), of, values.begin, values.end);
    }
    text += fmt::format("p cnf {} {}\n", formula.meanings.size(), std::ranges::count(formula.clauses, 0));
    append_clauses(text, formula.clauses);
    return text;
}

std::string drat_text(std::span<const Literal> steps) {
    std::string text;
    append_clauses(text, steps);
    return text;
}

Formula read_dimacs(const TextFile& file, std::span<const StreamId> streams) {
    Formula formula;
    WordReader reader(file);
    std::optional<std::int64_t> stated_clauses;
    while (reader.next_line()) {
        std::string_view word = reader.word();
        const auto variables = std::ssize(formula.meanings);
        if (word.starts_with('c')) {
            if (!stated_clauses && word == "c" && reader.word() == "variable") {
                std::ignore = reader.number(variables + 1, variables + 1);
                formula.meanings.push_back(read_meaning(reader, streams));
            }
        } else if (!word.empty() && !stated_clauses) {
            if (word != "p" || reader.word() != "cnf") {
                reader.fail("expected the header 'p cnf VARIABLES CLAUSES'");
            }
            if (reader.number(0, largest_variable) != variables) {
                reader.fail(fmt::format("the comments above give a meaning to {}, and each needs one",
                                        count_of(variables, "variable")));
            }
            stated_clauses = reader.number(0, unbounded);
        } else {
            for (; !word.empty(); word = reader.word()) {
                formula.clauses.push_back(
                    static_cast<Literal>(reader.as_number(word, -variables, variables)));
            }
        }
    }
    require_whole_clauses(reader, formula.clauses);
    if (const auto clauses = std::ranges::count(formula.clauses, 0); clauses != stated_clauses) {
        reader.fail(stated_clauses ? fmt::format("the header promises {}, and the file has {}",
                                                 count_of(*stated_clauses, "clause"), clauses)
                                   : "the header 'p cnf VARIABLES CLAUSES' is missing");
    }
    return formula;
}

std::vector<Literal> read_drat(const TextFile& file) {
    std::vector<Literal> steps;
    WordReader reader(file);
    while (reader.next_line()) {
        for (std::string_view word = reader.word(); !word.empty() && !word.starts_with('c');
             word = reader.word()) {
            const bool is_deletion = word == "d" && (steps.empty() || steps.back() == 0);
            steps.push_back(is_deletion ? Proof::deletion
                                        : static_cast<Literal>(
                                              reader.as_number(word, -largest_variable, largest_variable)));
        }
    }
    require_whole_clauses(reader, steps);
    return steps;
}

}  // namespace nowait
