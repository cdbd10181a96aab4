#pragma once

#include <memory>

#include "core/model/budget.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// The busy times of all links. Unlike in first fit's timetables, frames of any cycle may come in any order
/// and be taken out again. Any call may throw OutOfBudget, after which the object is of no further use.
class BusyLinks {
public:
    virtual ~BusyLinks() = default;

    /// The first time in `range` that keeps the tick and at which a frame, repeated every `cycle`, meets no
    /// other. `unbounded` if there is none.
    [[nodiscard]] virtual Ticks earliest(const Footprint& footprint, Ticks cycle, Range range) = 0;

    /// The frame must meet no other.
    virtual void add(const Footprint& footprint, Ticks cycle, Ticks time) = 0;
    /// The frame must have been added.
    virtual void remove(const Footprint& footprint, Ticks cycle, Ticks time) = 0;
};

/// Empty links: bitsets where time is coarse, and else sorted intervals. Unless `routes_change`, footprints
/// must be the instance's own, and a range must begin at its stream's first offset or at an earlier answer.
[[nodiscard]] std::unique_ptr<BusyLinks> idle_links(const Instance& instance, bool routes_change,
                                                    const Budget& budget);

}  // namespace nowait
