// How a header such as "Max. cycle time [ms]" is matched with a column. The words are the caller's.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/text/quantity.hpp"

namespace nowait {

/// How surely a header means a column, from the surest down.
enum class Match {
    name,            ///< The column's own name, in any case and spacing.
    name_with_unit,  ///< "Period (ms)".
    usual_word,      ///< "Cycle time".
    loose_word,      ///< "Length", which may also mean something else.
    with_remark,     ///< "Listeners (all cars)".
};

/// Matches a header that is made of one of `words`, one of `with` if there are any, and otherwise only of
/// `qualifiers` and a unit, in any order. Without `words`, the unit must be there. Each list is in lower
/// case, with spaces between its words.
struct Phrase {
    Match match = Match::usual_word;
    std::string words;
    std::string qualifiers;
    std::string with;
    /// The words suggest another unit than the column's, so a number without one is refused.
    bool needs_unit = false;
};

/// What people call one column.
struct Term {
    std::string_view column;
    /// Nothing for a column of text.
    std::optional<Quantity> quantity;
    /// The first that matches counts.
    std::vector<Phrase> phrases;
    /// A header that matches no phrase but holds one of these words draws the advice.
    std::string_view near_words;
    std::string_view advice;
    /// Could the cell be one of this column? An optional column that goes by another word is passed over if
    /// its first cells all say no. Without a function, any may.
    bool (*fits)(std::string_view cell) = nullptr;
    /// Of several headers that match equally well, the first is taken. Otherwise they are refused.
    bool takes_any = false;
};

using Vocabulary = std::span<const Term>;

/// A header without its case, accents, spaces and punctuation.
class Heading {
public:
    explicit Heading(std::string_view text);

    struct Reading {
        Match match = Match::name;
        /// As `parse_quantity` takes it. Empty if the header has none.
        std::string_view unit;
        bool needs_unit = false;
    };

    /// Nothing if the header does not mean the term's column.
    [[nodiscard]] std::optional<Reading> read_as(const Term& term) const;

    /// The unit, if the header is one of this quantity and no more, as "[ms]" is.
    [[nodiscard]] std::optional<std::string_view> as_unit(Quantity quantity) const;

    /// Does a word of the header start with one of these?
    [[nodiscard]] bool mentions(std::string_view words) const;

    /// Would it match but for what stands in brackets, as "Latency (cycles)" would?
    [[nodiscard]] bool has_unknown_remark(const Term& term) const;

private:
    class Parse;

    [[nodiscard]] std::optional<Reading> read_as(const Term& term, std::size_t length) const;

    /// Letters and digits, as they are spelt and in lower case.
    std::string spelt_;
    std::string key_;
    /// For each place in those, the end included: does a word start or end there?
    std::vector<bool> is_break_;
    /// How many of them stand before the first bracket.
    std::size_t before_bracket_ = 0;
};

}  // namespace nowait
