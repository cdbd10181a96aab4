#pragma once

#include <cstdio>

#include "cli/arguments.hpp"
#include "core/formats/instance_file.hpp"
#include "core/formats/stated_schedule.hpp"

// What the commands that read an instance have in common.

namespace nowait::cli {

/// --network, --strict and the rules of the timed model.
[[nodiscard]] Options instance_options();
[[nodiscard]] Rules rules_from(const Arguments& arguments);
/// The instance that the first operand names.
[[nodiscard]] Instance instance_from(const Arguments& arguments);

[[nodiscard]] Option routes_option();
/// Reads and verifies the schedule in `file`, which the second operand names.
[[nodiscard]] StatedSchedule schedule_from(const Arguments& arguments, const Instance& instance,
                                           const TextFile& file);
/// The first few, a line each.
void print_faults(std::FILE* out, const std::vector<Fault>& faults);

[[nodiscard]] Option output_option(std::string help);
[[nodiscard]] Option json_option();

/// Throws InputError if the command would write to a file that it reads.
void protect_inputs(const Arguments& arguments, const std::string& output);

/// Where words go: standard output, unless the file `output` goes there.
[[nodiscard]] std::FILE* messages_beside(const std::string& output);

}  // namespace nowait::cli
