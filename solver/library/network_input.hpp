// What callers of the library build in memory, turned into the model.
#pragma once

#include <vector>

#include "solver/library/internals.hpp"

namespace nowait {

/// Checks what a caller built in memory as a reader checks a file. Throws InputError, naming the link or
/// stream.
[[nodiscard]] TimedProblem timed_problem_of(const std::vector<NetworkLink>& links,
                                            const std::vector<NetworkStream>& streams);

/// Throws InputError for lists of the wrong length, times out of range, and routes that are none.
[[nodiscard]] Schedule schedule_of(const ModelProblem& problem, const Times& times,
                                   const std::vector<std::string>& routes);

}  // namespace nowait
