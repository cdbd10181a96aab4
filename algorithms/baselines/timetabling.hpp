// What the two published heuristics share: they search over orders of the streams, and timetabling turns an
// order into a schedule by giving each stream in turn its earliest free offset.
#pragma once

#include <memory>
#include <vector>

#include "algorithms/heuristics/timetable.hpp"
#include "core/model/schedule.hpp"
#include "core/model/timing.hpp"

namespace nowait {

/// An order of the streams that are not kept, with their routes and the offsets that follow from both.
struct OrderedSolution {
    std::vector<StreamId> order;
    /// Per stream, and `unbounded` for one that is kept or found no offset.
    std::vector<Ticks> offsets;
    /// Per stream, and null on the instance's own route. Empty if routes do not change.
    std::vector<std::shared_ptr<const TimedRoute>> routes;

    /// How many streams of the order have an offset. O(streams).
    [[nodiscard]] StreamId placed() const;
    /// With the kept streams.
    [[nodiscard]] Schedule schedule(const Instance& instance) const;
};

/// A change to a solution, by positions in its order.
struct OrderMove {
    enum class Kind {
        /// The stream at `later` goes in front of the one at `earlier`.
        insert,
        swap,
        /// The stream at `earlier`, which is also `later`, takes `route`.
        reroute
    };

    Kind kind = Kind::swap;
    std::size_t earlier = 0;
    std::size_t later = 0;
    std::shared_ptr<const TimedRoute> route;
};

/// The streams that are not kept, in the order of the input.
[[nodiscard]] std::vector<StreamId> new_streams(const Instance& instance);

/// Holds a solution and works out its neighbours, with the results that timetabling from scratch would have.
/// It reuses the part of the order before a move, and the offsets of streams on whose links nothing changed.
///
/// After OutOfBudget only `solution` may be called. It is then valid, though `start` may have left it short.
class Timetabling {
public:
    /// The instance and the budget must outlive this object.
    Timetabling(const Instance& instance, bool routes_change, const Budget& budget);

    /// Makes `order`, on the instance's routes, the solution.
    void start(std::vector<StreamId> order);

    [[nodiscard]] const OrderedSolution& solution() const { return solution_; }

    /// The offset that a stream would get behind the first `count` of the order, which it is not among.
    [[nodiscard]] Ticks offset_behind(std::size_t count, StreamId s);

    /// Calls `goes_on(stream, offset)` for the streams in the neighbour's order, until that returns false.
    /// Returns whether it reached the end.
    template <typename GoesOn>
    bool try_move(const OrderMove& move, const GoesOn& goes_on) {
        budget_.spend(static_cast<std::int64_t>(move.earlier) + 1);
        for (std::size_t k = 0; k < move.earlier; ++k) {
            if (!goes_on(solution_.order[k], solution_.offsets[solution_.order[k]])) {
                return false;
            }
        }
        begin_trial(move);
        while (stack_.size() < solution_.order.size()) {
            const Entry& entry = extend_trial();
            if (!goes_on(entry.stream, entry.offset)) {
                return false;
            }
        }
        return true;
    }

    /// The neighbour that was just tried to its end.
    [[nodiscard]] OrderedSolution neighbour() const;
    /// Makes that neighbour the solution.
    void accept();

private:
    struct Entry {
        StreamId stream;
        Ticks offset;
        /// Null on the instance's own route.
        const TimedRoute* route;
        /// What `lowest_offsets_` had for its profile before.
        Ticks lowest_before;
    };

    [[nodiscard]] const TimedRoute* route_of(StreamId s) const {
        return solution_.routes.empty() ? nullptr : solution_.routes[s].get();
    }
    [[nodiscard]] Footprint footprint(StreamId s, const TimedRoute* route) const {
        return route != nullptr ? route->footprint() : instance_.footprint(s);
    }

    [[nodiscard]] Ticks earliest_offset(StreamId s, const TimedRoute* route);
    void push(StreamId s, const TimedRoute* route, Ticks offset);
    void pop();
    /// Leaves on the stack the first `count` streams of the solution.
    void rewind_to(std::size_t count);

    void begin_trial(const OrderMove& move);
    [[nodiscard]] StreamId stream_in_trial(std::size_t position) const;
    const Entry& extend_trial();
    void apply_trial(OrderedSolution& solution) const;
    void disturb(const Footprint& footprint);
    [[nodiscard]] bool is_disturbed(const Footprint& footprint) const;

    const Instance& instance_;
    bool routes_change_;
    const Budget& budget_;
    OrderedSolution solution_;

    /// The streams that `links_` holds besides the kept ones. The first `agreed_` are as in the solution.
    std::vector<Entry> stack_;
    std::size_t agreed_ = 0;
    std::unique_ptr<Timetable> links_;
    /// Per profile, the offset of its last stream on the stack. The next one can get no earlier one.
    std::vector<Ticks> lowest_offsets_;

    OrderMove trial_;
    std::uint64_t trials_ = 0;
    /// Per link, the last trial in which its frames came to differ from the solution's.
    std::vector<std::uint64_t> disturbed_in_;
};

}  // namespace nowait
