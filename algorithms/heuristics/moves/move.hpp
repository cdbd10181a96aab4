// What the moves of the local search see, and what they give.
#pragma once

#include <optional>
#include <vector>

#include "algorithms/heuristics/placement.hpp"
#include "algorithms/routing/load_balancer.hpp"
#include "core/model/random.hpp"

namespace nowait {

/// A change that leaves the placement valid. Its three parts are made in this order.
struct Candidate {
    struct Reroute {
        StreamId stream = 0;
        TimedRoute route;
    };
    struct Injection {
        JobId job = 0;
        Ticks time = 0;
    };

    std::vector<JobId> ejected;
    std::optional<Reroute> reroute;
    std::vector<Injection> placed;
};

/// All that the moves of one search share.
class SearchState {
public:
    /// `start` is a valid partial schedule, perhaps on other routes than `usual`. That instance and the
    /// budget must outlive this object.
    SearchState(const Instance& on_usual_routes, const Schedule& start, bool use_jitter, std::uint64_t seed,
                const Budget& work);

    /// The one way in which a search changes its placement. Asserts that the candidate keeps the rules.
    void apply(Candidate candidate);

    /// The stream's placed jobs.
    [[nodiscard]] std::vector<JobId> placed_jobs(StreamId s) const;
    /// The present routes of the stream's other copies.
    [[nodiscard]] RouteList routes_beside(StreamId s) const;
    /// For a stream that may be rerouted: as that of `LoadBalancer`.
    [[nodiscard]] std::optional<TimedRoute> draw_route(StreamId s) {
        return balancer->draw_route(s, placement.footprint(s), routes_beside(s), random);
    }
    /// The sum of `link_time` over all jobs. It is positive.
    [[nodiscard]] double total_link_time() const;
    [[nodiscard]] bool is_on_a_detour(StreamId s) const {
        return balancer && placement.route(s).size() > usual.routes()[s].size();
    }

private:
    /// The instance on the start's routes, where those may differ.
    std::optional<Instance> rerouted_;
    std::int64_t placements_ = 0;

public:
    const Instance& usual;
    const Budget& budget;
    Random random;
    Placement placement;
    /// Only where routes may change.
    std::optional<LoadBalancer> balancer;
};

/// One kind of step. A move keeps its own memory, such as weights and tabu lists, and never changes the
/// placement itself.
class Move {
public:
    virtual ~Move() = default;

    /// A change that the move has accepted and that will be made, or nothing if this try found none. Some job
    /// must be waiting, unless the move says otherwise. A try costs about the same at any size of instance.
    [[nodiscard]] virtual std::optional<Candidate> propose() = 0;
};

/// The share of a link's time that a job takes, summed over its links.
[[nodiscard]] inline double link_time(const Footprint& footprint, Ticks cycle) {
    return static_cast<double>(footprint.longest_hop()) * footprint.size() / static_cast<double>(cycle);
}

}  // namespace nowait
