// Decimal numbers, eight digits at a time in one 64-bit word. Schedules hold hundreds of millions of them.
#pragma once

#include <bit>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <optional>

namespace nowait {

/// The room that `put_number` needs, whatever the number.
inline constexpr std::size_t room_for_a_number = 24;

/// A digit from 0 to 9 per byte, with the leading one in the lowest byte. Needs a value below 10^8.
[[nodiscard]] constexpr std::uint64_t eight_digits(std::uint64_t value) {
    // Each step halves every group of digits. The products stand for divisions by 100 and by 10.
    const std::uint64_t fours = value / 10'000 | (value % 10'000) << 32U;
    const std::uint64_t hundreds = (fours * 10'486 >> 20U) & 0x0000'007f'0000'007fU;
    const std::uint64_t twos = hundreds | (fours - 100 * hundreds) << 16U;
    const std::uint64_t tens = (twos * 103 >> 10U) & 0x000f'000f'000f'000fU;
    return tens | (twos - 10 * tens) << 8U;
}

/// Writes the number and returns its end. It may spoil the bytes behind that, within `room_for_a_number`.
inline char* put_number(char* at, std::int64_t number) {
    constexpr std::int64_t ten_to_the_8 = 100'000'000;
    constexpr std::uint64_t zeros = 0x3030'3030'3030'3030U;
    if (number < 0 || number >= ten_to_the_8 * ten_to_the_8 || std::endian::native != std::endian::little) {
        return std::to_chars(at, at + room_for_a_number, number).ptr;
    }
    const bool is_long = number >= ten_to_the_8;
    const std::uint64_t leading = eight_digits(is_long ? number / ten_to_the_8 : number);
    const int blank_bytes = std::countr_zero(leading | std::uint64_t{1} << 56U) / 8;
    std::uint64_t text = (leading | zeros) >> (8 * blank_bytes);
    std::memcpy(at, &text, sizeof text);
    at += 8 - blank_bytes;
    if (is_long) {
        text = eight_digits(number % ten_to_the_8) | zeros;
        std::memcpy(at, &text, sizeof text);
        at += 8;
    }
    return at;
}

/// The value of 1 to 8 digits, or nothing if one is no digit. Eight bytes from `at` on must be readable.
[[nodiscard]] inline std::optional<std::int64_t> parse_few_digits(const char* at, std::size_t count) {
    constexpr std::uint64_t each_byte = 0x0101'0101'0101'0101U;
    std::uint64_t word = 0;
    std::memcpy(&word, at, sizeof word);
    word = (word ^ (each_byte * '0')) << (64 - 8 * count);
    if ((((word + each_byte * 0x76) | word) & (each_byte * 0x80)) != 0 ||
        std::endian::native != std::endian::little) {
        return std::nullopt;
    }
    word = (word * 10 + (word >> 8U)) & 0x00ff'00ff'00ff'00ffU;
    word = (word * 100 + (word >> 16U)) & 0x0000'ffff'0000'ffffU;
    return static_cast<std::int64_t>((word * 10'000 + (word >> 32U)) & 0xffff'ffffU);
}

/// The same for 1 to 16 digits.
[[nodiscard]] inline std::optional<std::int64_t> parse_digits(const char* at, std::size_t count) {
    if (count <= 8) {
        return parse_few_digits(at, count);
    }
    const std::optional<std::int64_t> high = parse_few_digits(at, count - 8);
    const std::optional<std::int64_t> low = parse_few_digits(at + count - 8, 8);
    return high && low ? std::optional(*high * 100'000'000 + *low) : std::nullopt;
}

}  // namespace nowait
