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
    std::string_view name;
    /// Its spellings, each between spaces, in lower case and without a slash.
    std::string_view spellings;
    /// A number is multiplied by this; but under `Quantity::period` this is divided by the number.
    std::int64_t factor;
    std::int64_t divisor = 1;
};

constexpr std::array units{
    Unit{Quantity::time, "ns", " ns nsec nsecs nanosec nanosecond nanoseconds nanos nanosekunden ", 1},
    Unit{Quantity::time, "us",
         " us \u00b5s \u03bcs usec \u00b5sec \u03bcsec usecs microsec microsecond microseconds micros "
         "mikrosekunden ",
         1'000},
    Unit{Quantity::time, "ms", " ms msec msecs millisec millisecond milliseconds millis millisekunden ",
         1'000'000},
    Unit{Quantity::time, "s", " s sec secs second seconds sek sekunden ", 1'000'000'000},
    Unit{Quantity::period, "Hz", " hz hertz ", 1'000'000'000},
    Unit{Quantity::period, "kHz", " khz ", 1'000'000},
    Unit{Quantity::slots, "slots", " slot slots ", 1},
    Unit{Quantity::size, "B", " b byte bytes octet octets ", 1},
    Unit{Quantity::size, "bits", " bit bits ", 1, 8},
    Unit{Quantity::size, "KiB", " kib ", 1 << 10},
    Unit{Quantity::size, "MiB", " mib ", 1 << 20},
    Unit{Quantity::size, "GiB", " gib ", 1 << 30},
    Unit{Quantity::rate, "bit/s", " bits bitss bitsec bitssec bitspersecond bs bps ", 1},
    Unit{Quantity::rate, "kbit/s", " kbit kbits kbitss kbitsec kbitps kbs kbps ", 1'000},
    Unit{Quantity::rate, "Mbit/s",
         " mbit mbits mbitss mbitsec mbitssec mbitps mbitpers mb mbs mbsec mbps megabit megabits "
         "megabitspersecond ",
         1'000'000},
    Unit{Quantity::rate, "Gbit/s",
         " gbit gbits gbitss gbitsec gbitssec gbitps gbitpers gb gbs gbsec gbps gbe gigabit gigabits "
         "gigabitspersecond bitns bitsns ",
         1'000'000'000},
    Unit{Quantity::share, "%", " % ", 10'000},
};

/// Case matters in one place: Mb/s is not MB/s, which is in bytes.
bool is_in_bytes(std::string_view rate_unit) {
    const std::size_t at = rate_unit.find('B');
    const std::string_view rest = rate_unit.substr(std::min(at, rate_unit.size()));
    return at != std::string_view::npos && rest != "BPS" && rest != "BE" &&
           !lower_case(rest).starts_with("bit");
}

/// Null if the quantity has no such unit.
const Unit* unit_spelt(std::string_view spelt, Quantity quantity) {
    if (spelt.find(' ') != std::string_view::npos || (quantity == Quantity::rate && is_in_bytes(spelt))) {
        return nullptr;
    }
    std::string word = ' ' + lower_case(spelt) + ' ';
    if (quantity == Quantity::rate) {
        std::erase(word, '/');
    }
    const bool is_time = quantity == Quantity::seconds || quantity == Quantity::period;
    for (const Unit& unit : units) {
        if ((unit.quantity == quantity || (is_time && unit.quantity == Quantity::time)) &&
            unit.spellings.find(word) != std::string_view::npos) {
            return &unit;
        }
    }
    return nullptr;
}

struct Measure {
    std::int64_t bare_factor;
    std::string_view base;
    std::string_view advice;
};

Measure measure_of(Quantity quantity) {
    switch (quantity) {
        case Quantity::time:
        case Quantity::period:
            return {1, " ns", "use ns, us, ms or s"};
        case Quantity::seconds:
            return {1'000'000'000, " ns", "use ms or s"};
        case Quantity::size:
            return {1, " B", "use B, bits, KiB, MiB or GiB"};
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
    if (separator == ',' || separator == no_separator) {
        return numeral.mark == ',';
    }
    return separator != ';' || numeral.mark == '.' || numeral.fraction == "000";
}

/// "1,000,000", "1.000,5" or "1 000" without the marks between its thousands, and with a point for a decimal
/// mark. Nothing if it has no such marks, or only one that may as well be a decimal mark.
std::optional<std::string> without_grouping(std::string_view text) {
    constexpr auto marks =
        std::to_array<std::string_view>({",", ".", " ", "'", "_", "\u00a0", "\u202f", "\u2009", "\u2019"});
    std::string digits(take_digits(text));
    const auto* const mark = std::ranges::find_if(marks, [&](auto one) { return text.starts_with(one); });
    if (digits.empty() || digits.size() > 3 || digits[0] == '0' || mark == marks.end()) {
        return std::nullopt;
    }
    int groups = 0;
    for (; text.starts_with(*mark); ++groups) {
        std::string_view rest = text.substr(mark->size());
        const std::string_view group = take_digits(rest);
        if (group.size() != 3) {
            break;
        }
        digits += group;
        text = rest;
    }
    const bool has_fraction = !text.starts_with(*mark) && take_one_of(text, ".,") != '\0';
    if (groups == 0 || (groups == 1 && !has_fraction && (*mark == "," || *mark == "."))) {
        return std::nullopt;
    }
    return digits.append(has_fraction ? "." : "").append(text);
}

/// Cable lists give a rate by the name of its kind of Ethernet: "100BASE-TX", "1000Base-T1", "100M", "2.5G".
const Unit* unit_of_ethernet_name(std::string_view text, std::string_view unit) {
    const std::string word = lower_case(unit);
    const bool is_attached = is_bare_number(text.substr(0, text.size() - unit.size()));
    if (word.starts_with("base") || (unit == "M" && is_attached)) {
        return unit_spelt("Mbit/s", Quantity::rate);
    }
    return word.starts_with("gbase") || (unit == "G" && is_attached) ? unit_spelt("Gbit/s", Quantity::rate)
                                                                     : nullptr;
}

/// `own` is the end of `text` behind the number.
Unit unit_of(std::string_view text, std::string_view own, std::string_view bare_unit, Quantity quantity) {
    const std::string_view spelt = own.empty() ? bare_unit : own;
    if (spelt.empty()) {
        return {.quantity = Quantity::count, .factor = measure_of(quantity).bare_factor};
    }
    // A small b may be a bit or a byte.
    const Unit* unit = own == "b" ? nullptr : unit_spelt(spelt, quantity);
    if (unit == nullptr && quantity == Quantity::rate && !own.empty()) {
        unit = unit_of_ethernet_name(text, own);
    }
    if (unit != nullptr) {
        return *unit;
    }
    if (std::ranges::any_of(own, is_digit)) {
        throw InputError(fmt::format("{} is not a number", quote(text)));
    }
    throw InputError(fmt::format("{} has the ambiguous or unknown unit {}; {}", quote(text), quote(spelt),
                                 measure_of(quantity).advice));
}

/// The magnitude in the result's unit, or nothing if that is not whole. Growth stops at a value that is out
/// of every range, yet far from overflow.
std::optional<Wide> magnitude(const Numeral& numeral, const Unit& unit) {
    constexpr Wide too_large = Wide{1} << 90;
    std::string digits = fmt::format("{}{}", numeral.whole, numeral.fraction);
    std::int64_t exponent = numeral.exponent - static_cast<std::int64_t>(numeral.fraction.size());
    for (; !digits.empty() && digits.back() == '0'; digits.pop_back()) {
        ++exponent;
    }
    Wide value = 0;
    for (const char digit : digits) {
        value = std::min(value * 10 + (digit - '0'), too_large);
    }
    if (value == too_large && exponent < 0) {
        return std::nullopt;
    }
    const bool is_frequency = unit.quantity == Quantity::period;
    const Wide divisor = is_frequency ? value : unit.divisor;
    value = is_frequency ? unit.factor : value * unit.factor;
    exponent = is_frequency ? -exponent : exponent;
    for (; exponent > 0 && value != 0 && value < too_large; --exponent) {
        value *= 10;
    }
    for (; exponent < 0 && value != 0; ++exponent) {
        if (value % 10 != 0) {
            return std::nullopt;
        }
        value /= 10;
    }
    if (divisor == 0 || value % divisor != 0 || (is_frequency && value >= too_large)) {
        return std::nullopt;
    }
    return value / divisor;
}

}  // namespace

std::optional<std::string_view> find_unit(std::string_view spelt, Quantity quantity) {
    const Unit* unit = unit_spelt(spelt, quantity);
    return unit == nullptr ? std::nullopt : std::optional(unit->name);
}

std::string_view default_unit(Quantity quantity) {
    switch (quantity) {
        case Quantity::time:
        case Quantity::period:
            return "ns";
        case Quantity::seconds:
            return "s";
        case Quantity::size:
            return "B";
        case Quantity::rate:
            return "Gbit/s";
        case Quantity::slots:
            return "slots";
        default:
            return "";
    }
}

std::int64_t parse_quantity(std::string_view text, Quantity quantity, std::int64_t low, std::int64_t high,
                            char separator, std::string_view bare_unit) {
    const std::optional<std::string> ungrouped = without_grouping(trim(text));
    const Numeral numeral = split_numeral(ungrouped ? *ungrouped : text);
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
    const std::optional<Wide> size =
        magnitude(numeral, unit_of(trim(text), numeral.unit, bare_unit, quantity));
    if (!size) {
        throw InputError(fmt::format("{} is not a whole number{}{}", quote(text),
                                     measure.base.empty() ? "" : " of", measure.base));
    }
    const Wide value = numeral.negative ? -*size : *size;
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
