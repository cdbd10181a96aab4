#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "algorithms/heuristics/sorted_list.hpp"
#include "core/model/budget.hpp"
#include "core/model/footprint.hpp"

namespace nowait {

/// Who holds which link when. A job is a footprint that is injected at some time and again every cycle.
/// Jobs are kept sorted per link and cycle, and are never unrolled.
class Occupancy {
public:
    explicit Occupancy(LinkId links) : on_link_(links) {}

    /// O(log jobs) per hop.
    void insert(std::uint32_t job, const Hop& hop, Ticks cycle, Ticks time);
    void insert(std::uint32_t job, const Footprint& footprint, Ticks cycle, Ticks time);
    void erase(std::uint32_t job, const Footprint& footprint, Ticks cycle, Ticks time);

    /// Calls `visit(job, times)` with the injection times in `range` at which a new job would collide
    /// with that one. A job can come several times, with ranges that overlap.
    template <typename Visit>
    void for_each_blocker(const Footprint& footprint, Ticks cycle, Range range, const Budget& budget,
                          const Visit& visit) const {
        for (const Hop& hop : footprint) {
            budget.spend(work_per_hop);
            for (const CycleGroup& group : on_link_[hop.link]) {
                const Ticks step = group.cycle == cycle ? cycle : std::gcd(cycle, group.cycle);
                blockers_in(group, hop, step, range, budget, visit);
            }
        }
    }

private:
    static constexpr std::int64_t work_per_hop = 16;

    struct Entry {
        /// In [0, cycle).
        Ticks start;
        Ticks length;
        std::uint32_t job;
    };

    /// The jobs of one cycle on one link.
    struct CycleGroup {
        Ticks cycle = 1;
        Ticks longest = 0;
        SortedList<Entry, &Entry::start> entries;
    };

    CycleGroup& group_for(const Hop& hop, Ticks cycle);

    /// The new job meets each entry shifted by every multiple of `step`, the gcd of the two cycles.
    template <typename Visit>
    static void blockers_in(const CycleGroup& group, const Hop& hop, Ticks step, Range range,
                            const Budget& budget, const Visit& visit) {
        // The shifted starts that can matter.
        const Range starts{range.begin + hop.start - group.longest + 1,
                           range.end + hop.start + hop.length - 1};
        const auto offer = [&](const Entry& entry, Ticks start) {
            budget.spend(1);
            const Range times{std::max(range.begin, start - hop.start - hop.length + 1),
                              std::min(range.end, start - hop.start + entry.length)};
            if (times.begin < times.end) {
                visit(entry.job, times);
            }
        };
        const bool has_more_shifts_than_entries =
            Wide{(group.cycle + starts.length()) / step} * 4 > static_cast<Ticks>(group.entries.size());
        if (has_more_shifts_than_entries) {
            budget.spend(static_cast<std::int64_t>(group.entries.size() / 4));
            group.entries.for_each({}, unbounded, [&](const Entry& entry) {
                if (entry.length + hop.length > step) {
                    visit(entry.job, range);
                    return;
                }
                for (Ticks start = starts.begin + floor_mod(entry.start - starts.begin, step);
                     start < starts.end; start += step) {
                    offer(entry, start);
                }
            });
            return;
        }
        for (Ticks shift = round_up(starts.begin - group.cycle + 1, step); shift < starts.end;
             shift += step) {
            budget.spend(1);
            group.entries.for_each(group.entries.lower_bound(starts.begin - shift), starts.end - shift,
                                   [&](const Entry& entry) { offer(entry, entry.start + shift); });
        }
    }

    std::vector<std::vector<CycleGroup>> on_link_;
};

}  // namespace nowait
