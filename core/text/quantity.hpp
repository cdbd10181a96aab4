#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace nowait {

/// What a number measures, which decides the units that it may carry and the unit of the result.
enum class Quantity {
    count,    ///< No unit.
    time,     ///< Nanoseconds.
    seconds,  ///< Nanoseconds too, but a bare number is in seconds.
    size,     ///< Bytes.
    rate,     ///< Bits per second; a bare number is in bits per nanosecond.
    share,    ///< Millionths; "0.95" and "95%" are the same.
    period,   ///< A time, which may also be given as a frequency.
    slots,    ///< The time of the slot model.
};

/// Stands for the separator of a workbook's cells, where a point is always a decimal mark.
inline constexpr char no_separator = '\0';

/// Reads a number such as "8", "8.0", "2E+06", "1,000,000" or "2.5 ms" exactly. `separator` is that of the
/// table it comes from: unless it is a comma, a comma may be a decimal mark. A number without a unit is in
/// `bare_unit`, if there is one. Throws InputError with the bare cause if the text is ambiguous, not whole in
/// the result's unit, or outside [low, high].
[[nodiscard]] std::int64_t parse_quantity(std::string_view text, Quantity quantity, std::int64_t low,
                                          std::int64_t high, char separator = ',',
                                          std::string_view bare_unit = {});

/// The usual spelling of a header's unit, as "Mbit/s" for "MBPS", if it is one of this quantity.
[[nodiscard]] std::optional<std::string_view> find_unit(std::string_view spelt, Quantity quantity);

/// What a number without any unit is in, as "ns". Empty for a count and a share.
[[nodiscard]] std::string_view default_unit(Quantity quantity);

/// Does the text end in a digit or a decimal mark, and so carry no unit?
[[nodiscard]] inline bool is_bare_number(std::string_view text) {
    return !text.empty() && ((text.back() >= '0' && text.back() <= '9') || text.back() == '.');
}

}  // namespace nowait
