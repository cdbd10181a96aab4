// The checker of schedules. It reads the definition only, and uses no solver's code.
#pragma once

#include <vector>

#include "core/model/fault.hpp"
#include "core/model/instance.hpp"
#include "core/model/schedule.hpp"

namespace nowait {

struct VerifyOptions {
    /// Verification stops at this many faults.
    std::size_t max_faults = max_listed_faults;
    /// Accept streams without rows, as a heuristic's partial result has them.
    bool allow_missing = false;
    /// The same problem compiled, if that is at hand. It spares compiling it again where no route differs.
    const Instance* compiled = nullptr;
    /// 0 means all cores. The faults do not depend on it.
    unsigned threads = 1;
    /// With `allow_missing`, also accept a stream of which only some copies have rows.
    bool allow_lone_copies = false;
};

/// The rules that the schedule breaks; none if it is valid. It is timed on its own routes and
/// replayed over its own cycle. Times must be within `limits::time`. Throws InputError past a limit.
[[nodiscard]] std::vector<Fault> find_faults(const Problem& problem, const Schedule& schedule,
                                             const VerifyOptions& options = {});

}  // namespace nowait
