// Schedules: stream,frame,time and, where the topology has a cycle, route.
#pragma once

#include "core/formats/stated_schedule.hpp"
#include "core/text/output_file.hpp"

namespace nowait {

[[nodiscard]] StatedSchedule read_schedule(const TextFile& file, const Problem& problem,
                                           UnknownStreams unknown = UnknownStreams::are_faults);

void write_schedule(OutputFile& out, const Problem& problem, const Schedule& schedule);

}  // namespace nowait
