#include "algorithms/heuristics/first_fit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "algorithms/heuristics/bit_board.hpp"
#include "algorithms/heuristics/interval_board.hpp"

namespace nowait {
namespace {

constexpr std::int64_t most_interval_hops = std::int64_t{1} << 26;

/// Where the searches of one period take up. A time that was taken stays taken, so the next stream with
/// the same footprint loses nothing by starting where the last one ended. In a large instance the next one
/// on the same path does so too, whatever its size; as searches wrap round, it still sees every time.
class ResumePoints {
public:
    explicit ResumePoints(const Instance& instance)
        : timed_(instance.size() > 5000 ? instance.timed() : nullptr),
          by_path_(timed_ != nullptr ? timed_->paths.size() : 0) {}

    Ticks& at(const Turn& turn, Ticks period, bool same_footprint) {
        Point& point = timed_ != nullptr ? by_path_[timed_->streams[turn.stream].path] : last_;
        if (point.period != period || (timed_ == nullptr && !same_footprint)) {
            point = {period, turn.origin};
        }
        return point.time;
    }

private:
    struct Point {
        Ticks period = 0;
        Ticks time = 0;
    };

    const TimedProblem* timed_;
    std::vector<Point> by_path_;
    Point last_;
};

/// Searches the stream's offsets from `from` to their end, and then from their beginning.
std::optional<Ticks> first_offset(Board& board, const Instance& instance, StreamId s, Ticks from) {
    const Range offsets = instance.offsets(s);
    const Ticks tick = instance.rules().tick;
    from = std::min(offsets.begin + floor_mod(from - offsets.begin, instance.period(s)), offsets.end);
    const auto late = board.earliest(instance.footprint(s), {from, offsets.end}, tick);
    return late ? late : board.earliest(instance.footprint(s), {offsets.begin, from}, tick);
}

/// Each frame at its earliest time within the jitter bound, the first from `from` on. On failure the result
/// is shorter than the hyperperiod needs.
std::vector<Ticks> earliest_frames(Board& board, const Instance& instance, StreamId s, Ticks from) {
    const Footprint footprint = instance.footprint(s);
    const Ticks length = longest_hop(footprint);
    Range allowed = instance.offsets(s);
    std::vector<Ticks> times;
    for (Ticks nominal = 0; nominal < instance.hyperperiod(); nominal += instance.period(s)) {
        Range range{nominal + allowed.begin, nominal + allowed.end};
        // The stream's own frames are not on the board yet, so they are kept apart here.
        range.begin = std::max(range.begin, times.empty() ? from : times.back() + length);
        range.end = times.empty() ? range.end
                                  : std::min(range.end, times.front() + instance.hyperperiod() - length + 1);
        const auto time = board.earliest(footprint, range, instance.rules().tick);
        if (!time) {
            break;
        }
        times.push_back(*time);
        allowed = {std::max(allowed.begin, *time - nominal - instance.jitter(s)),
                   std::min(allowed.end, *time - nominal + instance.jitter(s) + 1)};
    }
    return times;
}

Schedule add_jittering_streams(const Instance& instance, std::span<const Turn> order, Schedule strict,
                               const TimeLimit& limit) {
    const auto may_join = [&](const Turn& turn) {
        return strict.times(turn.stream).empty() && instance.jitter(turn.stream) > 0;
    };
    std::int64_t room = most_interval_hops - instance.total_hops();
    if (room < 0 || std::ranges::none_of(order, may_join)) {
        return strict;
    }
    IntervalBoard board(instance.link_count());
    for (const Turn& turn : order) {
        if (limit.passed()) {
            return strict;
        }
        for (const Ticks time : strict.times(turn.stream)) {
            board.set_cycle(instance.period(turn.stream));
            board.place(instance.footprint(turn.stream), time);
        }
    }
    board.set_cycle(instance.hyperperiod());
    std::vector<std::vector<Ticks>> times = strict.to_lists();
    for (const Turn& turn : order) {
        const StreamId s = turn.stream;
        const Ticks frames = instance.hyperperiod() / instance.period(s);
        const Ticks cost = saturate(Wide{frames} * instance.footprint(s).size());
        // Under a narrow bound, a later first frame opens other times to the rest.
        Ticks from = instance.offsets(s).begin;
        for (int tries = 0; tries < 16 && may_join(turn) && frames > 1 && cost <= room && !limit.passed();
             ++tries) {
            std::vector<Ticks> found = earliest_frames(board, instance, s, from);
            if (static_cast<Ticks>(found.size()) == frames) {
                std::ranges::for_each(found, [&](Ticks time) { board.place(instance.footprint(s), time); });
                times[s] = std::move(found);
                room -= cost;
                break;
            }
            if (found.empty() || instance.jitter(s) >= instance.offsets(s).length() - 1) {
                break;
            }
            from = found.front() + instance.jitter(s);
        }
    }
    return Schedule(times);
}

}  // namespace

Schedule pack_strictly(const Instance& instance, std::span<const Turn> order, const TimeLimit& limit,
                       OnFailure on_failure) {
    const std::unique_ptr<Board> board = BitBoard::suits(instance)
                                             ? std::unique_ptr<Board>(std::make_unique<BitBoard>(instance))
                                             : std::make_unique<IntervalBoard>(instance.link_count());
    ResumePoints resume(instance);
    std::vector<std::uint32_t> rows(instance.size());
    std::vector<Ticks> offsets(instance.size());
    for (std::size_t i = 0; i < order.size() && (i % 8 != 0 || !limit.passed()); ++i) {
        const StreamId s = order[i].stream;
        const StreamId previous = order[i == 0 ? 0 : i - 1].stream;
        const Ticks period = instance.period(s);
        const bool same_period = i > 0 && instance.period(previous) == period;
        const bool same_footprint = same_period && instance.footprint(previous) == instance.footprint(s);
        if (!same_period) {
            board->set_cycle(period);
        }
        Ticks& from = resume.at(order[i], period, same_footprint);
        const bool hopeless = period % instance.rules().tick != 0 || (same_footprint && rows[previous] == 0);
        if (const auto offset = hopeless ? std::nullopt : first_offset(*board, instance, s, from)) {
            board->place(instance.footprint(s), *offset);
            from = offsets[s] = *offset;
            rows[s] = 1;
        } else if (on_failure == OnFailure::stop) {
            break;
        }
    }
    Schedule schedule(rows);
    for (StreamId s = 0; s < instance.size(); ++s) {
        std::ranges::fill(schedule.times(s), offsets[s]);
    }
    return schedule;
}

bool fits_heuristics(const Instance& instance) {
    return instance.total_hops() <= most_interval_hops || BitBoard::suits(instance);
}

Undecided too_large_for_heuristics() {
    return {Undecided::Cause::memory, "the streams have too many hops in all for the heuristics' tables", {}};
}

Outcome heuristic_outcome(Schedule schedule, const TimeLimit& limit) {
    const std::size_t missing = schedule.unplaced().size();
    if (missing == 0) {
        return Feasible{std::move(schedule)};
    }
    Undecided undecided = limit.passed() ? Undecided::out_of_time()
                                         : Undecided{Undecided::Cause::gave_up, "the heuristic gave up"};
    undecided.reason += fmt::format(" with {} of {} unplaced", missing, count_of(schedule.size(), "stream"));
    undecided.partial = std::move(schedule);
    return undecided;
}

Outcome solve_first_fit(const Instance& instance, const SolveOptions& options) {
    if (!fits_heuristics(instance)) {
        return too_large_for_heuristics();
    }
    const std::vector<Turn> order = packing_order(instance);
    Schedule strict = pack_strictly(instance, order, options.limit);
    return heuristic_outcome(add_jittering_streams(instance, order, std::move(strict), options.limit),
                             options.limit);
}

}  // namespace nowait
