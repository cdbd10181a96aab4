// What kept streams have to do with new ones that find no place.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/model/budget.hpp"
#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"

namespace nowait {

struct InTheWay {
    StreamId stream = 0;
    /// The kept streams that it meets at the offset where it meets the fewest streams.
    std::vector<StreamId> kept;
};

/// For each of `unplaced` that would meet a kept stream among those of `placed`, which is on the instance's
/// routes. Each stream is taken as strictly periodic. Returns what it has when the budget is spent.
[[nodiscard]] std::vector<InTheWay> find_kept_in_the_way(const Instance& instance, const Schedule& placed,
                                                         std::span<const StreamId> unplaced,
                                                         const Budget& budget);

/// A strictly periodic stream among `unplaced` that the kept streams alone leave no offset.
[[nodiscard]] std::optional<Blocked> find_blocked(const Instance& instance,
                                                  std::span<const StreamId> unplaced, const Budget& budget);

/// Hands each such stream to `visit`, for as long as that returns true.
void for_each_blocked(const Instance& instance, std::span<const StreamId> unplaced, const Budget& budget,
                      const std::function<bool(Blocked)>& visit);

}  // namespace nowait
