#pragma once

#include <memory>
#include <span>
#include <vector>

#include "algorithms/heuristics/timetable.hpp"
#include "core/model/schedule.hpp"

namespace nowait {

/// A schedule under construction, with its timetable. Streams are added and never move.
class Draft {
public:
    /// `start` is a valid partial schedule on the instance's routes, or of size 0. All three must outlive
    /// this object.
    Draft(const Instance& instance, const Schedule& start, const Budget& budget)
        : instance_(instance), start_(start), budget_(budget), added_(instance.size()) {}

    [[nodiscard]] const Instance& instance() const { return instance_; }
    [[nodiscard]] const Budget& budget() const { return budget_; }

    /// The streams that have no place yet, but for those that `can_be_placed` rejects. O(streams).
    [[nodiscard]] std::vector<StreamId> wanting() const;

    /// Makes a new timetable, which knows all that is placed on the links of `streams`. Only those may then
    /// be placed.
    Timetable& prepare_for(std::span<const StreamId> streams);

    /// `first_free_time` for a stream.
    [[nodiscard]] std::optional<Ticks> first_free(StreamId s, Range times) {
        return first_free_time(*timetable_, instance_.footprint(s), instance_.period(s), instance_.offsets(s),
                               times);
    }

    /// `Timetable::idle_before` for a stream, at a time that `first_free` gave.
    [[nodiscard]] Ticks idle_before(StreamId s, Ticks time) {
        return timetable_->idle_before(instance_.footprint(s), instance_.period(s), time);
    }

    /// Places a stream strictly periodically, at a time that `first_free` gave.
    void place(StreamId s, Ticks time);
    /// Places a stream that repeats after these frames, which must be free.
    void place(StreamId s, std::span<const Ticks> times);

    /// Has the instance's routes. It may be called after OutOfBudget.
    [[nodiscard]] Schedule schedule() const;

private:
    /// A part of `times_`.
    struct Rows {
        std::uint32_t first = 0;
        std::uint32_t count = 0;
    };

    [[nodiscard]] std::span<const Ticks> times_of(StreamId s) const {
        if (s < start_.size() && !start_.times(s).empty()) {
            return start_.times(s);
        }
        return std::span(times_).subspan(added_[s].first, added_[s].count);
    }

    const Instance& instance_;
    const Schedule& start_;
    const Budget& budget_;
    std::unique_ptr<Timetable> timetable_;
    std::vector<Rows> added_;
    std::vector<Ticks> times_;
};

}  // namespace nowait
