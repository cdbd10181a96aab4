// The one table of rules, from which options, suites, records, the library and Python take theirs.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "core/model/rules.hpp"
#include "core/text/json.hpp"
#include "core/text/quantity.hpp"

namespace nowait {

/// How users spell one field of `Rules`. Its value is a number: 0 or 1 for a flag, and an index for a choice.
struct Rule {
    struct Field {
        std::int64_t (*get)(const Rules&);
        void (*set)(Rules&, std::int64_t);
    };

    /// As an option and in a suite, such as "within-period".
    std::string_view name;
    Field field;
    /// What help calls its value. Empty for a flag.
    std::string_view value_name;
    std::string_view help;
    Quantity quantity = Quantity::count;
    std::int64_t low = 0;
    std::int64_t high = 1;
    /// The words that it takes in place of a number, if any.
    std::span<const std::string_view> choices = {};

    [[nodiscard]] bool is_flag() const { return value_name.empty(); }
    /// Its name in JSON, the library and Python, such as "within_period".
    [[nodiscard]] std::string member() const;
    /// Does it differ from its default?
    [[nodiscard]] bool is_set(const Rules& rules) const { return field.get(rules) != field.get(Rules()); }

    /// A boolean, a number or a word.
    [[nodiscard]] Json json(const Rules& rules) const;
    /// What `parse` reads back: "true", "false", a number or a word.
    [[nodiscard]] std::string text(const Rules& rules) const;
    /// Takes numbers with units too, and no text for a flag that is on. Throws InputError with the bare
    /// cause.
    void parse(std::string_view text, Rules& rules) const;
};

[[nodiscard]] std::span<const Rule> rule_table();

/// The rule with that `name` or `member`. Throws InputError, with a suggestion, if there is none.
[[nodiscard]] const Rule& find_rule(std::string_view name);

/// Applies a word of a suite, such as "strict" or "tick=1us". Throws InputError with the bare cause.
void parse_rule_word(std::string_view word, Rules& rules);

/// The rules that are set, as options that each follow a space: " --strict --tick 100".
[[nodiscard]] std::string rule_options(const Rules& rules);

/// An object with a member for every rule.
[[nodiscard]] Json rules_json(const Rules& rules);
/// A rule that the object lacks has its default, and other members are passed over. Throws InputError.
[[nodiscard]] Rules read_rules(const JsonView& object);

/// `own`, overruled by each rule that is set in `given`.
[[nodiscard]] Rules overruled(Rules own, const Rules& given);

}  // namespace nowait
