#include "algorithms/heuristics/first_fit.hpp"

#include <algorithm>
#include <memory>

#include "algorithms/heuristics/bit_timetable.hpp"
#include "algorithms/heuristics/interval_timetable.hpp"
#include "algorithms/routing/load_balancer.hpp"

namespace nowait {
namespace {

/// Where the searches of one period take up. A time that was taken stays taken, so the next stream with
/// the same footprint loses nothing by starting where the last one ended. In a large tree the next one
/// on the same path does so too, whatever its size; as searches wrap round, it still sees every time.
class ResumePoints {
public:
    explicit ResumePoints(const Instance& instance)
        : routes_(instance.routes()),
          by_path_(!instance.is_chain() && !instance.problem().has_several_routes() &&
                           instance.size() > many_streams
                       ? routes_.id_count()
                       : 0) {}

    Ticks& at(const OrderedStream& entry, Ticks period, bool same_footprint) {
        Point& point = by_path_.empty() ? last_ : by_path_[routes_.id_of(entry.stream)];
        if (point.period != period || (by_path_.empty() && !same_footprint)) {
            point = {period, entry.origin};
        }
        return point.time;
    }

private:
    static constexpr StreamId many_streams = 5000;

    struct Point {
        Ticks period = 0;
        Ticks time = 0;
    };

    const Routes& routes_;
    std::vector<Point> by_path_;
    Point last_;
};

/// A timetable with the rows of `placed`, on those links only that the streams in `wanting` will ask about.
std::unique_ptr<IntervalTimetable> timetable_with(const Instance& instance, const Schedule& placed,
                                                  std::span<const OrderedStream> wanting,
                                                  const Budget& budget) {
    auto timetable = std::make_unique<IntervalTimetable>(instance.link_count(), budget);
    std::vector<std::uint8_t> is_wanted(instance.link_count());
    for (std::size_t i = 0; i < wanting.size() && placed.rows() > 0; ++i) {
        budget.spend(instance.footprint(wanting[i].stream).size());
        for (const Hop& hop : instance.footprint(wanting[i].stream)) {
            is_wanted[hop.link] = 1;
        }
    }
    // In the order of time, neighbours merge as they come, and the lists stay short and grow at their ends.
    std::vector<std::pair<Ticks, StreamId>> rows;
    rows.reserve(placed.rows());
    for (StreamId s = 0; s < placed.size(); ++s) {
        for (const Ticks time : placed.times(s)) {
            rows.emplace_back(time, s);
        }
    }
    std::ranges::sort(rows, budgeted(budget, std::less<>()), &std::pair<Ticks, StreamId>::first);
    for (const auto& [time, s] : rows) {
        timetable->set_cycle(instance.period(s) * std::ssize(placed.times(s)));
        budget.spend(instance.footprint(s).size());
        for (const Hop& hop : instance.footprint(s)) {
            if (is_wanted[hop.link] != 0) {
                timetable->place(hop, time);
            }
        }
    }
    return timetable;
}

/// `base` and, for the streams that it lacks, `added(stream)`.
template <typename Added>
Schedule extended(const Instance& instance, const Schedule& base, const Added& added) {
    const auto rows_of = [&](StreamId s) {
        return s < base.size() && !base.times(s).empty() ? base.times(s) : std::span<const Ticks>(added(s));
    };
    std::vector<std::uint32_t> rows(instance.size());
    for (StreamId s = 0; s < instance.size(); ++s) {
        rows[s] = static_cast<std::uint32_t>(rows_of(s).size());
    }
    Schedule schedule(rows);
    for (StreamId s = 0; s < instance.size(); ++s) {
        std::ranges::copy(rows_of(s), schedule.times(s).begin());
    }
    if (instance.problem().has_several_routes()) {
        schedule.set_routes(instance.routes());
    }
    return schedule;
}

/// Searches the stream's offsets from `from` to their end, and then from their beginning.
std::optional<Ticks> first_offset(Timetable& timetable, const Instance& instance, StreamId s, Ticks from) {
    const Range offsets = instance.offsets(s);
    const Ticks tick = instance.rules().tick;
    from = std::min(offsets.begin + floor_mod(from - offsets.begin, instance.period(s)), offsets.end);
    const auto late = timetable.earliest(instance.footprint(s), {from, offsets.end}, tick);
    return late ? late : timetable.earliest(instance.footprint(s), {offsets.begin, from}, tick);
}

/// Sets the offsets of the streams that it places. The others stay `unbounded`.
void find_offsets(const Instance& instance, std::span<const OrderedStream> order, const Budget& budget,
                  OnFailure on_failure, std::vector<Ticks>& offsets) {
    const std::unique_ptr<Timetable> timetable =
        BitTimetable::suits(instance)
            ? std::unique_ptr<Timetable>(std::make_unique<BitTimetable>(instance, budget))
            : timetable_with(instance, instance.problem().kept(), order, budget);
    ResumePoints resume(instance);
    for (std::size_t i = 0; i < order.size(); ++i) {
        budget.spend(1);
        const StreamId s = order[i].stream;
        const StreamId previous = order[i == 0 ? 0 : i - 1].stream;
        const Ticks period = instance.period(s);
        const bool same_period = i > 0 && instance.period(previous) == period;
        const bool same_footprint = same_period && instance.footprint(previous) == instance.footprint(s) &&
                                    instance.offsets(previous) == instance.offsets(s);
        if (!same_period) {
            timetable->set_cycle(period);
        }
        Ticks& from = resume.at(order[i], period, same_footprint);
        const bool is_hopeless =
            period % instance.rules().tick != 0 || (same_footprint && offsets[previous] == unbounded);
        if (const auto offset = is_hopeless ? std::nullopt : first_offset(*timetable, instance, s, from)) {
            from = offsets[s] = *offset;
            timetable->place(instance.footprint(s), *offset);
        } else if (on_failure == OnFailure::stop) {
            return;
        }
    }
}

/// Each frame of the cycle at its earliest time within the jitter bound, the first from `from` on. On
/// failure the result is shorter than the cycle needs.
std::vector<Ticks> earliest_frames(Timetable& timetable, const Instance& instance, StreamId s, Ticks cycle,
                                   Ticks from) {
    const Footprint footprint = instance.footprint(s);
    const Ticks length = footprint.longest_hop();
    Range allowed = instance.offsets(s);
    std::vector<Ticks> times;
    for (Ticks nominal = 0; nominal < cycle; nominal += instance.period(s)) {
        Range range{nominal + allowed.begin, nominal + allowed.end};
        // The stream's own frames are not in the timetable yet, so they are kept apart here.
        range.begin = std::max(range.begin, times.empty() ? from : times.back() + length);
        range.end = times.empty() ? range.end : std::min(range.end, times.front() + cycle - length + 1);
        const auto time = timetable.earliest(footprint, range, instance.rules().tick);
        if (!time) {
            break;
        }
        times.push_back(*time);
        allowed = {std::max(allowed.begin, *time - nominal - instance.jitter(s)),
                   std::min(allowed.end, *time - nominal + instance.jitter(s) + 1)};
    }
    return times;
}

/// The times of all frames in the cycle, or none.
std::vector<Ticks> place_frames(Timetable& timetable, const Instance& instance, StreamId s, Ticks cycle) {
    constexpr int most_tries = 16;
    timetable.set_cycle(cycle);
    Ticks from = instance.offsets(s).begin;
    for (int tries = 0; tries < most_tries; ++tries) {
        std::vector<Ticks> times = earliest_frames(timetable, instance, s, cycle, from);
        if (static_cast<Ticks>(times.size()) == cycle / instance.period(s)) {
            std::ranges::for_each(times, [&](Ticks time) { timetable.place(instance.footprint(s), time); });
            return times;
        }
        // Under a narrow bound, a later first frame opens other times to the rest.
        if (times.empty() || instance.jitter(s) >= instance.offsets(s).length() - 1) {
            break;
        }
        from = times.front() + instance.jitter(s);
    }
    return {};
}

Schedule add_frame_by_frame(const Instance& instance, std::span<const OrderedStream> order,
                            const Schedule& strict, const Budget& budget) {
    std::vector<OrderedStream> wanting;
    std::ranges::copy_if(order, std::back_inserter(wanting), [&](const OrderedStream& entry) {
        return strict.times(entry.stream).empty() && instance.jitter(entry.stream) > 0;
    });
    std::int64_t room = most_interval_hops - instance.total_hops();
    if (room < 0 || wanting.empty()) {
        return strict.copy();
    }
    std::vector<std::vector<Ticks>> times(instance.size());
    try {
        const std::vector<Ticks> cycles = frame_cycles(instance, budget);
        const std::unique_ptr<Timetable> timetable = timetable_with(instance, strict, wanting, budget);
        for (const auto& [s, origin] : wanting) {
            const Ticks frames = cycles[s] / instance.period(s);
            const Ticks cost = saturate(Wide{frames} * std::max(instance.footprint(s).size(), 1U));
            if (frames > 1 && cost <= room) {
                times[s] = place_frames(*timetable, instance, s, cycles[s]);
                room -= times[s].empty() ? 0 : cost;
            }
        }
    } catch (const OutOfBudget&) {
        // The streams that were finished stand.
    }
    return extended(instance, strict, [&](StreamId s) -> const std::vector<Ticks>& { return times[s]; });
}

Schedule place_greedily(const Instance& instance, const Budget& budget, OnFailure on_failure) {
    const std::vector<OrderedStream> order = packing_order(instance, budget);
    Schedule strict = place_strictly(instance, order, budget, on_failure);
    if (strict.is_complete() || on_failure == OnFailure::stop) {
        return strict;
    }
    return place_with_jitter(instance, order, strict, budget);
}

}  // namespace

Schedule place_strictly(const Instance& instance, std::span<const OrderedStream> order, const Budget& budget,
                        OnFailure on_failure) {
    std::vector<Ticks> offsets(instance.size(), unbounded);
    try {
        find_offsets(instance, order, budget, on_failure, offsets);
    } catch (const OutOfBudget&) {
        // The offsets found so far stand.
    }
    return extended(instance, instance.problem().kept(), [&](StreamId s) {
        return std::span<const Ticks>(&offsets[s], offsets[s] == unbounded ? 0 : 1);
    });
}

Schedule place_with_jitter(const Instance& instance, std::span<const OrderedStream> order,
                           const Schedule& strict, const Budget& budget) {
    Schedule schedule = add_frame_by_frame(instance, order, strict, budget);
    const auto is_rigid = [&](const OrderedStream& entry) { return instance.jitter(entry.stream) == 0; };
    const bool lacks_a_rigid_stream = std::ranges::any_of(order, [&](const OrderedStream& entry) {
        return is_rigid(entry) && schedule.times(entry.stream).empty();
    });
    if (!lacks_a_rigid_stream || std::ranges::is_partitioned(order, is_rigid) || budget.is_spent()) {
        return schedule;
    }
    std::vector<OrderedStream> rigid_first(order.begin(), order.end());
    std::stable_partition(rigid_first.begin(), rigid_first.end(), is_rigid);
    return better_of(
        std::move(schedule),
        add_frame_by_frame(instance, rigid_first, place_strictly(instance, rigid_first, budget), budget));
}

Outcome solve_first_fit(const Instance& instance, const SolveOptions& options) {
    if (!fits_heuristics(instance)) {
        return too_large_for_heuristics();
    }
    const Budget& budget = options.budget;
    const bool may_reroute = instance.problem().may_reroute();
    Schedule schedule = place_greedily(instance, budget, may_reroute ? OnFailure::stop : OnFailure::go_on);
    try {
        if (may_reroute && !schedule.is_complete()) {
            const Instance balanced = instance.on(balanced_routes(instance, budget));
            Schedule rerouted = place_greedily(balanced, budget, OnFailure::go_on);
            schedule = better_of(std::move(rerouted), std::move(schedule));
        }
        if (may_reroute && !schedule.is_complete()) {
            Schedule usual = place_greedily(instance, budget, OnFailure::go_on);
            schedule = better_of(std::move(usual), std::move(schedule));
        }
    } catch (const OutOfBudget&) {
        // The best pass so far stands.
    }
    return heuristic_outcome(std::move(schedule), budget);
}

}  // namespace nowait
