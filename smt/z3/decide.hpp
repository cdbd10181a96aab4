// Z3 in the calling process, without a limit. `solve_z3` wraps these in processes that it can kill.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "smt/injections.hpp"

namespace nowait {

enum class Encoding { ordering, cells };

// Throughout, streams choose among `choices`, or keep the instance's routes if that is empty.

/// Z3 needs some kilobytes per term, so larger formulas would exhaust its memory.
inline constexpr Ticks most_z3_terms = 4'000'000;

/// Does the encoding cover the choices, and is the formula small enough to be worth building?
[[nodiscard]] bool is_buildable(const Instance& instance, const RouteChoices& choices, Encoding encoding,
                                Ticks most_terms = most_z3_terms);

/// A schedule for `streams`, without rows for all others, or nothing if Z3 proves that none exists.
/// Throws std::bad_alloc if Z3 runs out of memory and std::runtime_error if it gives no answer.
/// Unless `most_resources` is 0, throws OutOfBudget after that many of Z3's units of work.
[[nodiscard]] std::optional<Schedule> decide(const Instance& instance, const RouteChoices& choices,
                                             std::span<const StreamId> streams, Encoding encoding,
                                             unsigned most_resources = 0);

/// The formula as SMT-LIB2, for schedules that repeat after any of these numbers of base cycles.
[[nodiscard]] std::string formula_text(const Instance& instance, const RouteChoices& choices,
                                       Encoding encoding, Range cycles);

/// In a catch block: throws the exception again, but one of Z3 as std::bad_alloc or std::runtime_error.
[[noreturn]] void rethrow_from_z3();

}  // namespace nowait
