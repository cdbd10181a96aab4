#include "algorithms/heuristics/interval_set.hpp"

#include "core/model/invariant.hpp"

namespace nowait {

IntervalSet::Place add_interval(IntervalSet& set, Range added, Ticks slack, IntervalSet::Place hint) {
    const auto first = set.lower_bound(added.begin - slack, hint);
    const Ticks reach = added.end + slack;
    if (set.is_end(first) || set[first].begin > reach) {
        set.insert(first, added);
        return first;
    }
    added = {std::min(added.begin, set[first].begin), std::max(added.end, set[first].end)};
    for (auto later = set.next(first); !set.is_end(later) && set[later].begin <= reach;) {
        added.end = std::max(added.end, set[later].end);
        later = set.erase(later);
    }
    set.replace(first, added);
    return first;
}

void remove_interval(IntervalSet& set, Range removed) {
    const auto place = set.lower_bound(removed.end);
    invariant(!set.is_end(place) && set[place].begin <= removed.begin, "only times in the set are removed");
    const Range before{set[place].begin, removed.begin};
    const Range after{removed.end, set[place].end};
    if (before.length() == 0 && after.length() == 0) {
        set.erase(place);
        return;
    }
    set.replace(place, after.length() > 0 ? after : before);
    if (before.length() > 0 && after.length() > 0) {
        set.insert(place, before);
    }
}

}  // namespace nowait
