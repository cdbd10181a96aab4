#pragma once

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

        /// Both give the first time from `time` on at which `length` is free, or else at least `limit`. The
        /// second is for a frame of another cycle, and may stop early, but returns `time` only if that is
        /// free.
        [[nodiscard]] Ticks first_free(Ticks time, Ticks length, Ticks limit, std::int64_t& work);
        [[nodiscard]] Ticks towards_free(Ticks other_cycle, Ticks time, Ticks length, Ticks limit,
                                         std::int64_t& work);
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
    /// The time after which the answers to this frame repeat.
    [[nodiscard]] Ticks repeat_of(const Footprint& footprint, Ticks cycle);

    const Budget& budget_;
    Ticks tick_;
    /// 0 until `focus_on` is called.
    Ticks focus_ = 0;
    std::vector<BusyLink> links_;
};

}  // namespace nowait
