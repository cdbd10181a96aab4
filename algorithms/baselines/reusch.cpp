#include "algorithms/baselines/reusch.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <unordered_map>

#include "algorithms/baselines/timetabling.hpp"
#include "algorithms/heuristics/common.hpp"
#include "algorithms/routing/shortest_paths.hpp"
#include "core/model/copy_routes.hpp"
#include "core/model/error.hpp"
#include "core/model/random.hpp"

namespace nowait {
namespace {

// The defaults of the authors' program.
constexpr std::size_t paths_per_listener = 5;
constexpr double chance_of_routing_move = 0.8;
constexpr double starting_temperature = 10;
constexpr double cooling_factor = 0.999;
constexpr double cost_of_unplaced_stream = 100'000;

/// What one stream adds to the cost of a solution.
struct StreamCost {
    double links = 0;
    /// In microseconds or slots. It counts only if the stream is placed.
    double latency = 0;
};

/// The paths among which a stream's listeners choose, and what each has chosen.
struct PathChoice {
    const std::vector<std::vector<LinkPath>>* paths = nullptr;
    std::vector<std::size_t> chosen;
};

class OrderAnnealing {
public:
    OrderAnnealing(const Instance& usual, const SolveOptions& options)
        : usual_(usual),
          budget_(options.budget),
          random_(options.seed),
          routes_change_(usual.problem().may_reroute()),
          timetabling_(usual, routes_change_, budget_) {}

    Schedule run() {
        try {
            anneal();
        } catch (const OutOfBudget&) {
            // The best solution stands, or else as much of the first one as was timetabled.
        }
        return (best_.offsets.empty() ? timetabling_.solution() : best_).schedule(usual_);
    }

private:
    [[nodiscard]] const std::vector<StreamId>& order() const { return timetabling_.solution().order; }

    void anneal() {
        timetabling_.start(new_streams(usual_));
        remember_solution();
        costs_.resize(usual_.size());
        for (const StreamId s : order()) {
            budget_.spend(1);
            costs_[s] = cost_on(usual_.footprint(s), usual_.latency(s));
            penalty_ += penalty_for(s, timetabling_.solution().offsets[s]);
        }
        // Long enough to cool down, and to draw every swap many times.
        const Ticks patience = saturate(10'000 + Wide{100} * std::ssize(order()) * std::ssize(order()));
        for (; fewest_unplaced_ > 0 && steps_without_gain_ < patience; ++steps_without_gain_) {
            budget_.spend(2);
            if (random_.fraction() <= chance_of_routing_move) {
                try_another_path();
            } else {
                try_a_swap();
            }
            // Numbers below the least normal one are slow to multiply.
            temperature_ = std::max(temperature_ * cooling_factor, 1e-300);
        }
    }

    [[nodiscard]] StreamCost cost_on(const Footprint& footprint, Ticks latency) const {
        const double units = static_cast<double>(latency) / (usual_.is_chain() ? 1 : 1000);
        // However slow a stream is, leaving it out must cost more.
        return {static_cast<double>(footprint.size()), std::min(units, cost_of_unplaced_stream / 2)};
    }

    /// The cost of a solution is the sum of all links, latencies and these penalties.
    [[nodiscard]] double penalty_for(StreamId s, Ticks offset) const {
        return offset == unbounded ? cost_of_unplaced_stream - costs_[s].latency : 0;
    }

    /// The Metropolis rule. Its random number is drawn first, so that timetabling can stop as soon as the
    /// neighbour costs too much. `rise` is what the move adds in links and latency.
    bool accepts(const OrderMove& move, double rise) {
        const double most_penalty = penalty_ - rise - temperature_ * std::log(random_.fraction());
        double penalty = 0;
        std::size_t unplaced = 0;
        const bool is_accepted = timetabling_.try_move(move, [&](StreamId s, Ticks offset) {
            penalty += penalty_for(s, offset);
            unplaced += offset == unbounded ? 1 : 0;
            return penalty <= most_penalty;
        });
        if (is_accepted) {
            timetabling_.accept();
            penalty_ = penalty;
            if (unplaced < fewest_unplaced_) {
                remember_solution();
            }
        }
        return is_accepted;
    }

    void remember_solution() {
        best_ = timetabling_.solution();
        fewest_unplaced_ = best_.order.size() - best_.placed();
        steps_without_gain_ = 0;
        budget_.observer().placed(static_cast<StreamId>(usual_.size() - fewest_unplaced_));
    }

    void try_a_swap() {
        const std::size_t size = order().size();
        if (size > 1) {
            const std::size_t one = random_.below(size);
            const std::size_t other = (one + 1 + random_.below(size - 1)) % size;
            accepts({OrderMove::Kind::swap, std::min(one, other), std::max(one, other)}, 0);
        }
    }

    /// A random listener of a random stream takes another of its paths, if it has one. Copies keep theirs.
    void try_another_path() {
        const std::size_t position = random_.below(order().size());
        const StreamId s = order()[position];
        if (!usual_.problem().may_reroute(s) || usual_.problem().copies(s) > 1) {
            return;
        }
        PathChoice& choice = choice_of(s);
        const std::size_t listener = random_.below(choice.chosen.size());
        const std::size_t count = (*choice.paths)[listener].size();
        if (count < 2) {
            return;
        }
        const std::size_t before = choice.chosen[listener];
        choice.chosen[listener] = (before + 1 + random_.below(count - 1)) % count;
        const StreamCost old_cost = costs_[s];
        const std::shared_ptr<const TimedRoute> route = route_for(s, choice);
        const double rise = (costs_[s].links - old_cost.links) + (costs_[s].latency - old_cost.latency);
        if (!route || !accepts({OrderMove::Kind::reroute, position, position, route}, rise)) {
            choice.chosen[listener] = before;
            costs_[s] = old_cost;
        }
    }

    /// Paths are listed when a move first asks for them.
    PathChoice& choice_of(StreamId s) {
        PathChoice& choice = choices_[s];
        if (choice.paths == nullptr) {
            const TimedProblem& timed = usual_.problem().timed();
            if (!finder_) {
                finder_ = std::make_unique<ShortestPaths>(timed.network, budget_);
                timer_ = std::make_unique<RouteTimer>(usual_.problem());
            }
            std::vector<std::vector<LinkPath>>& paths = paths_[timed.streams[s].path];
            const std::vector<NodeId>& listeners = timed.path_of(s).listeners;
            while (paths.size() < listeners.size()) {
                LinkPath first = way_within(timed.network, usual_.routes()[s], listeners[paths.size()]);
                paths.push_back(finder_->starting_with(std::move(first), paths_per_listener));
            }
            choice = {&paths, std::vector<std::size_t>(listeners.size())};
        }
        return choice;
    }

    /// Also sets the stream's cost. Null if the route's times exceed the limits.
    std::shared_ptr<const TimedRoute> route_for(StreamId s, const PathChoice& choice) {
        std::vector<const LinkPath*> paths(choice.chosen.size());
        for (std::size_t listener = 0; listener < paths.size(); ++listener) {
            paths[listener] = &(*choice.paths)[listener][choice.chosen[listener]];
        }
        TimedRoute route{finder_->tree_of(paths)};
        budget_.spend(8 * std::ssize(route.links));
        try {
            const Ticks latency = timer_->append_footprint(s, route.links, route.hops);
            route.window = window_of(usual_.problem(), s, latency);
            costs_[s] = cost_on(route.footprint(), latency);
        } catch (const InputError&) {
            return nullptr;
        }
        return std::make_shared<const TimedRoute>(std::move(route));
    }

    const Instance& usual_;
    const Budget& budget_;
    Random random_;
    bool routes_change_;
    Timetabling timetabling_;
    double temperature_ = starting_temperature;

    std::vector<StreamCost> costs_;
    /// The sum over the solution's streams.
    double penalty_ = 0;

    OrderedSolution best_;
    std::size_t fewest_unplaced_ = 0;
    Ticks steps_without_gain_ = 0;

    std::unique_ptr<ShortestPaths> finder_;
    std::unique_ptr<RouteTimer> timer_;
    /// By the number of a talker with its listeners, and then by listener.
    std::unordered_map<std::uint32_t, std::vector<std::vector<LinkPath>>> paths_;
    std::unordered_map<StreamId, PathChoice> choices_;
};

}  // namespace

Outcome solve_reusch(const Instance& usual, const SolveOptions& options) {
    if (!fits_heuristics(usual)) {
        return too_large_for_heuristics();
    }
    return heuristic_outcome(OrderAnnealing(usual, options).run(), options.budget);
}

}  // namespace nowait
