#include "core/text/quantity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string>

#include "core/model/error.hpp"
#include "core/model/names.hpp"
#include "core/model/ticks.hpp"
#include "core/text/text_file.hpp"

namespace nowait {
namespace {

struct Unit {
    Quantity quantity;
    /// Its spellings, each between spaces. Case matters: Mb/s is not MB/s.
    std::string_view spellings;
    std::int64_t factor;
};

constexpr std::array units{
    Unit{Quantity::time, " ns nsec ", 1},
    Unit{Quantity::time, " us \u00b5s \u03bcs usec ", 1'000},
    Unit{Quantity::time, " ms msec ", 1'000'000},
    Unit{Quantity::time, " s sec ", 1'000'000'000},
    Unit{Quantity::size, " B byte bytes Byte Bytes octets ", 1},
    Unit{Quantity::size, " KiB ", 1 << 10},
    Unit{Quantity::size, " MiB ", 1 << 20},
    Unit{Quantity::size, " GiB ", 1 << 30},
    Unit{Quantity::rate, " bit/s b/s bps ", 1},
    Unit{Quantity::rate, " kbit/s Kbit/s kBit/s kb/s kbps Kbps ", 1'000},
    Unit{Quantity::rate, " Mbit/s MBit/s mbit/s Mb/s Mbps mbps ", 1'000'000},
    Unit{Quantity::rate, " Gbit/s GBit/s gbit/s Gb/s Gbps gbps bit/ns ", 1'000'000'000},
    Unit{Quantity::share, " % ", 10'000},
};

struct Measure {
    std::int64_t bare_factor;
    std::string_view base;
    std::string_view advice;
};

Measure measure_of(Quantity quantity) {
    switch (quantity) {
        case Quantity::time:
            return {1, " ns", "use ns, us, ms or s"};
        case Quantity::seconds:
            return {1'000'000'000, " ns", "use ms or s"};
        case Quantity::size:
            return {1, " B", "use B, KiB, MiB or GiB"};
        case Quantity::rate:
            return {1'000'000'000, " bit/s", "use bit/s, kbit/s, Mbit/s or Gbit/s"};
        case Quantity::share:
            return {1'000'000, " millionths", "write 0.95 or 95%"};
        default:
            return {1, "", "write a plain whole number"};
    }
}

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

std::string_view take_digits(std::string_view& text) {
    const std::string_view digits = text.substr(0, std::ranges::find_if_not(text, is_digit) - text.begin());
    text.remove_prefix(digits.size());
    return digits;
}

/// Removes one of `choices` from the front and returns it; else 0.
char take_one_of(std::string_view& text, std::string_view choices) {
    const char first = text.empty() || choices.find(text[0]) == std::string_view::npos ? '\0' : text[0];
    text.remove_prefix(first == '\0' ? 0 : 1);
    return first;
}

/// The parts of sign, whole, mark, fraction, exponent, unit.
struct Numeral {
    bool negative = false;
    std::string_view whole;
    char mark = '\0';
    std::string_view fraction;
    std::int64_t exponent = 0;
    std::string_view unit;
};

Numeral split_numeral(std::string_view text) {
    Numeral numeral;
    numeral.negative = take_one_of(text, "+-") == '-';
    numeral.whole = take_digits(text);
    numeral.mark = take_one_of(text, ".,");
    numeral.fraction = take_digits(text);
    std::string_view rest = text;
    if (take_one_of(rest, "eE") != '\0') {
        const bool negative = take_one_of(rest, "+-") == '-';
        const std::string_view digits = take_digits(rest);
        for (const char digit : digits) {
            numeral.exponent = std::min<std::int64_t>(numeral.exponent * 10 + (digit - '0'), 1'000'000'000);
        }
        numeral.exponent *= negative ? -1 : 1;
        text = digits.empty() ? text : rest;
    }
    numeral.unit = trim(text);
    return numeral;
}

/// "1,500" is one and a half in one country and fifteen hundred in the next.
bool may_group_thousands(const Numeral& numeral, char separator) {
    if (numeral.whole.empty() || numeral.whole.size() > 3 || numeral.whole[0] == '0' ||
        numeral.fraction.size() != 3 || numeral.exponent != 0) {
        return false;
    }
    if (separator == ',') {
        return numeral.mark == ',';
    }
    return separator != ';' || numeral.mark == '.' || numeral.fraction == "000";
}

std::int64_t factor_of(const Numeral& numeral, std::string_view text, Quantity quantity) {
    if (numeral.unit.empty()) {
        return measure_of(quantity).bare_factor;
    }
    if (std::ranges::any_of(numeral.unit, is_digit)) {
        throw InputError(
            fmt::format("{} is not a number; write it without thousands separators", quote(text)));
    }
    const std::string word = fmt::format(" {} ", numeral.unit);
    for (const Unit& unit : units) {
        if (unit.quantity == (quantity == Quantity::seconds ? Quantity::time : quantity) &&
            numeral.unit.find(' ') == std::string_view::npos &&
            unit.spellings.find(word) != std::string_view::npos) {
            return unit.factor;
        }
    }
    throw InputError(fmt::format("{} has the ambiguous or unknown unit {}; {}", quote(text),
                                 quote(numeral.unit), measure_of(quantity).advice));
}

}  // namespace

std::int64_t parse_quantity(std::string_view text, Quantity quantity, std::int64_t low, std::int64_t high,
                            char separator) {
    const Numeral numeral = split_numeral(text);
    const Measure measure = measure_of(quantity);
    if (numeral.whole.empty() && numeral.fraction.empty()) {
        throw InputError(fmt::format("{} is not a number", quote(text)));
    }
    if (may_group_thousands(numeral, separator) || (numeral.mark == ',' && separator == ',')) {
        throw InputError(
            fmt::format("{} is ambiguous: '{}' may be a decimal mark or a thousands separator; "
                        "write the number without it",
                        quote(text), numeral.mark));
    }
    const std::int64_t factor = factor_of(numeral, text, quantity);

    std::string digits = fmt::format("{}{}", numeral.whole, numeral.fraction);
    std::int64_t exponent = numeral.exponent - static_cast<std::int64_t>(numeral.fraction.size());
    for (; !digits.empty() && digits.back() == '0'; digits.pop_back()) {
        ++exponent;
    }
    // Growth stops at a value that is out of every range, yet far from overflow.
    constexpr Wide too_large = Wide{1} << 90;
    Wide value = 0;
    for (const char digit : digits) {
        value = std::min(value * 10 + (digit - '0'), too_large);
    }
    bool whole = value < too_large || exponent >= 0;
    value *= factor;
    for (; exponent > 0 && value != 0 && value < too_large; --exponent) {
        value *= 10;
    }
    for (; exponent < 0 && value != 0 && whole; ++exponent) {
        whole = value % 10 == 0;
        value /= 10;
    }
    if (!whole) {
        throw InputError(fmt::format("{} is not a whole number{}{}", quote(text),
                                     measure.base.empty() ? "" : " of", measure.base));
    }
    value = numeral.negative ? -value : value;
    if (value < low) {
        throw InputError(
            fmt::format("{} is too small: it must be at least {}{}", quote(text), low, measure.base));
    }
    if (value > high) {
        throw InputError(fmt::format("{} exceeds the limit of {}{}", quote(text), high, measure.base));
    }
    return static_cast<std::int64_t>(value);
}

}  // namespace nowait
