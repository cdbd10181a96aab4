#pragma once

#include <optional>
#include <vector>

#include "core/model/budget.hpp"
#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// Looks for a proof of infeasibility that needs no search: an overloaded link, a latency above its bound,
/// a tick that cannot be kept, or two streams that always collide. Finding none proves nothing.
/// Like all bounds, it speaks of the instance's own routes.
[[nodiscard]] std::optional<Certificate> refute(const Instance& instance, const Budget& budget = {});

/// The stream's latency above its bound, or a tick that it cannot keep. O(1).
[[nodiscard]] std::optional<Certificate> refute_alone(const Instance& instance, StreamId s);

/// For every link that has one, a pair of streams that always collide on it.
[[nodiscard]] std::vector<PairClash> find_clashes(const Instance& instance, const Budget& budget);

}  // namespace nowait
