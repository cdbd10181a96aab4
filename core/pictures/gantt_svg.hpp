#pragma once

#include <span>
#include <string>

#include "core/model/fault.hpp"
#include "core/model/instance.hpp"

namespace nowait {

struct GanttOptions {
    Ticks from = 0;
    /// By default one cycle later, or as much of that as stays readable.
    std::optional<Ticks> to;
    /// Unless this or `to` is set, a `from` of 0 gives way to a collision or to a far busier stretch.
    bool is_from_given = false;
};

struct GanttChart {
    std::string svg;
    Range shown;
    /// After which the schedule repeats.
    Ticks cycle = 1;
};

/// The paper's chart: a row per link in use, time to the right, a colour per stream. The collisions among
/// `faults` are marked. `instance` is on the schedule's routes. Throws InputError if the chosen range holds
/// too many bars.
[[nodiscard]] GanttChart draw_gantt(const Instance& instance, const Schedule& schedule,
                                    std::span<const Fault> faults, const GanttOptions& options = {});

}  // namespace nowait
