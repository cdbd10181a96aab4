#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "algorithms/heuristics/common.hpp"
#include "algorithms/heuristics/timetable.hpp"
#include "core/model/schedule.hpp"

namespace nowait {

/// A stream on its route in a draft's instance, or on its second route.
struct RoutedStream {
    StreamId stream = 0;
    bool takes_second_route = false;
};

/// A schedule under construction, with its timetable. Streams are added and never move.
class Draft {
public:
    /// `start` is a valid partial schedule on the instance's routes, or of size 0. `second` is the same
    /// problem on other routes, which streams may take instead. All must outlive this object.
    Draft(const Instance& instance, const Schedule& start, const Budget& budget,
          const Instance* second = nullptr)
        : instance_(instance), second_(second), start_(start), budget_(budget), added_(instance.size()) {}

    [[nodiscard]] const Instance& instance() const { return instance_; }
    [[nodiscard]] const Budget& budget() const { return budget_; }

    /// The streams that have no place yet, but for those that `can_be_placed` rejects. O(streams).
    [[nodiscard]] std::vector<StreamId> wanting() const;

    /// Makes a new timetable, which knows all that is placed on the links of `streams`. Only those may then
    /// be placed.
    Timetable& prepare_for(std::span<const StreamId> streams);

    [[nodiscard]] bool has_place(StreamId s) const { return !times_of(s).empty(); }
    [[nodiscard]] bool has_second_route(StreamId s) const {
        return second_ != nullptr && can_be_placed(*second_, s) &&
               !std::ranges::equal(second_->routes()[s], instance_.routes()[s]);
    }
    /// The instance that has the stream's footprint and window.
    [[nodiscard]] const Instance& instance_of(RoutedStream routed) const {
        return routed.takes_second_route ? *second_ : instance_;
    }

    /// `first_free_time` for a stream.
    [[nodiscard]] std::optional<Ticks> first_free(RoutedStream routed, Range times) {
        const Instance& on = instance_of(routed);
        const StreamId s = routed.stream;
        return first_free_time(*timetable_, on.footprint(s), on.period(s), on.offsets(s), times);
    }

    /// `Timetable::idle_before` for a stream, at a time that `first_free` gave.
    [[nodiscard]] Ticks idle_before(RoutedStream routed, Ticks time) {
        return timetable_->idle_before(instance_of(routed).footprint(routed.stream),
                                       instance_.period(routed.stream), time);
    }

    /// Places a stream strictly periodically, at a time that `first_free` gave.
    void place(RoutedStream routed, Ticks time);
    /// Places a stream that repeats after these frames, which must be free.
    void place(RoutedStream routed, std::span<const Ticks> times);

    /// It has the routes that the streams have taken, and may be called after OutOfBudget.
    [[nodiscard]] Schedule schedule() const;

private:
    /// A part of `times_`.
    struct Rows {
        std::uint32_t first = 0;
        std::uint32_t count : 31 = 0;
        bool is_on_second_route : 1 = false;
    };

    [[nodiscard]] std::span<const Ticks> times_of(StreamId s) const {
        if (s < start_.size() && !start_.times(s).empty()) {
            return start_.times(s);
        }
        return std::span(times_).subspan(added_[s].first, added_[s].count);
    }

    const Instance& instance_;
    const Instance* second_;
    const Schedule& start_;
    const Budget& budget_;
    std::unique_ptr<Timetable> timetable_;
    std::vector<Rows> added_;
    std::vector<Ticks> times_;
};

}  // namespace nowait
