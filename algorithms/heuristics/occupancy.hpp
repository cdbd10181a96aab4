#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "core/model/footprint.hpp"

namespace nowait {

/// Who holds which link when. A piece is a footprint that is injected at some time and again every cycle.
/// Pieces are kept sorted per link and cycle, and are never unrolled.
class Occupancy {
public:
    explicit Occupancy(LinkId links) : lanes_(links) {}

    /// Adds a piece without keeping the order. `sort` must follow before anything else.
    void append(std::uint32_t piece, const Footprint& footprint, Ticks cycle, Ticks time);
    void sort();

    void insert(std::uint32_t piece, const Footprint& footprint, Ticks cycle, Ticks time);
    void erase(std::uint32_t piece, const Footprint& footprint, Ticks cycle, Ticks time);

    /// Calls `visit(piece, times)` with the injection times in `range` at which a new piece would collide
    /// with that one. A piece can come several times, with ranges that overlap.
    template <typename Visit>
    void for_each_blocker(const Footprint& footprint, Ticks cycle, Range range, const Visit& visit) const {
        for (const Hop& hop : footprint) {
            for (const Lane& lane : lanes_[hop.link]) {
                blockers_in(lane, hop, lane.cycle == cycle ? cycle : std::gcd(cycle, lane.cycle), range,
                            visit);
            }
        }
    }

private:
    struct Entry {
        /// In [0, cycle).
        Ticks start;
        Ticks length;
        std::uint32_t piece;
    };

    struct Lane {
        Ticks cycle = 1;
        Ticks longest = 0;
        std::vector<Entry> entries;
    };

    Lane& lane_for(const Hop& hop, Ticks cycle);

    /// The new piece meets each entry shifted by every multiple of `step`, the gcd of the two cycles.
    template <typename Visit>
    static void blockers_in(const Lane& lane, const Hop& hop, Ticks step, Range range, const Visit& visit) {
        // The shifted starts that can matter.
        const Range starts{range.begin + hop.start - lane.longest + 1,
                           range.end + hop.start + hop.length - 1};
        const auto offer = [&](const Entry& entry, Ticks start) {
            const Range times{std::max(range.begin, start - hop.start - hop.length + 1),
                              std::min(range.end, start - hop.start + entry.length)};
            if (times.begin < times.end) {
                visit(entry.piece, times);
            }
        };
        if (lane.cycle / step * 4 > static_cast<Ticks>(lane.entries.size())) {
            for (const Entry& entry : lane.entries) {
                if (entry.length + hop.length > step) {
                    visit(entry.piece, range);
                    continue;
                }
                for (Ticks start = starts.begin + floor_mod(entry.start - starts.begin, step);
                     start < starts.end; start += step) {
                    offer(entry, start);
                }
            }
            return;
        }
        for (Ticks shift = round_up(starts.begin - lane.cycle + 1, step); shift < starts.end; shift += step) {
            auto entry = std::ranges::lower_bound(lane.entries, starts.begin - shift, {}, &Entry::start);
            for (; entry != lane.entries.end() && entry->start + shift < starts.end; ++entry) {
                offer(*entry, entry->start + shift);
            }
        }
    }

    std::vector<std::vector<Lane>> lanes_;
};

}  // namespace nowait
