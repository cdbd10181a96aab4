#include "core/text/vocabulary.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <set>
#include <tuple>

#include "core/text/text_file.hpp"

namespace nowait {
namespace {

/// Anything longer is a sentence.
constexpr std::size_t longest_heading = 120;
constexpr std::size_t longest_unit = 20;

/// These may stand in any header.
constexpr std::string_view filler_words = "in of optional required";
/// So may these, but only as words of their own, or "node" would be "no de".
constexpr std::string_view short_filler_words = "the de du en";

/// Signs that stand for letters, and with an empty text those beyond ASCII that only part words.
constexpr auto plain_spellings = std::to_array<std::pair<std::string_view, std::string_view>>(
    {{"\u00b5", "u"}, {"\u03bc", "u"}, {"\u039c", "u"}, {"ä", "a"},      {"Ä", "A"},       {"ö", "o"},
     {"Ö", "O"},      {"ü", "u"},      {"Ü", "U"},      {"ß", "ss"},     {"é", "e"},       {"É", "E"},
     {"è", "e"},      {"ê", "e"},      {"#", "number"}, {"№", "number"}, {"%", "percent"}, {"\u00a0", ""},
     {"\u202f", ""},  {"\u2009", ""},  {"\u200b", ""},  {"\u2010", ""},  {"\u2011", ""},   {"\u2013", ""},
     {"\u2014", ""},  {"\u2019", ""},  {"\uff08", ""},  {"\uff09", ""},  {"°", ""},        {"¹", ""},
     {"≤", ""},       {"±", ""},       {"\u2026", ""}});

/// Calls `test` with each word of a list until it says yes.
template <typename Test>
bool any_word(std::string_view list, const Test& test) {
    while (!list.empty()) {
        const std::string_view word = list.substr(0, list.find(' '));
        if (!word.empty() && test(word)) {
            return true;
        }
        list.remove_prefix(std::min(word.size() + 1, list.size()));
    }
    return false;
}

}  // namespace

/// Tries the ways to cut a heading into the words of one phrase.
class Heading::Parse {
public:
    Parse(const Heading& heading, std::size_t length, const Phrase& phrase, std::optional<Quantity> quantity)
        : heading_(heading), key_(heading.key_.data(), length), phrase_(phrase), quantity_(quantity) {}

    /// The unit of a way that succeeds, which may be empty.
    std::optional<std::string_view> unit() {
        // Most headers fail this test, which is far quicker than the search.
        const auto is_in_key = [&](std::string_view word) {
            return key_.find(word) != std::string_view::npos;
        };
        if (!phrase_.words.empty() && !any_word(phrase_.words, is_in_key)) {
            return std::nullopt;
        }
        return goes_on({.has_with = phrase_.with.empty()}) ? std::optional(unit_) : std::nullopt;
    }

private:
    struct State {
        std::size_t at = 0;
        bool has_word = false;
        bool has_with = false;
        bool has_unit = false;
    };

    bool goes_on(State state) {
        if (state.at == key_.size()) {
            return state.has_with && (phrase_.words.empty() ? state.has_unit : state.has_word);
        }
        if (state.at > 0 &&
            !tried_.emplace(state.at, state.has_word, state.has_with, state.has_unit).second) {
            return false;
        }
        const auto goes_on_after = [&](std::string_view list, bool is_word, bool is_with) {
            return any_word(list, [&](std::string_view word) {
                return has_at(state.at, word, list == short_filler_words) &&
                       goes_on({state.at + word.size(), state.has_word || is_word, state.has_with || is_with,
                                state.has_unit});
            });
        };
        return goes_on_after(phrase_.words, true, false) || goes_on_after(phrase_.with, false, true) ||
               goes_on_after(phrase_.qualifiers, false, false) || goes_on_after(filler_words, false, false) ||
               goes_on_after(short_filler_words, false, false) || goes_on_after_unit(state);
    }

    /// A word may be part of one of the header's words, or be made of several whole ones.
    [[nodiscard]] bool has_at(std::size_t at, std::string_view word, bool must_be_whole) const {
        if (!key_.substr(at).starts_with(word)) {
            return false;
        }
        const std::vector<bool>& is_break = heading_.is_break_;
        for (std::size_t inner = at + 1; inner < at + word.size(); ++inner) {
            must_be_whole = must_be_whole || is_break[inner];
        }
        return !must_be_whole || (is_break[at] && is_break[at + word.size()]);
    }

    /// A unit ends where a word does. One of a single letter also starts so, or "periods" would be in
    /// seconds.
    bool goes_on_after_unit(State state) {
        if (state.has_unit || !quantity_) {
            return false;
        }
        for (std::size_t length = std::min(longest_unit, key_.size() - state.at); length > 0; --length) {
            if (!heading_.is_break_[state.at + length] || (length == 1 && !heading_.is_break_[state.at])) {
                continue;
            }
            const auto found =
                find_unit(std::string_view(heading_.spelt_).substr(state.at, length), *quantity_);
            if (found && goes_on({state.at + length, state.has_word, state.has_with, true})) {
                unit_ = *found;
                return true;
            }
        }
        return false;
    }

    const Heading& heading_;
    std::string_view key_;
    const Phrase& phrase_;
    std::optional<Quantity> quantity_;
    std::set<std::tuple<std::size_t, bool, bool, bool>> tried_;
    std::string_view unit_;
};

Heading::Heading(std::string_view text) : is_break_{true} {
    std::optional<std::size_t> bracket;
    for (text = text.size() > longest_heading ? "" : text; !text.empty();) {
        if (!bracket && (text[0] == '(' || text[0] == '[' || text.starts_with("\uff08"))) {
            bracket = spelt_.size();
        }
        const auto first = static_cast<unsigned char>(text[0]);
        const bool is_plain = std::isalnum(first) != 0;
        std::string_view sign = text.substr(0, 1);
        std::string_view letters = is_plain || first >= 0x80 ? sign : "";
        for (std::size_t i = 0; !is_plain && i < plain_spellings.size(); ++i) {
            if (text.starts_with(plain_spellings[i].first)) {
                std::tie(sign, letters) = plain_spellings[i];
                break;
            }
        }
        const bool starts_hump = std::isupper(first) != 0 && !spelt_.empty() &&
                                 std::islower(static_cast<unsigned char>(spelt_.back())) != 0;
        if (letters.empty() || starts_hump) {
            is_break_.back() = true;
        }
        spelt_ += letters;
        is_break_.resize(spelt_.size() + 1);
        text.remove_prefix(sign.size());
    }
    is_break_.back() = true;
    key_ = lower_case(spelt_);
    before_bracket_ = bracket.value_or(key_.size());
}

std::optional<Heading::Reading> Heading::read_as(const Term& term, std::size_t length) const {
    std::string name(term.column);
    std::erase(name, '_');
    if (key_.starts_with(name) && name.size() <= length) {
        const Phrase own{.words = name};
        if (const auto unit = Parse(*this, length, own, term.quantity).unit()) {
            return Reading{Match::name_with_unit, *unit};
        }
    }
    for (const Phrase& phrase : term.phrases) {
        if (const auto unit = Parse(*this, length, phrase, term.quantity).unit()) {
            return Reading{phrase.match, *unit, phrase.needs_unit};
        }
    }
    return std::nullopt;
}

std::optional<Heading::Reading> Heading::read_as(const Term& term) const {
    if (const std::optional<Reading> whole = read_as(term, key_.size())) {
        return whole;
    }
    // What stands in brackets may change what a number means, so it is passed over only for text.
    return !term.quantity && has_unknown_remark(term) ? std::optional(Reading{Match::with_remark})
                                                      : std::nullopt;
}

bool Heading::has_unknown_remark(const Term& term) const {
    return before_bracket_ < key_.size() && read_as(term, before_bracket_);
}

std::optional<std::string_view> Heading::as_unit(Quantity quantity) const {
    const Phrase no_words;
    return Parse(*this, key_.size(), no_words, quantity).unit();
}

bool Heading::mentions(std::string_view words) const {
    return any_word(words, [&](std::string_view word) {
        for (std::size_t at = key_.find(word); at != std::string::npos; at = key_.find(word, at + 1)) {
            if (is_break_[at]) {
                return true;
            }
        }
        return false;
    });
}

}  // namespace nowait
