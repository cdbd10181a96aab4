// Schedules: stream,frame,time and, where the topology has a cycle, route.
#pragma once

#include "core/formats/stated_schedule.hpp"
#include "core/text/output_file.hpp"

namespace nowait {

[[nodiscard]] StatedSchedule read_schedule(const TextFile& file, const Instance& instance);

void write_schedule(OutputFile& out, const Instance& instance, const Schedule& schedule);

}  // namespace nowait
