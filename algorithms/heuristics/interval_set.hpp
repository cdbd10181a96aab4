#pragma once

#include "algorithms/heuristics/sorted_list.hpp"

namespace nowait {

/// A set of times, as intervals of which no two touch.
using IntervalSet = SortedList<Range, &Range::end>;

/// Also adds the gaps of up to `slack` on either side of `added`. O(log size), or less from a good `hint`,
/// and O(1) more per interval that it joins. Returns a hint for times near `added`.
IntervalSet::Place add_interval(IntervalSet& set, Range added, Ticks slack = 0, IntervalSet::Place hint = {});

/// All of `removed` must be in the set. O(log size).
void remove_interval(IntervalSet& set, Range removed);

/// Calls `visit(range)` for the one or two pieces of [0, cycle) that `length` ticks from `begin` cover.
template <typename Visit>
void for_each_piece(Ticks begin, Ticks length, Ticks cycle, const Visit& visit) {
    visit(Range{begin, std::min(begin + length, cycle)});
    if (begin + length > cycle) {
        visit(Range{0, begin + length - cycle});
    }
}

}  // namespace nowait
