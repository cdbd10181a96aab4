#include "algorithms/heuristics/interval_board.hpp"

#include <algorithm>
#include <numeric>

namespace nowait {

void IntervalBoard::Dial::add(Ticks begin, Ticks duration) {
    begin = floor_mod(begin, length);
    const Ticks end = begin + std::min(duration, length);
    for (Range added : {Range{begin, std::min(end, length)}, Range{0, end - length}}) {
        if (added.length() <= 0) {
            continue;
        }
        const auto first = std::ranges::lower_bound(busy, added.begin, {}, &Range::end);
        auto last = first;
        for (; last != busy.end() && last->begin <= added.end; ++last) {
            added = {std::min(added.begin, last->begin), std::max(added.end, last->end)};
        }
        if (first == last) {
            busy.insert(first, added);
        } else {
            *first = added;
            busy.erase(first + 1, last);
        }
    }
}

Ticks IntervalBoard::Dial::first_free(Ticks time, Ticks duration, Ticks limit) const {
    const Ticks one_turn_later = time + length;
    Ticks turn = time - floor_mod(time, length);
    for (auto next = std::ranges::upper_bound(busy, time - turn, {}, &Range::end); time < limit; ++next) {
        if (next == busy.end()) {
            next = busy.begin();
            turn += length;
        }
        if (time + duration <= turn + next->begin) {
            break;
        }
        time = turn + next->end;
        if (time >= one_turn_later) {
            return limit;
        }
    }
    return time;
}

const IntervalBoard::Dial& IntervalBoard::as_seen(Lane& lane) const {
    if (cycle_ % lane.own.length == 0) {
        return lane.own;
    }
    if (lane.folded_for != cycle_) {
        lane.folded_for = cycle_;
        lane.folded = {std::gcd(cycle_, lane.own.length), {}};
        for (const Range& busy : lane.own.busy) {
            lane.folded.add(busy.begin, busy.length());
        }
    }
    return lane.folded;
}

std::optional<Ticks> IntervalBoard::earliest(const Footprint& footprint, Range range, Ticks tick) {
    probes_.clear();
    for (const Hop& hop : footprint) {
        for (Lane& lane : lanes_[hop.link]) {
            probes_.push_back({&as_seen(lane), hop.start, hop.length});
        }
    }
    Ticks time = round_up(range.begin, tick);
    int jumps_left = 1'000'000;
    for (std::size_t k = 0; k < probes_.size() && time < range.end;) {
        const Probe& probe = probes_[k];
        const Ticks free =
            probe.dial->first_free(time + probe.start, probe.length, range.end + probe.start) - probe.start;
        if (free == time) {
            ++k;
            continue;
        }
        time = --jumps_left == 0 ? range.end : round_up(free, tick);
        std::swap(probes_[k], probes_[k / 2]);  // What blocked now is likely to block again.
        k = 0;
    }
    return time < range.end ? std::optional(time) : std::nullopt;
}

void IntervalBoard::place(const Footprint& footprint, Ticks time) {
    for (const Hop& hop : footprint) {
        std::vector<Lane>& lanes = lanes_[hop.link];
        const auto found = std::ranges::find(lanes, cycle_, [](const Lane& lane) { return lane.own.length; });
        Lane& lane = found != lanes.end() ? *found : lanes.emplace_back(Lane{{cycle_, {}}});
        lane.own.add(time + hop.start, hop.length);
        lane.folded_for = 0;
    }
}

}  // namespace nowait
