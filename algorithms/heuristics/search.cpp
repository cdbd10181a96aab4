#include "algorithms/heuristics/search.hpp"

#include <algorithm>
#include <cmath>

#include "algorithms/heuristics/cost_profile.hpp"
#include "algorithms/heuristics/gap_filling.hpp"
#include "algorithms/heuristics/placement.hpp"
#include "algorithms/routing/load_balancer.hpp"
#include "core/model/random.hpp"
#include "core/model/routing.hpp"

namespace nowait {
namespace {

/// The mean of the jobs' base weights, and so the unit of costs and temperatures.
constexpr double mean_weight = 256;

/// What a kept job costs. No sum of other weights comes near it.
constexpr std::int64_t immovable = std::int64_t{1} << 38;

/// A job that was just placed is this many times dearer to eject, for up to `longest_tenure` moves.
/// The growing weights already break long cycles, and longer tenures were found to slow the search.
constexpr std::int64_t tabu_factor = 64;
constexpr std::int64_t longest_tenure = 1;

/// A move looks at no more than this many frame lengths of time, which bounds its cost.
constexpr Ticks frames_in_view = 256;

/// The search ends after this many moves per job without a new best.
constexpr std::int64_t patience_per_job = 5000;

/// How often the weight that a longer route adds to a job counts against that route.
constexpr std::int64_t detour_penalty = 5;

/// In a larger instance, a view seldom holds one of the few gaps of a full link. So the search begins by
/// filling gaps, until so many moves in a row gain nothing, and comes back to that at growing intervals.
constexpr StreamId most_streams_without_filling = 2000;
constexpr std::int64_t patience_of_filling = 300;
constexpr std::int64_t moves_between_fillings = 2000;

/// After each move, so many random streams slide up to a neighbour. Frames of different lengths leave slivers
/// between them, which this joins to gaps that a waiting stream can use.
constexpr int slides_per_move = 6;

struct JobWeights {
    /// Grows with the link time that the job takes, since such a job is harder to place again.
    std::int64_t base = 1;
    /// What ejecting it costs: `base` at first, and more each time that it finds no free place.
    std::int64_t current = 1;
    /// The last move in which it is tabu.
    std::int64_t tabu_until = -1;
};

/// For a stream with a job per frame.
struct FrameBand {
    /// Where the offsets of its jobs must lie. It is no wider than the jitter bound allows.
    Range offsets;
    /// Moves of its jobs since the band was chosen.
    std::int64_t moves = 0;
};

struct Spot {
    Ticks time = 0;
    std::int64_t cost = 0;
};

class Search {
public:
    Search(const Instance& usual, const Instance& routed, const Schedule& start, const SearchPlan& plan,
           const SolveOptions& options)
        : usual_(usual),
          plan_(plan),
          budget_(options.budget),
          random_(options.seed),
          placement_(routed, start, plan.use_jitter, budget_),
          bands_(usual.size()),
          profile_(placement_.jobs().size()) {
        if (usual.problem().may_reroute()) {
            balancer_.emplace(routed, budget_);
        }
        for (StreamId s = 0; s < usual.size(); ++s) {
            centre_band_on(s, start.times(s));
        }
        weigh_jobs();
    }

    Schedule run() {
        try {
            move_until_done();
            for (StreamId s = 0; s < usual_.size() && placement_.waiting().empty(); ++s) {
                tidy(s);
            }
        } catch (const OutOfBudget&) {
            // The best state so far stands.
        }
        return placement_.remembered();
    }

private:
    void move_until_done() {
        const auto patience = patience_per_job * std::ssize(placement_.jobs());
        std::int64_t next_filling = usual_.size() > most_streams_without_filling ? 0 : unbounded;
        for (std::int64_t improved_at = 0;
             !placement_.waiting().empty() && moves_ - improved_at < patience;) {
            const StreamId best = placement_.remembered_streams();
            if (moves_++ == next_filling) {
                fill_gaps();
                next_filling = moves_between_fillings + 4 * next_filling;
            } else {
                move(random_.pick(placement_.waiting()));
                remember_if_best();
                slide_some_streams();
            }
            improved_at = placement_.remembered_streams() > best ? moves_ : improved_at;
        }
    }

    /// On a chain all frames take one slot, so there are no slivers to join.
    void slide_some_streams() {
        for (int k = 0; k < slides_per_move && !usual_.is_chain(); ++k) {
            const auto id = static_cast<JobId>(random_.below(placement_.jobs().size()));
            placement_.slide(id, random_.below(2) == 0 ? SlideDirection::earlier : SlideDirection::later,
                             budget_);
        }
    }

    void remember_if_best() {
        if (placement_.complete_streams() > placement_.remembered_streams()) {
            placement_.remember();
            budget_.observer().placed(placement_.complete_streams());
        }
    }

    void fill_gaps() {
        GapFilling filling(usual_, placement_, random_, budget_);
        for (std::int64_t idle = 0; !placement_.waiting().empty() && idle < patience_of_filling; ++idle) {
            const StreamId before = placement_.complete_streams();
            filling.move();
            idle = placement_.complete_streams() > before ? 0 : idle;
            remember_if_best();
        }
    }

    [[nodiscard]] static double link_time(const Footprint& footprint, Ticks cycle) {
        return static_cast<double>(footprint.longest_hop()) * footprint.size() / static_cast<double>(cycle);
    }

    [[nodiscard]] std::int64_t base_weight(const Footprint& footprint, Ticks cycle) const {
        constexpr std::int64_t least = 4;
        return least +
               static_cast<std::int64_t>(std::min(weight_per_link_time_ * link_time(footprint, cycle), 1e7));
    }

    void weigh_jobs() {
        double total = std::numeric_limits<double>::min();
        for (const Job& job : placement_.jobs()) {
            budget_.spend(1);
            total += link_time(placement_.footprint(job.stream), job.cycle);
        }
        weight_per_link_time_ =
            std::min(mean_weight * static_cast<double>(placement_.jobs().size()) / total, 1e30);
        weights_.reserve(placement_.jobs().size());
        for (const Job& job : placement_.jobs()) {
            budget_.spend(1);
            const std::int64_t weight = usual_.problem().is_kept(job.stream)
                                            ? immovable
                                            : base_weight(placement_.footprint(job.stream), job.cycle);
            weights_.push_back({weight, weight});
        }
    }

    /// Does the jitter bound keep the stream's frames from using all their offsets at once?
    [[nodiscard]] bool is_narrow(StreamId s) const {
        return placement_.job_count(s) > 1 && usual_.jitter(s) + 1 < placement_.offsets(s).length();
    }

    /// Lets the stream's band begin at `begin`, or as near to it as its window allows.
    void set_band(StreamId s, Ticks begin) {
        Range band = placement_.offsets(s);
        if (is_narrow(s)) {
            const Ticks width = usual_.jitter(s) + 1;
            band.begin = std::clamp(begin, band.begin, placement_.window(s).end - width);
            band.end = band.begin + width;
        }
        bands_[s] = {band, 0};
    }

    void centre_band_on(StreamId s, std::span<const Ticks> times) {
        if (placement_.job_count(s) < 2) {
            return;
        }
        Ticks lowest = times.empty() ? 0 : times[0];
        for (std::size_t frame = 0; frame < times.size(); ++frame) {
            lowest = std::min(lowest, times[frame] - static_cast<Ticks>(frame) * usual_.period(s));
        }
        const Ticks jitter = jitter_of(times, usual_.period(s));
        set_band(s, lowest - (usual_.jitter(s) - jitter) / 2);
    }

    /// `range`, or a random part of it if it is long.
    Range in_view(Range range, const Footprint& footprint) {
        const Ticks reach =
            std::max(saturate(Wide{frames_in_view} * footprint.longest_hop()), usual_.rules().tick);
        if (range.length() <= reach) {
            return range;
        }
        const Ticks begin = std::clamp(random_.between(range.begin - reach / 2, range.end - reach / 2),
                                       range.begin, range.end - reach);
        return {begin, begin + reach};
    }

    /// Only the two ends of a stretch touch another frame, and so leave no sliver.
    Ticks end_of(Range stretch, Range range) {
        const Ticks tick = usual_.rules().tick;
        const bool touches_before = stretch.begin != range.begin;
        const bool touches_after = stretch.end != range.end;
        const bool takes_the_last = touches_after && (!touches_before || random_.below(2) == 0);
        return takes_the_last ? floor_div(stretch.end - 1, tick) * tick : round_up(stretch.begin, tick);
    }

    /// The cheapest time in view. Annealing adds Gumbel noise to the costs, which picks each stretch with
    /// its Boltzmann probability. Afterwards `profile_` knows the jobs in the way.
    std::optional<Spot> cheapest(const Footprint& footprint, Ticks cycle, Range range, double temperature) {
        constexpr double free_score = -mean_weight * mean_weight;
        constexpr double widest_noise = 8;
        range = in_view(range, footprint);
        profile_.start(range);
        placement_.occupancy().for_each_blocker(footprint, cycle, range, budget_,
                                                [&](JobId id, Range times) { profile_.block(id, times); });
        const auto cost_of = [&](JobId id) {
            return weights_[id].current * (weights_[id].tabu_until >= moves_ ? tabu_factor : 1);
        };
        std::optional<Spot> best;
        double best_score = 0;
        int ties = 0;
        for (const auto& [times, cost] : profile_.stretches(cost_of)) {
            auto score = static_cast<double>(cost);
            if ((best && score > best_score + widest_noise * temperature) || cost >= immovable ||
                round_up(times.begin, usual_.rules().tick) >= times.end) {
                continue;
            }
            if (cost == 0) {
                score = free_score;
            } else if (temperature > 0) {
                score += temperature * std::log(-std::log(random_.fraction()) + 1e-300);
            }
            const bool is_better = !best || score < best_score;
            ties = is_better ? 1 : ties + (score == best_score ? 1 : 0);
            if (is_better || (score == best_score && random_.below(ties) == 0)) {
                best = Spot{end_of(times, range), cost};
                best_score = score;
            }
        }
        return best;
    }

    /// The cheapest offset for the whole of a stream that holds no link, on its route or on a newly drawn
    /// one. If that is better, the stream takes it. Afterwards `blockers_` has the jobs in the way.
    std::optional<Spot> cheapest_on_any_route(StreamId s, double temperature) {
        const Ticks period = usual_.period(s);
        std::optional<Spot> spot =
            cheapest(placement_.footprint(s), period, placement_.offsets(s), temperature);
        note_blockers(spot);
        if (!balancer_ || !usual_.problem().may_reroute(s)) {
            return spot;
        }
        const bool is_on_a_detour = placement_.route(s).size() > usual_.routes()[s].size();
        if (spot && spot->cost == 0 && !is_on_a_detour) {
            return spot;
        }
        std::optional<TimedRoute> route = balancer_->draw_route(s, placement_.footprint(s), random_);
        if (!route || is_same_route(route->links, placement_.route(s))) {
            return spot;
        }
        const std::optional<Spot> other =
            cheapest(route->footprint(), period, first_period_of(route->window, period), temperature);
        const std::int64_t added_weight =
            base_weight(route->footprint(), period) - base_weight(placement_.footprint(s), period);
        // Costs grow with the weights of the search, and so must the penalty.
        const JobWeights& weights = weights_[placement_.first_job(s)];
        const std::int64_t penalty = detour_penalty * added_weight * weights.current / weights.base;
        if (other && (!spot || other->cost + penalty < spot->cost)) {
            note_blockers(spot = other);
            reroute(s, *std::move(route));
        }
        return spot;
    }

    void note_blockers(const std::optional<Spot>& spot) {
        blockers_.clear();
        if (spot && spot->cost > 0) {
            blockers_ = profile_.blockers_at(spot->time);
        }
    }

    void reroute(StreamId s, TimedRoute route) {
        balancer_->move(s, placement_.footprint(s), route.footprint());
        placement_.reroute(s, std::move(route));
    }

    /// Falls to a tenth in each round, and then starts again.
    [[nodiscard]] double temperature() const {
        constexpr std::int64_t moves_per_job_and_round = 20;
        constexpr double highest = 0.1 * mean_weight;
        if (plan_.strategy != Strategy::anneal) {
            return 0;
        }
        const auto round = moves_per_job_and_round * std::ssize(placement_.jobs());
        return highest * std::pow(0.1, static_cast<double>(moves_ % round) / static_cast<double>(round));
    }

    std::optional<Spot> cheapest_for_frame(const Job& job, double temperature) {
        const StreamId s = job.stream;
        const std::int64_t jobs = placement_.job_count(s);
        const bool is_new = bands_[s].moves == 0 && placement_.waiting_count(s) == jobs;
        const bool does_not_settle = bands_[s].moves > 8 * jobs + 16;
        if ((is_new || does_not_settle) && (is_narrow(s) || usual_.problem().may_reroute(s))) {
            relocate(s);
        }
        ++bands_[s].moves;
        const Range band = bands_[s].offsets;
        const std::optional<Spot> spot =
            cheapest(placement_.footprint(s), job.cycle, {job.nominal + band.begin, job.nominal + band.end},
                     temperature);
        note_blockers(spot);
        return spot;
    }

    void move(JobId id) {
        const Job& job = placement_.jobs()[id];
        JobWeights& weights = weights_[id];
        const double heat = temperature();
        const std::optional<Spot> spot = placement_.job_count(job.stream) == 1
                                             ? cheapest_on_any_route(job.stream, heat)
                                             : cheapest_for_frame(job, heat);
        if (!spot) {
            return;
        }
        // The Metropolis rule, with the weight of all waiting jobs as the energy.
        const auto rise = static_cast<double>(spot->cost - weights.current);
        if (heat > 0 && rise > -heat * std::log(random_.fraction())) {
            grow(weights, weights.base);
            return;
        }
        for (const JobId blocker : blockers_) {
            budget_.spend(Placement::work_per_moved_hop *
                          placement_.footprint(placement_.jobs()[blocker].stream).size());
            placement_.eject(blocker);
        }
        placement_.place(id, spot->time);
        grow(weights, spot->cost > 0 ? weights.base / 2 : 0);
        if (plan_.strategy == Strategy::tabu) {
            weights.tabu_until = moves_ + random_.between(0, longest_tenure);
        }
    }

    static void grow(JobWeights& weights, std::int64_t amount) {
        weights.current = std::min(weights.current + amount, immovable / (tabu_factor * 64));
    }

    void eject_all(StreamId s) {
        for (JobId id = placement_.first_job(s); placement_.waiting_count(s) < placement_.job_count(s);
             ++id) {
            budget_.spend(placement_.footprint(s).size());
            if (placement_.jobs()[id].is_placed) {
                placement_.eject(id);
            }
        }
    }

    /// Takes out a stream whose frames do not settle, and centres its band where it is cheapest as a whole.
    void relocate(StreamId s) {
        eject_all(s);
        const std::optional<Spot> spot = cheapest_on_any_route(s, 0);
        set_band(s, (spot ? spot->time : 0) - random_.between(0, usual_.jitter(s)));
    }

    /// Makes a stream of a complete schedule strictly periodic, and its route short, if there is room.
    void tidy(StreamId s) {
        constexpr int routes_tried = 8;
        const auto is_on_a_detour = [&] {
            return balancer_ && placement_.route(s).size() > usual_.routes()[s].size();
        };
        const Ticks period = usual_.period(s);
        if ((placement_.is_strictly_periodic(s) && !is_on_a_detour()) || usual_.problem().is_kept(s) ||
            period % usual_.rules().tick != 0) {
            return;
        }
        // `unbounded` if there is none.
        const auto free_offset = [&](const Footprint& footprint, Range offsets) {
            const std::optional<Spot> spot = cheapest(footprint, period, offsets, 0);
            return spot && spot->cost == 0 ? spot->time : unbounded;
        };
        const bool had_jitter = !placement_.is_strictly_periodic(s);
        eject_all(s);
        Ticks offset = had_jitter ? free_offset(placement_.footprint(s), placement_.offsets(s)) : unbounded;
        for (int tries = 0; tries < routes_tried && is_on_a_detour(); ++tries) {
            std::optional<TimedRoute> route =
                tries == 0 ? balancer_->if_viable(s, usual_.routes()[s])
                           : balancer_->draw_route(s, placement_.footprint(s), random_);
            if (route && route->links.size() < placement_.route(s).size()) {
                const Ticks found = free_offset(route->footprint(), first_period_of(route->window, period));
                if (found != unbounded) {
                    offset = found;
                    reroute(s, *std::move(route));
                }
            }
        }
        for (JobId id = placement_.first_job(s); placement_.waiting_count(s) > 0; ++id) {
            const Job& job = placement_.jobs()[id];
            budget_.spend(placement_.footprint(s).size());
            placement_.place(id, offset != unbounded ? offset + job.nominal : job.time);
        }
        placement_.remember();
    }

    const Instance& usual_;
    SearchPlan plan_;
    const Budget& budget_;
    Random random_;
    Placement placement_;
    /// Only where routes may change.
    std::optional<LoadBalancer> balancer_;
    std::vector<JobWeights> weights_;
    double weight_per_link_time_ = 0;
    std::vector<FrameBand> bands_;
    CostProfile profile_;
    std::vector<JobId> blockers_;
    std::int64_t moves_ = 0;
};

/// Of all rows, and of one frame of each stream that has none.
std::int64_t hops_of(const Instance& instance, const Schedule& schedule) {
    std::int64_t hops = 0;
    for (StreamId s = 0; s < instance.size(); ++s) {
        hops += std::max<std::int64_t>(std::ssize(schedule.times(s)), 1) * instance.footprint(s).size();
    }
    return hops;
}

bool has_detours(const Instance& usual, const Schedule& schedule) {
    for (StreamId s = 0; s < usual.size() && !schedule.routes().empty(); ++s) {
        if (schedule.routes()[s].size() > usual.routes()[s].size()) {
            return true;
        }
    }
    return false;
}

}  // namespace

Schedule search_by_ejection(const Instance& usual, Schedule start, const SearchPlan& plan,
                            const SolveOptions& options) {
    const bool is_done = start.is_complete() && !has_detours(usual, start);
    if (is_done || hops_of(usual, start) > Placement::most_hops || options.budget.is_spent()) {
        return start;
    }
    try {
        if (usual.problem().may_reroute()) {
            return Search(usual, usual.on(start.routes()), start, plan, options).run();
        }
        return Search(usual, usual, start, plan, options).run();
    } catch (const OutOfBudget&) {
        return start;
    }
}

}  // namespace nowait
