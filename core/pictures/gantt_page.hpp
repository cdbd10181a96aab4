// One offline HTML page for exploring a schedule, or for seeing why there is none. docs/charts.md shows it.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/pictures/gantt_svg.hpp"

namespace nowait {

/// When one port's gates are open for scheduled frames.
struct PortGates {
    struct Opening {
        Range time;
        /// Bit c is set for traffic class c.
        std::uint8_t classes = 0;
    };

    LinkId link = 0;
    Ticks cycle = 1;
    /// In order of time, and beginning within the cycle.
    std::vector<Opening> openings;
};

/// What every page shows.
struct PageBasics {
    std::string title;
    /// Per link, the ticks for which it is held in one hyperperiod.
    std::vector<Ticks> demands;
    /// Per link, the least idle time between its frames, if that is known.
    std::vector<std::optional<Ticks>> margins;
    /// Per stream, how much later it could arrive, if anything bounds that.
    std::vector<std::optional<Ticks>> spares;
    /// Sentences that stand under the title.
    std::vector<std::string> notes;
};

/// What a refutation points at, and its reason in words.
struct Blame {
    std::string verdict;
    std::string reason;
    std::vector<StreamId> streams;
    std::vector<LinkId> links;
};

/// The page opens on the range that `draw_gantt` would draw, and holds the whole cycle. `instance` is on the
/// schedule's routes. Both functions throw InputError for what exceeds the limits of a page.
[[nodiscard]] std::string schedule_page(const Instance& instance, const Schedule& schedule,
                                        std::span<const Fault> faults, std::span<const PortGates> gates,
                                        const PageBasics& basics, const GanttOptions& options = {});

[[nodiscard]] std::string blame_page(const Instance& instance, const Blame& blame, const PageBasics& basics);

}  // namespace nowait
