#include "algorithms/heuristics/interval_set.hpp"

#include "core/model/invariant.hpp"

namespace nowait {

void add_interval(IntervalSet& set, Range added) {
    auto place = set.lower_bound(added.begin);
    if (set.is_end(place) || set[place].begin > added.end) {
        set.insert(place, added);
        return;
    }
    added = {std::min(added.begin, set[place].begin), std::max(added.end, set[place].end)};
    if (const auto after = set.next(place); !set.is_end(after) && set[after].begin == added.end) {
        added.end = set[after].end;
        place = set.erase(place);
    }
    set.replace(place, added);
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
