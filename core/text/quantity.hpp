#pragma once

#include <cstdint>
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
};

/// Reads a number such as "8", "8.0", "2E+06" or "2.5 ms" exactly. `separator` is that of the table it
/// comes from: with ';' or a tab, a comma is a decimal mark. Throws InputError with the bare cause if the
/// text is ambiguous, not whole in the result's unit, or outside [low, high].
[[nodiscard]] std::int64_t parse_quantity(std::string_view text, Quantity quantity, std::int64_t low,
                                          std::int64_t high, char separator = ',');

}  // namespace nowait
