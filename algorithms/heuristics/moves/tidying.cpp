#include "algorithms/heuristics/moves/tidying.hpp"

#include "core/model/invariant.hpp"

namespace nowait {

std::optional<Candidate> Tidying::at_a_free_offset(StreamId s, const Footprint& footprint, Range window) {
    const Ticks period = state_.usual.period(s);
    const Seeker seeker{footprint, period, first_period_of(window, period), s};
    const std::optional<Ticks> now = state_.placement.jobs()[state_.placement.first_job(s)].time;
    const std::optional<Spot> spot =
        spots_.cheapest(spots_.in_view(seeker, frames_in_view, now), [](JobId) { return immovable; });
    if (!spot) {
        return std::nullopt;
    }
    Candidate candidate{.ejected = state_.placed_jobs(s)};
    for (const JobId id : candidate.ejected) {
        candidate.placed.push_back({id, spot->time + state_.placement.jobs()[id].nominal});
    }
    return candidate;
}

std::optional<Candidate> Tidying::propose() {
    constexpr int routes_tried = 8;
    const StreamId s = next_++;
    const Instance& usual = state_.usual;
    const Placement& placement = state_.placement;
    const bool has_jitter = !placement.is_strictly_periodic(s);
    state_.budget.spend(1);
    if ((!has_jitter && !state_.is_on_a_detour(s)) || usual.problem().is_kept(s) ||
        usual.period(s) % usual.rules().tick != 0) {
        return std::nullopt;
    }
    std::optional<Candidate> candidate;
    if (has_jitter) {
        candidate = at_a_free_offset(s, placement.footprint(s), placement.window(s));
    }
    std::size_t length = state_.is_on_a_detour(s) ? placement.route(s).size() : 0;
    for (int tries = 0; tries < routes_tried && length > usual.routes()[s].size(); ++tries) {
        std::optional<TimedRoute> route =
            tries == 0 ? state_.balancer->if_viable(s, usual.routes()[s], state_.routes_beside(s))
                       : state_.draw_route(s);
        if (!route || route->links.size() >= length) {
            continue;
        }
        if (std::optional<Candidate> shorter = at_a_free_offset(s, route->footprint(), route->window)) {
            length = route->links.size();
            shorter->reroute = {s, *std::move(route)};
            candidate = std::move(shorter);
        }
    }
    return candidate;
}

void tidy(SearchState& state) {
    for (Tidying tidying(state); tidying.has_streams_left();) {
        if (std::optional<Candidate> candidate = tidying.propose()) {
            state.apply(*std::move(candidate));
            invariant(state.placement.waiting().empty(), "tidying leaves no job waiting");
            state.placement.remember();
        }
    }
}

Schedule tidied(const Instance& usual, Schedule schedule, const Budget& budget) {
    bool is_tidy = true;
    for (StreamId s = 0; s < usual.size() && is_tidy; ++s) {
        const bool has_detour =
            !schedule.routes().empty() && schedule.routes()[s].size() > usual.routes()[s].size();
        is_tidy =
            usual.problem().is_kept(s) || (!has_detour && jitter_of(schedule.times(s), usual.period(s)) == 0);
    }
    if (is_tidy || !Placement::holds(usual, schedule)) {
        return schedule;
    }
    std::optional<SearchState> state;
    try {
        tidy(state.emplace(usual, schedule, false, 1, budget));
    } catch (const OutOfBudget&) {
        // The streams that were tidied stay so.
    }
    return state ? state->placement.remembered() : std::move(schedule);
}

}  // namespace nowait
