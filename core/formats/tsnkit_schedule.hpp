// Schedules as TSNKit's schedulers write them and its simulator reads them.
#pragma once

#include "core/formats/deployment.hpp"
#include "core/formats/stated_schedule.hpp"

namespace nowait {

/// The GCL, OFFSET, ROUTE, QUEUE and DELAY files. The simulator needs numbers for names, so an instance
/// with other names also gets a numbered copy and its key. Throws InputError, with the remedy, for a
/// network or schedule that the simulator cannot express.
[[nodiscard]] std::vector<Document> tsnkit_documents(const Deployment& deployment);

/// Is this an OFFSET file, and not a schedule of ours?
[[nodiscard]] bool is_tsnkit_offsets(const TextFile& file);

/// Offsets count from the start of their frame's period. A stream that `routes` lacks keeps its default
/// route.
[[nodiscard]] StatedSchedule read_tsnkit_schedule(const TextFile& offsets,
                                                  const std::optional<TextFile>& routes,
                                                  const Instance& instance);

}  // namespace nowait
