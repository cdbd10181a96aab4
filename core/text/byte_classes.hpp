#pragma once

#include <cstdint>
#include <optional>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace nowait {

/// What the next 64 bytes of a table are, with a bit for each.
struct ByteClasses {
    static constexpr int bytes = 64;

    std::uint64_t separators = 0;
    /// Quotes, white space, line ends and all beyond ASCII, unless they are the separator.
    std::uint64_t special = 0;
};

/// Nothing on a processor for which this is not written. All 64 bytes must be readable.
[[nodiscard]] inline std::optional<ByteClasses> classify_bytes([[maybe_unused]] const char* at,
                                                               [[maybe_unused]] char separator) {
#if defined(__SSE2__)
    ByteClasses classes;
    for (int part = 0; part < ByteClasses::bytes; part += 16) {
        const __m128i text = _mm_loadu_si128(reinterpret_cast<const __m128i*>(at + part));
        const auto bits = [&](__m128i matches) {
            return static_cast<std::uint64_t>(_mm_movemask_epi8(matches)) << part;
        };
        classes.separators |= bits(_mm_cmpeq_epi8(text, _mm_set1_epi8(separator)));
        // The comparison is signed, so bytes beyond ASCII count as low.
        classes.special |= bits(
            _mm_or_si128(_mm_cmplt_epi8(text, _mm_set1_epi8('!')), _mm_cmpeq_epi8(text, _mm_set1_epi8('"'))));
    }
    classes.special &= ~classes.separators;
    return classes;
#else
    return std::nullopt;
#endif
}

}  // namespace nowait
