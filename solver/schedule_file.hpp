// Schedules from files, in any format, read and verified.
#pragma once

#include <optional>

#include "core/formats/stated_schedule.hpp"
#include "core/text/text_file.hpp"

namespace nowait {

/// Reads a schedule of ours or TSNKit's OFFSET file, with its ROUTE file if there is one, and verifies it.
/// The result's faults are those of the rows and those that the verifier found. With `allow_missing`, a
/// stream without rows is no fault.
[[nodiscard]] StatedSchedule judge_schedule(const Problem& problem, const TextFile& file,
                                            const std::optional<TextFile>& routes = std::nullopt,
                                            bool allow_missing = false);

/// The problem in which the streams of that schedule keep their times and routes. Those that the problem
/// lacks are dropped with a warning. Throws InputError if the others are not valid together.
[[nodiscard]] Problem keeping_schedule(const Problem& problem, const TextFile& file,
                                       const std::optional<TextFile>& routes = std::nullopt);

/// The same for a schedule in memory, which `name` stands for in the error.
[[nodiscard]] Problem keeping_schedule(const Problem& problem, Schedule kept, std::string_view name);

}  // namespace nowait
