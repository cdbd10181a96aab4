#include "core/formats/rule_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/model/names.hpp"
#include "core/text/suggestion.hpp"

namespace nowait {
namespace {

template <auto Member>
constexpr Rule::Field rule_field{[](const Rules& rules) { return static_cast<std::int64_t>(rules.*Member); },
                                 [](Rules& rules, std::int64_t value) {
                                     rules.*Member =
                                         static_cast<std::decay_t<decltype(rules.*Member)>>(value);
                                 }};

// Labels of runs list the rules in this order, so a new row goes last.
constexpr std::array rule_rows{
    Rule{"strict", rule_field<&Rules::strict>, "", "Allow no jitter."},
    Rule{"within-period", rule_field<&Rules::within_period>, "",
         "Timed: every frame leaves and arrives within its own period."},
    Rule{"tick", rule_field<&Rules::tick>, "NS", "Timed: every injection time is a multiple of this.",
         Quantity::time, 1, limits::delay},
    Rule{"guard", rule_field<&Rules::guard>, "NS", "Timed: every frame holds each link for this much longer.",
         Quantity::time, 0, limits::delay},
    Rule{"overhead", rule_field<&Rules::overhead>, "BYTES",
         "Timed: add this to every size, such as 20 for preamble and gap.", Quantity::size, 0,
         limits::frame_bytes},
    Rule{"ethernet", rule_field<&Rules::ethernet>, "",
         "Timed: frames have a preamble of 8 B, a gap of 12 B, and at least 64 B."},
    Rule{"cycles", rule_field<&Rules::cycles>, "N",
         "Timed: look for schedules that repeat within N times the least common multiple of the periods and "
         "the tick. Default: 1.",
         Quantity::count, 1, limits::cycles},
    Rule{
        .name = "routing",
        .field = rule_field<&Rules::routing>,
        .value_name = "HOW",
        .help = "search (default) lets a stream without a given route take any; shortest fixes its shortest.",
        .choices = routing_names},
    Rule{"clock-error", rule_field<&Rules::clock_error>, "NS",
         "Timed: any two clocks may differ by this much, so frames stay this far apart, beyond any guard.",
         Quantity::time, 0, limits::delay},
};

constexpr std::array<std::string_view, 2> flag_words{"false", "true"};

/// The words for the rule's values. None if it takes numbers.
std::span<const std::string_view> words_of(const Rule& rule) {
    if (rule.is_flag()) {
        return flag_words;
    }
    return rule.choices;
}

}  // namespace

std::string Rule::member() const {
    std::string spelt(name);
    std::ranges::replace(spelt, '-', '_');
    return spelt;
}

Json Rule::json(const Rules& rules) const {
    if (is_flag()) {
        return field.get(rules) != 0;
    }
    return choices.empty() ? Json(field.get(rules)) : Json(text(rules));
}

std::string Rule::text(const Rules& rules) const {
    const std::span<const std::string_view> words = words_of(*this);
    return words.empty() ? std::to_string(field.get(rules)) : std::string(words[field.get(rules)]);
}

void Rule::parse(std::string_view text, Rules& rules) const {
    const std::span<const std::string_view> words = words_of(*this);
    if (words.empty()) {
        field.set(rules, parse_quantity(text, quantity, low, high));
        return;
    }
    const auto word = std::ranges::find(words, is_flag() && text.empty() ? "true" : text);
    if (word == words.end()) {
        throw InputError(unknown_choice("value", text, words));
    }
    field.set(rules, word - words.begin());
}

std::span<const Rule> rule_table() {
    return rule_rows;
}

const Rule& find_rule(std::string_view name) {
    std::vector<std::string_view> names;
    for (const Rule& rule : rule_rows) {
        if (name == rule.name || name == rule.member()) {
            return rule;
        }
        names.push_back(rule.name);
    }
    throw InputError(unknown_choice("rule", name, names));
}

void parse_rule_word(std::string_view word, Rules& rules) {
    const std::size_t sign = word.find('=');
    const Rule& rule = find_rule(word.substr(0, sign));
    const std::string_view value = sign == std::string_view::npos ? "" : word.substr(sign + 1);
    if (value.empty() && !rule.is_flag()) {
        throw InputError(
            fmt::format("the rule {0} needs a value, as in {0}={1}", rule.name, rule.value_name));
    }
    try {
        rule.parse(value, rules);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", rule.name, error.what()));
    }
}

std::string rule_options(const Rules& rules) {
    std::string options;
    for (const Rule& rule : rule_rows) {
        if (rule.is_set(rules)) {
            options += fmt::format(" --{}{}", rule.name, rule.is_flag() ? "" : " " + rule.text(rules));
        }
    }
    return options;
}

Json rules_json(const Rules& rules) {
    Json object = Json::Object{};
    for (const Rule& rule : rule_rows) {
        object.add(rule.member(), rule.json(rules));
    }
    return object;
}

Rules read_rules(const JsonView& object) {
    Rules rules;
    for (const Rule& rule : rule_rows) {
        const std::optional<JsonView> value = object.find(rule.member());
        if (!value) {
            continue;
        }
        if (rule.is_flag()) {
            rule.field.set(rules, value->boolean() ? 1 : 0);
        } else if (rule.choices.empty()) {
            rule.field.set(rules, value->integer(rule.low, rule.high));
        } else if (std::ranges::find(rule.choices, value->text()) == rule.choices.end()) {
            value->fail(unknown_choice("value", value->text(), rule.choices));
        } else {
            rule.parse(value->text(), rules);
        }
    }
    return rules;
}

Rules overruled(Rules own, const Rules& given) {
    for (const Rule& rule : rule_rows) {
        if (rule.is_set(given)) {
            rule.field.set(own, rule.field.get(given));
        }
    }
    return own;
}

}  // namespace nowait
