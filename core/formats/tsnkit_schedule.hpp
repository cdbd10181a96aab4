// Schedules as TSNKit's schedulers write them.
#pragma once

#include "core/formats/stated_schedule.hpp"

namespace nowait {

/// Is this an OFFSET file, and not a schedule of ours?
[[nodiscard]] bool is_tsnkit_offsets(const TextFile& file);

/// Offsets count from the start of their frame's period. A stream that `routes` lacks keeps its default
/// route.
[[nodiscard]] StatedSchedule read_tsnkit_schedule(const TextFile& offsets,
                                                  const std::optional<TextFile>& routes,
                                                  const Problem& problem, UnknownStreams unknown);

}  // namespace nowait
