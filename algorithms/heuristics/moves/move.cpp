#include "algorithms/heuristics/moves/move.hpp"

#include "core/model/invariant.hpp"

namespace nowait {

SearchState::SearchState(const Instance& on_usual_routes, const Schedule& start, bool use_jitter,
                         std::uint64_t seed, const Budget& work)
    : rerouted_(on_usual_routes.problem().may_reroute() ? std::optional(on_usual_routes.on(start.routes()))
                                                        : std::nullopt),
      usual(on_usual_routes),
      budget(work),
      random(seed),
      placement(rerouted_ ? *rerouted_ : usual, start, use_jitter, budget) {
    if (rerouted_) {
        balancer.emplace(*rerouted_, budget);
    }
}

std::vector<JobId> SearchState::placed_jobs(StreamId s) const {
    std::vector<JobId> ids;
    for (JobId id = placement.first_job(s); id < placement.first_job(s) + placement.job_count(s); ++id) {
        if (placement.jobs()[id].is_placed) {
            ids.push_back(id);
        }
    }
    return ids;
}

RouteList SearchState::routes_beside(StreamId s) const {
    RouteList routes;
    for (const StreamId copy : Copies(usual.problem(), s)) {
        if (copy != s) {
            routes.push_back(placement.route(copy));
        }
    }
    return routes;
}

double SearchState::total_link_time() const {
    double total = std::numeric_limits<double>::min();
    for (const Job& job : placement.jobs()) {
        budget.spend(2);
        total += link_time(placement.footprint(job.stream), job.cycle);
    }
    return total;
}

void SearchState::apply(Candidate candidate) {
    constexpr std::int64_t work_per_ejected_hop = 8;
    // To look for a collision costs as much as a small move.
    constexpr std::int64_t placements_per_look = 32;
    for (const JobId id : candidate.ejected) {
        budget.spend(work_per_ejected_hop * placement.footprint(placement.jobs()[id].stream).size());
        placement.eject(id);
    }
    if (candidate.reroute) {
        auto& [s, route] = *candidate.reroute;
        invariant(usual.problem().may_reroute(s), "only open routes change");
        balancer->move(s, placement.footprint(s), route.footprint());
        placement.reroute(s, std::move(route));
    }
    for (const auto& [id, time] : candidate.placed) {
        const Job& job = placement.jobs()[id];
        const Range window = placement.window(job.stream);
        invariant(window.begin <= time - job.nominal && time - job.nominal < window.end,
                  "a job stays in its window");
        invariant(time % usual.rules().tick == 0, "a job keeps the tick");
        if (placements_++ % placements_per_look == 0) {
            const auto obstacle =
                placement.occupancy().obstacle_at(placement.footprint(job.stream), job.cycle, time, budget);
            invariant(obstacle.kind == Occupancy::Obstacle::Kind::none,
                      "a job is placed where it meets none");
        }
        placement.place(id, time);
    }
}

}  // namespace nowait
