// Enters instances and answers in run records. Nothing here starts a process or touches a file.
#pragma once

#include <functional>

#include "core/model/instance.hpp"
#include "core/model/outcome.hpp"
#include "experiments/runner/record.hpp"

namespace nowait {

/// A record with what the instance itself determines: hash, sizes, load and rules.
[[nodiscard]] Record describe_instance(const Instance& instance);

/// Does the record's objective give a value to schedules that leave streams out?
[[nodiscard]] bool counts_partial(const Record& record);

/// Enters the value of a verified schedule, which may be such a partial one, if the record has an objective.
void note_value(const Instance& usual, const Schedule& schedule, Record& record);

/// Enters that and the other measures of a whole schedule that has passed the verifier.
void note_schedule(const Instance& usual, const Schedule& schedule, Record& record);

/// Verifies the outcome, and enters it in the record.
void note_outcome(const Instance& usual, const Outcome& outcome, Record& record);

/// Runs the built-in method that the record names, in this process and within `budget` and the record's
/// time limit, if that is not 0. `on_schedule` is shown any schedule, valid or not, once it is in the record.
///
/// A short run is repeated. The fastest time counts, and the median's distance from it is the noise.
[[nodiscard]] Record solve_and_judge(
    const Instance& usual, Record record, const Budget& budget = {},
    const std::function<void(const Schedule&, const Record&)>& on_schedule = {});

}  // namespace nowait
