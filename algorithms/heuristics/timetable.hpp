#pragma once

#include <optional>

#include "core/model/footprint.hpp"

namespace nowait {

/// The busy times of all links, as first fit sees them. Frames are only ever added. Any call may throw
/// OutOfBudget, after which the timetable is of no further use.
class Timetable {
public:
    virtual ~Timetable() = default;

    /// From now on, the frames asked about and placed repeat every `cycle` ticks.
    virtual void set_cycle(Ticks cycle) = 0;

    /// The first multiple of `tick` in `range` at which the frame can be injected and meet no other.
    [[nodiscard]] virtual std::optional<Ticks> earliest(const Footprint& footprint, Range range,
                                                        Ticks tick) = 0;

    virtual void place(const Footprint& footprint, Ticks time) = 0;
};

}  // namespace nowait
