#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <optional>
#include <vector>

#include "algorithms/heuristics/interval_set.hpp"
#include "core/model/budget.hpp"
#include "core/model/footprint.hpp"

namespace nowait {

/// Who holds which link when. A job is a footprint that is injected at some time and again every cycle.
/// Jobs are kept sorted per link and cycle, and are never unrolled.
class Occupancy {
public:
    /// On a chain, jobs must be inserted with their whole footprints. Gaps are drawn from one `span`, which
    /// must then be a multiple of all cycles.
    explicit Occupancy(LinkId links, bool is_chain = false, Ticks span = 1)
        : on_link_(links), entering_(is_chain ? links : 0), span_(span), loads_(links) {}

    /// O(log jobs) per hop.
    void insert(std::uint32_t job, const Hop& hop, Ticks cycle, Ticks time);
    void insert(std::uint32_t job, const Footprint& footprint, Ticks cycle, Ticks time);
    void erase(std::uint32_t job, const Footprint& footprint, Ticks cycle, Ticks time);

    /// Calls `visit(job, times)` with the injection times in `range` at which a new job would collide
    /// with that one. A job can come several times, with ranges that overlap.
    template <typename Visit>
    void for_each_blocker(const Footprint& footprint, Ticks cycle, Range range, const Budget& budget,
                          const Visit& visit) const {
        for (std::uint32_t k = 0; k < footprint.size(); ++k) {
            const Hop hop = footprint[k];
            budget.spend(work_per_hop);
            for (const CycleGroup& group : groups_to_meet(hop, k)) {
                const Ticks step = group.cycle == cycle ? cycle : std::gcd(cycle, group.cycle);
                blockers_in(group, hop, step, range, budget, visit);
            }
        }
    }

    /// What is in the way of one injection.
    struct Obstacle {
        enum class Kind { none, one, several };

        Kind kind = Kind::none;
        /// If there is just one.
        std::uint32_t job = 0;
    };

    /// Stops at the second job that it meets, so a hopeless time costs a few lookups.
    [[nodiscard]] Obstacle obstacle_at(const Footprint& footprint, Ticks cycle, Ticks time,
                                       const Budget& budget) const;

    /// An injection time that puts the hop on a random one of the jobs with the shortest cycle on its link.
    /// Nothing if the link is idle.
    [[nodiscard]] std::optional<Ticks> draw_heavy_time(const Hop& hop, Random& random) const;

    /// The share of the link's time that is held.
    [[nodiscard]] double load(LinkId link) const { return loads_[link]; }

    /// One of the link's gaps, each about as likely as any other. A full link of a large instance has few,
    /// which random times would miss. Nothing if it has none, or if a job on it repeats too often to list
    /// them.
    ///
    /// The first call lists the link's gaps, and every change keeps that list up to date. The others are
    /// O(1).
    [[nodiscard]] std::optional<Range> draw_gap(LinkId link, Random& random, const Budget& budget);
    /// Spares later changes the upkeep of those lists.
    void forget_gaps() { gaps_.clear(); }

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

    using Groups = std::vector<CycleGroup>;

    static CycleGroup& group_for(Groups& groups, const Hop& hop, Ticks cycle);
    static void insert(Groups& groups, std::uint32_t job, const Hop& hop, Ticks cycle, Ticks time);
    static void erase(Groups& groups, std::uint32_t job, const Hop& hop, Ticks cycle, Ticks time);

    /// Keeps the link's load and gaps in step with its jobs.
    void note_change(const Hop& hop, Ticks cycle, Ticks time, bool is_inserted);
    [[nodiscard]] std::vector<Range> gaps_on(LinkId link, const Budget& budget) const;

    /// The jobs that hop number `k` of a new one must be held against. Two jobs on a chain collide on all the
    /// links that they share or on none, and the first of those is the first link of one of them.
    [[nodiscard]] const Groups& groups_to_meet(const Hop& hop, std::uint32_t k) const {
        return k == 0 || entering_.empty() ? on_link_[hop.link] : entering_[hop.link];
    }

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

    std::vector<Groups> on_link_;
    /// On a chain, the jobs whose first link it is.
    std::vector<Groups> entering_;
    Ticks span_;
    std::vector<double> loads_;
    /// Per link, if they are listed. Empty until a gap is drawn.
    std::vector<std::optional<IntervalSet>> gaps_;
};

}  // namespace nowait
