#pragma once

#include <cstdio>

#include "cli/arguments.hpp"
#include "core/formats/instance_file.hpp"
#include "core/formats/stated_schedule.hpp"

// What the commands that read an instance have in common.

namespace nowait::cli {

/// --network, --strict, the rules of the timed model and --charset.
[[nodiscard]] Options instance_options();
/// `Arguments` puts it into force, for every file that the command and its child processes read.
[[nodiscard]] Option charset_option();
[[nodiscard]] Rules rules_from(const Arguments& arguments);
[[nodiscard]] Option keep_option();
/// The problem that the first operand names, with any kept streams, on its usual routes. Prints its warnings.
[[nodiscard]] Instance instance_from(const Arguments& arguments);

[[nodiscard]] Option routes_option();
/// Reads and verifies the schedule in `file`, which the second operand names.
[[nodiscard]] StatedSchedule schedule_from(const Arguments& arguments, const Problem& problem,
                                           const TextFile& file);
/// Warns if a stream is rerouted through what may be an end station.
void warn_of_routes(const Arguments& arguments, const Problem& problem, const Schedule& schedule);
/// The first few, a line each.
void print_faults(std::FILE* out, const std::vector<Fault>& faults);

[[nodiscard]] Option output_option(std::string help);
[[nodiscard]] Option json_option();

/// Throws InputError if the command would write to a file that it reads.
void protect_inputs(const Arguments& arguments, const std::string& output);

/// Where words go: standard output, unless the file `output` goes there.
[[nodiscard]] std::FILE* messages_beside(const std::string& output);

}  // namespace nowait::cli
