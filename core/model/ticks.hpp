// Time, identifiers, and integer arithmetic that is right for negative values too.
#pragma once

#include <cstdint>
#include <limits>
#include <numeric>

namespace nowait {

/// Slots in the slot model, nanoseconds in the timed model.
using Ticks = std::int64_t;

/// Holds any product of two times.
__extension__ using Wide = __int128;

using StreamId = std::uint32_t;
using LinkId = std::uint32_t;
using NodeId = std::uint32_t;

/// The value of a deadline or jitter bound that was not set.
inline constexpr Ticks unbounded = std::numeric_limits<Ticks>::max();

/// The half-open interval [begin, end).
struct Range {
    Ticks begin = 0;
    Ticks end = 0;

    [[nodiscard]] constexpr Ticks length() const { return end - begin; }
    friend constexpr bool operator==(const Range&, const Range&) = default;
};

/// The remainder in [0, modulus). Needs modulus > 0, as do the three functions below.
[[nodiscard]] constexpr Ticks floor_mod(Ticks value, Ticks modulus) {
    const Ticks rest = value % modulus;
    return rest < 0 ? rest + modulus : rest;
}

[[nodiscard]] constexpr Ticks floor_div(Ticks value, Ticks divisor) {
    return value / divisor - (value % divisor < 0 ? 1 : 0);
}

[[nodiscard]] constexpr Ticks ceil_div(Ticks value, Ticks divisor) {
    return -floor_div(-value, divisor);
}

[[nodiscard]] constexpr Ticks round_up(Ticks value, Ticks step) {
    return step == 1 ? value : ceil_div(value, step) * step;
}

/// A non-negative `value`, or `unbounded` where it does not fit 64 bits.
[[nodiscard]] constexpr Ticks saturate(Wide value) {
    return value > unbounded ? unbounded : static_cast<Ticks>(value);
}

/// Of two positive times.
[[nodiscard]] constexpr Ticks saturated_lcm(Ticks a, Ticks b) {
    return a % b == 0 ? a : saturate(Wide{a / std::gcd(a, b)} * b);
}

/// As much of `window` as lies within one period of its beginning.
[[nodiscard]] constexpr Range first_period_of(Range window, Ticks period) {
    return {window.begin, window.length() < period ? window.end : window.begin + period};
}

}  // namespace nowait
