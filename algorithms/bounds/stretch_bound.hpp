#pragma once

#include <optional>
#include <vector>

#include "core/model/budget.hpp"
#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// Looks for a stretch of time on one link of a timed instance to which windows confine more frames than fit.
/// It schedules each link's confined frames by earliest deadline first, with preemption, which fails exactly
/// if there is such a stretch. O(frames log frames) per link, for two cycles or the first 100,000 frames.
[[nodiscard]] std::optional<OverfullStretch> find_overfull_stretch(const Instance& instance,
                                                                   const Budget& budget = {});

/// The same for every link that has one.
[[nodiscard]] std::vector<OverfullStretch> find_overfull_stretches(const Instance& instance,
                                                                   const Budget& budget);

}  // namespace nowait
