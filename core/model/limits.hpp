// The stated limits. docs/formats.md lists them for users.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/model/ticks.hpp"

namespace nowait::limits {

inline constexpr std::int64_t streams = 16'000'000;
inline constexpr std::int64_t switches = 1'000'000;
inline constexpr std::int64_t links = 8'000'000;
inline constexpr std::int64_t frames = std::int64_t{1} << 28;

/// Links on all distinct routes of a timed instance, counted once per frame size.
inline constexpr std::int64_t route_hops = std::int64_t{1} << 25;

/// Frames on one link in one cycle of its gate control list.
inline constexpr std::int64_t gate_windows = std::int64_t{1} << 24;

/// Steps of the subset sum behind a packing certificate.
inline constexpr std::int64_t packing_steps = std::int64_t{1} << 22;

/// Collisions with kept frames behind a certificate that a stream is blocked.
inline constexpr std::size_t blocking_ranges = std::size_t{1} << 22;

/// The weight of a link in a certificate, the frames in a burst, and the value of --cycles.
inline constexpr std::int64_t link_weight = std::int64_t{1} << 30;
inline constexpr std::int64_t burst = 65'536;
inline constexpr std::int64_t cycles = 1000;

/// The copies of a redundant stream.
inline constexpr std::int64_t copies = 16;

/// What one stream counts under the objective `streams`.
inline constexpr std::int64_t stream_weight = 1'000'000'000;

/// These two leave room to add a handful of times without overflow.
inline constexpr Ticks hyperperiod = Ticks{1} << 59;
inline constexpr Ticks time = Ticks{1} << 61;

/// One wire time or delay, about 68 s, so that their sum over any route is far below `hyperperiod`.
inline constexpr Ticks delay = Ticks{1} << 36;
inline constexpr std::int64_t frame_bytes = std::int64_t{1} << 30;
inline constexpr std::int64_t bits_per_second = 1'000'000'000'000'000;

inline constexpr std::size_t name_bytes = 4096;
inline constexpr std::size_t cell_bytes = std::size_t{1} << 22;
inline constexpr std::size_t columns = 16'384;
inline constexpr std::size_t file_bytes = std::size_t{1} << 33;
inline constexpr std::size_t json_depth = 64;

}  // namespace nowait::limits
