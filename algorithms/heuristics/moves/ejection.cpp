#include "algorithms/heuristics/moves/ejection.hpp"

#include <algorithm>
#include <cmath>

#include "core/model/invariant.hpp"
#include "core/model/routing.hpp"

namespace nowait {
namespace {

/// The mean of the jobs' base costs, and so the unit of temperatures.
constexpr double mean_cost = 256;

/// A job that was just placed is this many times dearer to eject, for up to `longest_tenure` moves.
/// The growing costs already break long cycles, and longer tenures were found to slow the search.
constexpr std::int64_t tabu_factor = 64;
constexpr std::int64_t longest_tenure = 1;

/// How often the cost that a longer route adds to a job counts against that route.
constexpr std::int64_t detour_penalty = 12;
constexpr int free_detours_per_try = 64;

/// Does the jitter bound keep the stream's frames from using all their offsets at once?
bool is_jitter_narrow(const Instance& instance, StreamId s, Range window) {
    return instance.jitter(s) + 1 < first_period_of(window, instance.period(s)).length();
}

}  // namespace

void Ejection::JobCost::grow(std::int64_t amount) {
    current = std::min(current + amount, immovable / (tabu_factor * 64));
}

Ejection::Ejection(SearchState& state, Strategy strategy, SizeOrder* sizes)
    : state_(state), placement_(state.placement), strategy_(strategy), sizes_(sizes), spots_(state) {
    const double total = state.total_link_time();
    cost_per_link_time_ = std::min(mean_cost * static_cast<double>(placement_.jobs().size()) / total, 1e30);
    costs_.reserve(placement_.jobs().size());
    for (const Job& job : placement_.jobs()) {
        const bool is_kept = state.usual.problem().is_kept(job.stream);
        const std::int64_t cost =
            is_kept ? immovable : base_cost(placement_.footprint(job.stream), job.cycle);
        costs_.push_back({cost, cost});
        if (job.nominal == 0 && placement_.job_count(job.stream) > 1 && !is_kept) {
            centre_band_on_jobs(job.stream);
        }
    }
}

std::int64_t Ejection::base_cost(const Footprint& footprint, Ticks cycle) const {
    constexpr std::int64_t least = 4;
    return least +
           static_cast<std::int64_t>(std::min(cost_per_link_time_ * link_time(footprint, cycle), 1e7));
}

// Falls to a tenth in each round, and then starts again.
double Ejection::temperature() const {
    constexpr std::int64_t moves_per_job_and_round = 20;
    constexpr double highest = 0.1 * mean_cost;
    if (strategy_ != Strategy::anneal) {
        return 0;
    }
    const auto round = moves_per_job_and_round * std::ssize(costs_);
    return highest * std::pow(0.1, static_cast<double>(moves_ % round) / static_cast<double>(round));
}

std::optional<Spot> Ejection::cheapest(const Seeker& seeker, double temperature,
                                       std::optional<Ticks> centre) {
    const auto cost_of = [&](JobId id) {
        return costs_[id].current * (costs_[id].tabu_until >= moves_ ? tabu_factor : 1);
    };
    return spots_.cheapest(spots_.in_view(seeker, frames_in_view, centre), cost_of, temperature);
}

// The cheapest offset for the whole stream, on its route or on a newly drawn one.
Ejection::RoutedSpot Ejection::cheapest_on_any_route(StreamId s, double temperature) {
    const Ticks period = state_.usual.period(s);
    const Footprint present = placement_.footprint(s);
    const JobId id = placement_.first_job(s);
    const std::optional<Ticks> centre = sizes_ != nullptr ? sizes_->draw_time(id) : std::nullopt;
    std::optional<Spot> spot = cheapest({present, period, placement_.offsets(s), s}, temperature, centre);
    const bool is_content = spot && spot->cost == 0 && !state_.is_on_a_detour(s);
    if (is_content || !state_.balancer || !state_.usual.problem().may_reroute(s)) {
        return {std::move(spot)};
    }
    std::optional<TimedRoute> route = state_.draw_route(s);
    if (!route || is_same_route(route->links, placement_.route(s))) {
        return {std::move(spot)};
    }
    std::optional<Spot> other = cheapest(
        {route->footprint(), period, first_period_of(route->window, period), s}, temperature, centre);
    // Costs grow as the search goes on, and so must the penalty.
    const std::int64_t added = base_cost(route->footprint(), period) - base_cost(present, period);
    const std::int64_t penalty = detour_penalty * added * costs_[id].current / costs_[id].base;
    // A detour also shifts a frame against the others, which may be the only way to make it fit.
    const bool is_worth_any_detour =
        other && other->cost == 0 && spot && spot->cost > 0 && state_.random.below(free_detours_per_try) == 0;
    if (other && (!spot || other->cost + penalty < spot->cost || is_worth_any_detour)) {
        return {std::move(other), Candidate::Reroute{s, *std::move(route)}};
    }
    return {std::move(spot)};
}

// Lets the band begin at `begin`, or as near to it as the window allows.
void Ejection::set_band(StreamId s, Range window, Ticks begin) {
    Range band = first_period_of(window, state_.usual.period(s));
    if (is_jitter_narrow(state_.usual, s, window)) {
        const Ticks width = state_.usual.jitter(s) + 1;
        band.begin = std::clamp(begin, band.begin, window.end - width);
        band.end = band.begin + width;
    }
    bands_.resize(state_.usual.size());
    bands_[s] = {band, 0};
}

void Ejection::centre_band_on_jobs(StreamId s) {
    std::vector<Ticks> times;
    for (const JobId id : state_.placed_jobs(s)) {
        times.push_back(*placement_.jobs()[id].time);
    }
    const Range used = times.empty() ? Range{0, 1} : offset_range(times, state_.usual.period(s));
    set_band(s, placement_.window(s), used.begin - (state_.usual.jitter(s) + 1 - used.length()) / 2);
    // General solvers also use the second period of a window, which a wide band leaves out.
    if (!times.empty() && used.end > bands_[s].offsets.end) {
        invariant(used.end <= placement_.window(s).end, "a search starts from frames within their windows");
        bands_[s].offsets = {std::max(placement_.window(s).begin, used.end - state_.usual.jitter(s) - 1),
                             used.end};
    }
}

bool Ejection::needs_a_new_band(StreamId s) const {
    const std::int64_t jobs = placement_.job_count(s);
    const bool is_new = bands_[s].moves == 0 && placement_.waiting_count(s) == jobs;
    const bool does_not_settle = bands_[s].moves > 8 * jobs + 16;
    return (is_new || does_not_settle) &&
           (is_jitter_narrow(state_.usual, s, placement_.window(s)) || state_.usual.problem().may_reroute(s));
}

// Takes out all of a stream's frames, and centres its band where it is cheapest as a whole.
Candidate Ejection::relocate(StreamId s) {
    auto [spot, reroute] = cheapest_on_any_route(s, 0);
    set_band(s, reroute ? reroute->route.window : placement_.window(s),
             (spot ? spot->time : 0) - state_.random.between(0, state_.usual.jitter(s)));
    bands_[s].moves = 1;
    return {state_.placed_jobs(s), std::move(reroute)};
}

std::optional<Candidate> Ejection::propose() {
    ++moves_;
    const JobId id = state_.random.pick(placement_.waiting());
    const Job& job = placement_.jobs()[id];
    const double heat = temperature();
    RoutedSpot found;
    if (placement_.job_count(job.stream) == 1) {
        found = cheapest_on_any_route(job.stream, heat);
    } else if (needs_a_new_band(job.stream)) {
        return relocate(job.stream);
    } else {
        FrameBand& band = bands_[job.stream];
        ++band.moves;
        const Range times{job.nominal + band.offsets.begin, job.nominal + band.offsets.end};
        found.spot = cheapest({placement_.footprint(job.stream), job.cycle, times}, heat, std::nullopt);
    }
    if (!found.spot) {
        return std::nullopt;
    }
    // The Metropolis rule, with the cost of all waiting jobs as the energy.
    JobCost& cost = costs_[id];
    const auto rise = static_cast<double>(found.spot->cost - cost.current);
    if (heat > 0 && rise > -heat * std::log(state_.random.fraction())) {
        cost.grow(cost.base);
        return Candidate{.reroute = std::move(found.reroute)};
    }
    if (found.spot->cost > 0) {
        cost.grow(cost.base * 3 / 4);
    }
    if (strategy_ == Strategy::tabu) {
        cost.tabu_until = moves_ + state_.random.between(0, longest_tenure);
    }
    return Candidate{std::move(found.spot->blockers), std::move(found.reroute), {{id, found.spot->time}}};
}

}  // namespace nowait
