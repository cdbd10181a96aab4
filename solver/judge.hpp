#pragma once

#include <optional>

#include "core/formats/stated_schedule.hpp"
#include "core/text/text_file.hpp"

namespace nowait {

/// Reads a schedule of ours or TSNKit's OFFSET file, with its ROUTE file if there is one, and verifies it.
/// The result's faults are those of the rows and those that the verifier found.
[[nodiscard]] StatedSchedule judge_schedule(const Instance& instance, const TextFile& file,
                                            const std::optional<TextFile>& routes = std::nullopt);

}  // namespace nowait
