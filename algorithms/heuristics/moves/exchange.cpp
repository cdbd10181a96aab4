#include "algorithms/heuristics/moves/exchange.hpp"

#include <algorithm>

namespace nowait {

namespace {

/// A move looks at this many frame lengths of time, and this many waiting jobs look at the same ones.
constexpr Ticks frames_in_an_exchange = 64;
constexpr int moves_per_visit = 16;

/// A job may replace this much more than its own cost. Without that, the search soon stands still.
constexpr double most_cost_replaced = 1.15;

}  // namespace

Exchange::Exchange(SearchState& state, SizeOrder& sizes)
    : state_(state), placement_(state.placement), sizes_(sizes), spots_(state) {
    constexpr double usual_cost = 4096;
    // Lest one stream replace many that take next to no time.
    constexpr double least_cost = usual_cost / 20;
    const double scale = usual_cost * static_cast<double>(placement_.jobs().size()) / state.total_link_time();
    for (const Job& job : placement_.jobs()) {
        const double cost = std::min(scale * link_time(placement_.footprint(job.stream), job.cycle), 1e9);
        const bool is_movable = placement_.is_movable_stream(static_cast<JobId>(costs_.size()));
        costs_.push_back(is_movable ? 1 + static_cast<std::int32_t>(cost + least_cost) : 0);
    }
}

JobId Exchange::next_job() {
    constexpr int most_draws = 32;
    if (!ejected_.empty()) {
        const JobId id = ejected_.back();
        ejected_.pop_back();
        if (!placement_.jobs()[id].is_placed) {
            return id;
        }
    }
    for (int draws = 0; draws < most_draws && moves_left_ > 0; ++draws) {
        state_.budget.spend(1);
        const JobId id = sizes_.draw_like(guide_);
        if (!placement_.jobs()[id].is_placed &&
            placement_.jobs()[id].cycle == placement_.jobs()[guide_].cycle) {
            --moves_left_;
            return id;
        }
    }
    guide_ = state_.random.pick(placement_.waiting());
    centre_ = sizes_.draw_time(guide_);
    if (!centre_) {
        centre_ = state_.random.below(placement_.jobs()[guide_].cycle);
    }
    moves_left_ = moves_per_visit;
    return guide_;
}

std::optional<Candidate> Exchange::propose() {
    const JobId id = next_job();
    if (costs_[id] == 0) {
        return std::nullopt;
    }
    const Job& job = placement_.jobs()[id];
    const Seeker seeker{placement_.footprint(job.stream), job.cycle, placement_.offsets(job.stream)};
    std::optional<Spot> spot =
        spots_.cheapest(spots_.in_view(seeker, frames_in_an_exchange, centre_),
                        [&](JobId other) { return costs_[other] == 0 ? immovable : costs_[other]; });
    if (!spot || static_cast<double>(spot->cost) > most_cost_replaced * costs_[id]) {
        return std::nullopt;
    }
    if (spot->cost < costs_[id]) {
        ejected_.insert(ejected_.end(), spot->blockers.begin(), spot->blockers.end());
    }
    return Candidate{.ejected = std::move(spot->blockers), .placed = {{id, spot->time}}};
}

}  // namespace nowait
