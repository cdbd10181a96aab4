#pragma once

#include <vector>

#include "algorithms/heuristics/sorted_list.hpp"
#include "algorithms/heuristics/timetable.hpp"
#include "core/model/budget.hpp"

namespace nowait {

/// Sorted busy intervals per link and cycle. Nothing is unrolled, so its size follows the frames placed,
/// however long the periods and however fine the times. A search gives up after a million jumps.
class IntervalTimetable : public Timetable {
public:
    IntervalTimetable(LinkId links, const Budget& budget) : budget_(budget), on_link_(links) {}

    void set_cycle(Ticks cycle) override { cycle_ = cycle; }
    [[nodiscard]] std::optional<Ticks> earliest(const Footprint& footprint, Range range, Ticks tick) override;
    void place(const Footprint& footprint, Ticks time) override;

    /// Places one hop of a frame that is injected at `time`.
    void place(const Hop& hop, Ticks time);

private:
    /// Intervals that repeat every `cycle`: sorted, apart, and cut at the cycle's end.
    struct BusyTimes {
        Ticks cycle = 0;
        SortedList<Range, &Range::end> intervals;

        void add(Ticks begin, Ticks duration);
        /// The first free `duration` from `time` on, if it starts before `limit`; else at least `limit`.
        [[nodiscard]] Ticks first_free(Ticks time, Ticks duration, Ticks limit, const Budget& budget) const;

    private:
        void merge(Range added);
    };

    /// The frames of one cycle on one link.
    struct CycleGroup {
        BusyTimes own;
        /// The same modulo the gcd with another cycle, which is all that a frame of that cycle can tell.
        /// Its cycle is 0 while it is out of date.
        BusyTimes folded;
    };

    struct Probe {
        const BusyTimes* busy;
        Ticks start;
        Ticks length;
    };

    const BusyTimes& as_seen(CycleGroup& group) const;

    const Budget& budget_;
    Ticks cycle_ = 1;
    std::vector<std::vector<CycleGroup>> on_link_;
    std::vector<Probe> probes_;
};

}  // namespace nowait
