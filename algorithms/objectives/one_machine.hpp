#pragma once

#include <optional>

#include "core/model/budget.hpp"
#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"

namespace nowait {

struct OneMachineBound {
    Ticks flowspan = 0;
    /// Holds for the problem in which all streams are due one tick before that.
    OverfullStretch stretch;
};

/// The one-machine bound of job shops, on the instance's routes: a link's frames cannot end before the
/// earliest of them arrives, plus their time on it, plus the shortest way on from there. Where that is longer
/// than some periods, the later frames of those streams count too. Nothing if no link is used.
/// O(hops log streams), and a pass over a link's streams for each time that later frames are added.
[[nodiscard]] std::optional<OneMachineBound> one_machine_bound(const Instance& instance,
                                                               const Budget& budget);

}  // namespace nowait
