#pragma once

#include <span>
#include <string>

#include "core/model/fault.hpp"
#include "core/model/schedule.hpp"

namespace nowait {

struct GanttOptions {
    Ticks from = 0;
    /// By default one hyperperiod later, or as much of that as stays readable.
    std::optional<Ticks> to;
};

struct GanttChart {
    std::string svg;
    Range shown;
};

/// The paper's chart: a row per link in use, time to the right, a colour per stream. The collisions among
/// `faults` are marked. Throws InputError if the chosen range holds too many bars.
[[nodiscard]] GanttChart draw_gantt(const Instance& instance, const Schedule& schedule,
                                    std::span<const Fault> faults, const GanttOptions& options = {});

}  // namespace nowait
