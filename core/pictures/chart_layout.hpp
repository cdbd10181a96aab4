// What the SVG and the page share: the bars of a schedule, the range to show first, and the order of rows.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "core/model/limits.hpp"
#include "core/pictures/gantt_svg.hpp"

namespace nowait {

/// One frame on one link.
struct Bar {
    LinkId link = 0;
    Range time;
    StreamId stream = 0;
    std::size_t frame = 0;
};

/// Calls `visit(bar)` for the transmissions that overlap `range` until it returns false.
template <typename Visit>
bool for_each_bar(const Instance& instance, const Schedule& schedule, Range range, const Visit& visit) {
    for (StreamId s = 0; s < schedule.size(); ++s) {
        const std::span<const Ticks> times = schedule.times(s);
        const Ticks cycle = saturate(Wide{instance.period(s)} * times.size());
        for (std::size_t frame = 0; frame < times.size() && cycle <= limits::hyperperiod; ++frame) {
            bool go_on = true;
            instance.footprint(s).for_each_run([&](const Hop& hop, std::uint32_t links) {
                const Ticks earliest = range.begin - hop.length - links + 2;
                for (Ticks start = earliest + floor_mod(times[frame] + hop.start - earliest, cycle);
                     start < range.end && go_on; start += cycle) {
                    for (Ticks k = std::max<Ticks>(0, range.begin - hop.length + 1 - start);
                         k < links && start + k < range.end && go_on; ++k) {
                        go_on = visit(Bar{static_cast<LinkId>(hop.link + k),
                                          {start + k, start + k + hop.length},
                                          s,
                                          frame});
                    }
                }
            });
            if (!go_on) {
                return false;
            }
        }
    }
    return true;
}

[[nodiscard]] bool has_at_most(std::int64_t bars, const Instance& instance, const Schedule& schedule,
                               Range range);

/// After which the drawn schedule repeats.
[[nodiscard]] Ticks drawn_cycle(const Instance& instance, const Schedule& schedule);

/// The range that the options ask for. What they leave open is chosen so that bars are few and wide enough to
/// read, and show the first collision or else a busy stretch. Throws InputError if the range is empty.
[[nodiscard]] Range range_to_draw(const Instance& instance, const Schedule& schedule,
                                  std::span<const Fault> faults, const GanttOptions& options);

/// The links between switches in travel order, on a line the rightward ones first. Then the stations' links.
[[nodiscard]] std::vector<LinkId> row_order(const Problem& problem, std::vector<LinkId> rows);

/// What a stream asks for beyond its period, each part behind a semicolon.
[[nodiscard]] std::string requirements_of(const Problem& problem, StreamId s);

/// Sentences for a chart whose bars are longer than its frames for the sake of clocks or sizes. Else empty.
[[nodiscard]] std::string what_bars_include(const Problem& problem);

}  // namespace nowait
