#pragma once

#include <optional>

#include "core/model/budget.hpp"
#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// Looks for a proof of infeasibility that needs no search: an overloaded link, a latency above its bound,
/// a tick that cannot be kept, or two streams that always collide. Finding none proves nothing.
/// Like all bounds, it speaks of the instance's own routes.
[[nodiscard]] std::optional<Certificate> refute(const Instance& instance, const Budget& budget = {});

}  // namespace nowait
