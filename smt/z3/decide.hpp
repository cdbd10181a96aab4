// Z3 in the calling process, without a limit. `solve_z3` wraps these in processes that it can kill.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/model/instance.hpp"
#include "core/model/timing.hpp"

namespace nowait {

enum class Encoding { ordering, cells };

// Throughout, streams choose among `choices`, or keep the instance's routes if that is empty.

/// Does the encoding cover the choices, and is the formula small enough to be worth building?
[[nodiscard]] bool is_buildable(const Instance& instance, const RouteChoices& choices, Encoding encoding);

/// A schedule for `streams`, without rows for all others, or nothing if Z3 proves that none exists.
/// Throws std::bad_alloc if Z3 runs out of memory and std::runtime_error if it gives no answer.
[[nodiscard]] std::optional<Schedule> decide(const Instance& instance, const RouteChoices& choices,
                                             std::span<const StreamId> streams, Encoding encoding);

/// The formula as SMT-LIB2.
[[nodiscard]] std::string formula_text(const Instance& instance, const RouteChoices& choices,
                                       Encoding encoding);

[[nodiscard]] std::vector<StreamId> all_streams(const Instance& instance);

}  // namespace nowait
