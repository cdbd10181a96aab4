#pragma once

#include <optional>

#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// Looks for a proof of infeasibility that needs no search: an overloaded link, a latency above its bound,
/// a tick that cannot be kept, or two streams that always collide. Finding none proves nothing.
[[nodiscard]] std::optional<Certificate> refute(const Instance& instance);

}  // namespace nowait
