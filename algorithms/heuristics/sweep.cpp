#include "algorithms/heuristics/sweep.hpp"

#include <algorithm>
#include <deque>
#include <limits>
#include <queue>

#include "algorithms/heuristics/first_fit.hpp"
#include "algorithms/heuristics/size_runs.hpp"
#include "core/model/random.hpp"

namespace nowait {
namespace {

/// A zone counts as full after this many streams beyond the lookahead have found no room in a row.
constexpr std::size_t patience_of_a_zone = 32;

/// A period counts as full once it has lately been searched this many times in vain.
constexpr double patience_of_a_period = 8;

class Sweep {
public:
    Sweep(Draft& draft, const SweepPlan& plan) : draft_(draft), instance_(draft.instance()), plan_(plan) {
        // A sample of the streams is enough for this.
        constexpr StreamId sample = 2000;
        std::vector<double> loads(instance_.link_count() + 1);
        double shares = std::numeric_limits<double>::min();
        Random random(0);
        for (StreamId k = 0; k < std::min(instance_.size(), sample); ++k) {
            const StreamId s = instance_.size() <= sample ? k : random.below(instance_.size());
            const double frequency = 1 / static_cast<double>(instance_.period(s));
            shares += static_cast<double>(length_of(s)) * frequency;
            for (const Hop& hop : instance_.footprint(s)) {
                loads[hop.link] += static_cast<double>(hop.length) * frequency;
            }
        }
        pace_ = std::ranges::max(loads) / shares;
    }

    /// What finds no room in its own zone goes on to the next, and in the end anywhere in the period.
    void pack(const std::vector<SizeRun>& runs, Ticks period) {
        shortest_period_ = std::min(shortest_period_, period);
        const auto fallen = plan_.lookahead / static_cast<std::size_t>(period / shortest_period_);
        lookahead_ = std::min(plan_.lookahead, std::max(fallen, plan_.least_lookahead));
        std::deque<StreamId> queue;
        for (const SizeRun& run : runs) {
            queue.insert(queue.end(), run.streams.begin(), run.streams.end());
            if (!queue.empty()) {
                fill(run.zone, period, queue);
            }
        }
        std::erase_if(strays_, [&](StreamId s) { return draft_.has_place(s); });
        queue.insert(queue.begin(), strays_.begin(), strays_.end());
        strays_.clear();
        Ticks from = 0;
        double searched_in_vain = 0;
        for (std::size_t k = 0; k < queue.size() && searched_in_vain < patience_of_a_period; ++k) {
            const StreamId s = queue[k];
            if (const auto time = draft_.first_free({s}, {from, from + period})) {
                draft_.place({s}, *time);
                from = floor_mod(*time - look_back(s), period);
                searched_in_vain /= 2;
            } else {
                searched_in_vain +=
                    static_cast<double>(instance_.offsets(s).length()) / static_cast<double>(period);
            }
        }
    }

private:
    struct Candidate {
        /// The least is placed first.
        Ticks key;
        /// The part of the key that does not depend on the time.
        Ticks handicap;
        /// It is not free before this time.
        Ticks time;
        RoutedStream routed;
        /// How many streams had been placed when it was last found free then.
        std::uint32_t seen_at;

        friend bool operator>(const Candidate& a, const Candidate& b) { return a.key > b.key; }
    };

    /// How far the sweep has come in the zone that it is filling.
    struct Front {
        /// Without the layers below.
        Range zone;
        Ticks period = 1;
        /// Of the last stream that was placed.
        Ticks time = 0;
        /// The time that the streams admitted so far are expected to take.
        double age = 0;
        std::uint32_t placed = 0;
        std::vector<StreamId> failed;
        /// Since a stream was last placed.
        std::size_t failures = 0;
    };

    /// For how long a frame holds a link, on average over five along its route.
    [[nodiscard]] Ticks length_of(StreamId s) const {
        const Footprint footprint = instance_.footprint(s);
        Ticks sum = 0;
        for (std::uint32_t k = 0; k < 5 && !footprint.empty(); ++k) {
            sum += footprint[(footprint.size() - 1) * k / 4].length;
        }
        return sum / 5;
    }

    /// How far behind the front a stream begins to look for a gap: the time of some of its hops.
    [[nodiscard]] Ticks look_back(StreamId s) const {
        constexpr double most_hops = 400;
        const double hops = std::min(most_hops, static_cast<double>(lookahead_) / 3);
        return static_cast<Ticks>(hops * static_cast<double>(instance_.latency(s)) /
                                  (instance_.footprint(s).size() + 0.1));
    }

    /// The shorter periods lie at the bottom of the zone. Long routes find no gap among them, so a few of
    /// those show where their layers end, and spare all others the search.
    Ticks top_of_the_layers(Range zone, const std::deque<StreamId>& queue) {
        constexpr std::ptrdiff_t sample = 32;
        constexpr std::ptrdiff_t pilots = 4;
        std::vector<StreamId> longest(queue.begin(), queue.begin() + std::min(sample, std::ssize(queue)));
        std::ranges::stable_sort(longest, std::greater<>(),
                                 [&](StreamId s) { return instance_.footprint(s).size(); });
        longest.resize(std::min(pilots, std::ssize(longest)));
        Ticks top = zone.end;
        for (const StreamId s : longest) {
            if (const auto time = draft_.first_free({s}, {zone.begin, top})) {
                top = *time;
            }
        }
        return std::max(zone.begin, top - 2 * instance_.latency(longest.front()));
    }

    /// Leaves in `queue` the streams that found no room.
    void fill(Range zone, Ticks period, std::deque<StreamId>& queue) {
        const Ticks bottom = top_of_the_layers(zone, queue);
        front_ = {.zone = {bottom, zone.end}, .period = period, .time = bottom};
        next_lengths_.clear();
        const auto has_more = [&] {
            return !queue.empty() && front_.failures < lookahead_ + patience_of_a_zone;
        };
        while (has_more() || !pool_.empty()) {
            if (has_more() && pool_.size() < lookahead_) {
                admit(queue.front(), next_length(queue));
                queue.pop_front();
            } else {
                place_the_best();
            }
        }
        std::erase_if(front_.failed, [&](StreamId s) { return draft_.has_place(s); });
        std::ranges::stable_sort(front_.failed, std::greater<>(), [&](StreamId s) { return length_of(s); });
        queue.insert(queue.begin(), front_.failed.begin(), front_.failed.end());
    }

    /// `length_of` the queue's first stream. Streams of one size lie far apart in memory, and a loop that
    /// does nothing else fetches many at once.
    double next_length(const std::deque<StreamId>& queue) {
        constexpr std::size_t batch = 32;
        for (std::size_t k = next_lengths_.empty() ? std::min(batch, queue.size()) : 0; k > 0; --k) {
            next_lengths_.push_back(length_of(queue[k - 1]));
        }
        const auto length = static_cast<double>(next_lengths_.back());
        next_lengths_.pop_back();
        return length;
    }

    /// Makes the stream a candidate on each of its routes.
    void admit(StreamId s, double length) {
        front_.age += pace_ * length;
        const auto handicap = static_cast<Ticks>(
            plan_.ageing * front_.age - plan_.bonus_per_hop * length * instance_.footprint(s).size());
        const Ticks from = std::max(front_.zone.begin, front_.time - look_back(s));
        for (int route = 0; route < (draft_.has_second_route(s) ? 2 : 1); ++route) {
            if (const auto found = candidate_from({s, route == 1}, from, handicap)) {
                pool_.push(*found);
            }
        }
    }

    /// Times only ever fill up, so a candidate is looked at again only once it seems the best. If it no
    /// longer is, it goes back into the pool.
    void place_the_best() {
        std::optional<Candidate> best = pool_.top();
        pool_.pop();
        draft_.budget().spend(4);
        if (draft_.has_place(best->routed.stream)) {
            return;
        }
        if (best->seen_at != front_.placed) {
            best = candidate_from(best->routed, best->time, best->handicap);
        }
        if (best && !pool_.empty() && *best > pool_.top()) {
            pool_.push(*best);
        } else if (best) {
            draft_.place(best->routed, best->time);
            front_.time = best->time;
            front_.failures = 0;
            ++front_.placed;
        }
    }

    /// Notes the stream as failed if the zone has no room for it on its first route.
    std::optional<Candidate> candidate_from(RoutedStream routed, Ticks from, Ticks handicap) {
        const StreamId s = routed.stream;
        // Frames may reach into the next zone as far as they find room at its ragged beginning.
        const Ticks until = std::min(front_.zone.end + instance_.latency(s), from + front_.period);
        if (const std::optional<Ticks> time = draft_.first_free(routed, {from, until})) {
            const Ticks idle = plan_.thrift > 0 ? draft_.idle_before(routed, *time) : 0;
            const auto waste = static_cast<Ticks>(plan_.thrift * static_cast<double>(idle));
            return Candidate{*time + handicap + waste, handicap, *time, routed, front_.placed};
        }
        if (routed.takes_second_route) {
            return std::nullopt;
        }
        if (instance_.offsets(s).length() <= front_.period / 2) {
            strays_.push_back(s);
        } else {
            front_.failed.push_back(s);
            ++front_.failures;
        }
        return std::nullopt;
    }

    Draft& draft_;
    const Instance& instance_;
    const SweepPlan& plan_;
    /// By how much the front advances per tick of frame length that is placed.
    double pace_ = 0;
    Ticks shortest_period_ = unbounded;
    /// That of the layer in hand.
    std::size_t lookahead_ = 1;
    Front front_;
    /// The lengths of the first streams of the queue, from the last to the first.
    std::vector<Ticks> next_lengths_;
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> pool_;
    /// Streams whose windows end before the front has room for them.
    std::vector<StreamId> strays_;
};

}  // namespace

void sweep_by_size(Draft& draft, const SweepPlan& plan) {
    const Instance& instance = draft.instance();
    std::vector<StreamId> streams = draft.wanting();
    std::erase_if(streams, [&](StreamId s) { return instance.period(s) % instance.rules().tick != 0; });
    if (streams.empty()) {
        return;
    }
    const SizeRuns runs = cut_into_runs(instance, streams, plan.seed, draft.budget());
    Timetable& timetable = draft.prepare_for(streams);
    if (!runs.confined.empty()) {
        fit_whole_streams(draft, packing_order(instance, runs.confined, draft.budget()));
    }
    Sweep sweep(draft, plan);
    for (const SizeLayer& layer : runs.layers) {
        timetable.focus_on(layer.period);
        sweep.pack(layer.runs, layer.period);
    }
}

}  // namespace nowait
