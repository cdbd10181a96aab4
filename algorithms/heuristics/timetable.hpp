// When the links are busy. Every method that gives streams their earliest free times asks a timetable.
#pragma once

#include <memory>
#include <optional>

#include "core/model/budget.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// A frame here is a footprint that is injected at some time and again every `cycle`, which must divide the
/// instance's cycle and hold the frame. Any call may throw OutOfBudget, after which the timetable is of no
/// further use.
class Timetable {
public:
    virtual ~Timetable() = default;

    /// The first time in `range` that keeps the tick and at which the frame meets no other.
    [[nodiscard]] virtual std::optional<Ticks> earliest(const Footprint& footprint, Ticks cycle,
                                                        Range range) = 0;

    /// The idle time that a frame at a free `time` would have before it, summed over its links, of which each
    /// counts up to the frame's length. Frames whose cycles do not divide its own may be overlooked.
    [[nodiscard]] virtual Ticks idle_before(const Footprint& footprint, Ticks cycle, Ticks time) = 0;

    /// The frame must meet no other.
    virtual void add(const Footprint& footprint, Ticks cycle, Ticks time) = 0;
    /// The frame must have been added.
    virtual void remove(const Footprint& footprint, Ticks cycle, Ticks time) = 0;

    /// Says that many frames of this cycle follow, and that nothing will be removed any more. For the sake of
    /// speed, the timetable may from then on take free times for busy: gaps that are shorter than the frames
    /// beside them, and times that frames of this cycle cannot use.
    virtual void focus_on(Ticks /*cycle*/) {}
};

enum class Footprints { of_the_instance, any };

/// Bitsets where time is coarse, and else sorted intervals. With the instance's own footprints, times may be
/// rounded up to a step that divides all periods, hops, kept times and first offsets.
[[nodiscard]] std::unique_ptr<Timetable> empty_timetable(const Instance& instance, Footprints footprints,
                                                         const Budget& budget);

/// Would that be bitsets, whose memory does not grow with the hops? O(profiles).
[[nodiscard]] bool has_coarse_time(const Instance& instance);

/// The first free offset of a strictly periodic stream among `times`, which count modulo its period and span
/// one period at most. The result lies in `times`, and `offset_at` turns it into an offset.
[[nodiscard]] std::optional<Ticks> first_free_time(Timetable& timetable, const Footprint& footprint,
                                                   Ticks period, Range offsets, Range times);

/// `floor_mod`, which spares the division in the usual case.
[[nodiscard]] inline Ticks wrapped(Ticks time, Ticks cycle) {
    return 0 <= time && time < cycle ? time : floor_mod(time, cycle);
}

[[nodiscard]] inline Ticks offset_at(Ticks time, Ticks period, Range offsets) {
    return offsets.begin + wrapped(time - offsets.begin, period);
}

}  // namespace nowait
