#pragma once

#include <limits>
#include <vector>

#include "algorithms/heuristics/interval_set.hpp"
#include "algorithms/heuristics/timetable.hpp"

namespace nowait {

/// Sorted busy intervals per link and cycle. Its size follows the frames added, however long the periods and
/// however fine the times. A search gives up after a million jumps.
class IntervalTimetable final : public Timetable {
public:
    IntervalTimetable(LinkId links, Ticks tick, const Budget& budget)
        : budget_(budget), tick_(tick), links_(links) {}

    [[nodiscard]] std::optional<Ticks> earliest(const Footprint& footprint, Ticks cycle,
                                                Range range) override;
    [[nodiscard]] Ticks idle_before(const Footprint& footprint, Ticks cycle, Ticks time) override;
    void add(const Footprint& footprint, Ticks cycle, Ticks time) override;
    void remove(const Footprint& footprint, Ticks cycle, Ticks time) override;

    /// Each link's intervals become one list of this cycle when they are next needed, as far as that list
    /// stays in proportion to the link's frames.
    void focus_on(Ticks cycle) override { focus_ = cycle; }

private:
    /// Intervals that repeat every `cycle`, and are cut at its end.
    struct Group {
        Ticks cycle = 1;
        IntervalSet busy;
        /// Where the last search began. The next one is likely to begin near it.
        IntervalSet::Place hint;
    };

    /// One hop of a frame that looks for a time, against one group. Its times are injection times, and only
    /// rise.
    struct Probe {
        Group* group;
        Ticks start;
        Ticks length;
        /// If not 0, the hop comes again after this time, and the group's few intervals are taken one by one.
        Ticks step = 0;

        /// The group's intervals that come next, and when they begin to count from and end.
        const Range* next = nullptr;
        const Range* end = nullptr;
        Ticks origin = 0;
        Ticks until = std::numeric_limits<Ticks>::min();

        /// The first time from `time` on that the group allows, or else at least `limit`. With a `step` it
        /// may stop early, but returns `time` only if that is allowed.
        [[nodiscard]] Ticks first_free(Ticks time, Ticks limit, std::int64_t& work);

    private:
        void seek(Ticks time);
        [[nodiscard]] Ticks towards_free(Ticks time, Ticks limit) const;
    };

    struct BusyLink {
        std::vector<Group> groups;
        /// What `focus_` was when the groups were last joined.
        Ticks focus = 0;
        std::int64_t frames = 0;
    };

    [[nodiscard]] std::vector<Group>& groups_on(LinkId id) {
        BusyLink& link = links_[id];
        if (link.focus != focus_) [[unlikely]] {
            join_groups(link);
        }
        return link.groups;
    }

    [[nodiscard]] Group& group_on(LinkId id, Ticks cycle);
    void join_groups(BusyLink& link);
    void aim_at(const Footprint& footprint, Ticks cycle);
    /// The time after which the probes' answers repeat.
    [[nodiscard]] Ticks repeat_of_probes(Ticks cycle) const;

    const Budget& budget_;
    Ticks tick_;
    /// 0 until `focus_on` is called.
    Ticks focus_ = 0;
    std::vector<BusyLink> links_;
    std::vector<Probe> probes_;
};

}  // namespace nowait
