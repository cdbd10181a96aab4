// Two small encodings that can each give one verdict only. Like the exact ones, they state the definition of
// a schedule and not the load theorem. They run Z3 in the calling process, without a limit.
#pragma once

#include <optional>

#include "core/model/budget.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// Is it a slot instance whose periods are powers of two, and small enough?
[[nodiscard]] bool suits_bit_vectors(const Instance& instance);

/// A strictly periodic schedule, with a bit vector per offset. That there is none says nothing of
/// schedules with jitter. Needs `suits_bit_vectors`.
[[nodiscard]] std::optional<Schedule> find_strict_by_bit_vectors(const Instance& instance);

/// Does Z3 refute the frames of some one link, on the instance's routes, as if there were no other links?
/// The links with the most streams come first, and no further one is begun after that many `seconds`.
[[nodiscard]] bool refute_link_by_link(const Instance& instance, double seconds = Budget::no_limit);

}  // namespace nowait
