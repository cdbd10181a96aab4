// Enters instances and answers in run records. Nothing here starts a process or touches a file.
#pragma once

#include "core/model/instance.hpp"
#include "core/model/outcome.hpp"
#include "experiments/runner/record.hpp"

namespace nowait {

/// A record with what the instance itself determines: hash, sizes, load and rules.
[[nodiscard]] Record describe_instance(const Instance& instance);

/// Enters the measures of a schedule that has passed the verifier.
void note_schedule(const Instance& usual, const Schedule& schedule, Record& record);

/// Verifies the outcome, and enters it in the record.
void note_outcome(const Instance& usual, const Outcome& outcome, Record& record);

/// Runs the built-in method that the record names, in this process. A short run is repeated. The fastest
/// time counts, and the median's distance from it is the noise.
[[nodiscard]] Record solve_and_judge(const Instance& instance, Record record);

}  // namespace nowait
