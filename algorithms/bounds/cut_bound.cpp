#include "algorithms/bounds/cut_bound.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "algorithms/linear_program.hpp"
#include "algorithms/routing/copy_finder.hpp"

namespace nowait {
namespace {

constexpr double load_tolerance = 1e-9;

/// Streams that the program routes together, each with its other open copies. The first has the least time to
/// spare.
using StreamGroup = std::vector<StreamId>;

/// Each stream with an open route by itself. Where they are too many for the simplex method, those with one
/// talker and the same listeners go together. That loses nothing unless their deadlines allow them different
/// routes, since a group may be split over routes in any shares.
std::vector<StreamGroup> open_groups(const Instance& instance) {
    constexpr std::size_t most_lone_streams = 2000;
    const Problem& problem = instance.problem();
    std::vector<StreamGroup> groups;
    std::map<std::uint32_t, std::size_t> group_of_path;
    const auto spare = [&](StreamId s) { return allowed_latency(problem, s) - instance.latency(s); };
    std::vector<StreamId> open;
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (leads_open_copies(problem, s)) {
            open.push_back(s);
        }
    }
    for (const StreamId s : open) {
        const std::size_t place =
            open.size() <= most_lone_streams
                ? groups.size()
                : group_of_path.try_emplace(problem.timed().streams[s].path, groups.size()).first->second;
        StreamGroup& group = place < groups.size() ? groups[place] : groups.emplace_back();
        group.push_back(s);
        if (spare(s) < spare(group.front())) {
            std::swap(group.front(), group.back());
        }
    }
    return groups;
}

/// Rows: per link, its load less the peak is at most 0; per group, its routes' shares add up to 1. Column 0
/// is the peak, and every other column is one way to route one group.
class RoutingProgram {
public:
    RoutingProgram(const Instance& instance, const Budget& budget)
        : instance_(instance),
          budget_(budget),
          finder_(instance, budget),
          program_(budget),
          open_(open_groups(instance)) {
        std::vector<double> fixed_load(instance.link_count());
        for (StreamId s = 0; s < instance.size(); ++s) {
            if (instance.problem().has_open_route(s)) {
                continue;
            }
            for (const Hop& hop : instance.footprint(s)) {
                fixed_load[hop.link] += share_of(s, hop.length);
            }
        }
        program_.resize(links() + static_cast<int>(open_.size()), 0);
        for (int link = 0; link < links(); ++link) {
            program_.setRowBounds(link, -COIN_DBL_MAX, -fixed_load[link]);
            rows_.push_back(link);
            values_.push_back(-1);
        }
        starts_.push_back(links());
        add_columns(1);
        for (std::size_t i = 0; i < open_.size(); ++i) {
            program_.setRowBounds(links() + static_cast<int>(i), 1, 1);
            Loads loads;
            for (const StreamId s : open_[i]) {
                for (const StreamId copy : Copies(instance.problem(), s)) {
                    for (const Hop& hop :
                         instance.problem().has_open_route(copy) ? instance.footprint(copy) : Footprint({})) {
                        loads[hop.link] += share_of(s, hop.length);
                    }
                }
            }
            note_column(i, loads);
        }
        add_columns(0);
    }

    /// The duals of the links at the optimum, or none if the peak load is at most 100%.
    std::vector<double> duals_if_overloaded() {
        for (;;) {
            optimise();
            if (!program_.isProvenOptimal() || program_.objectiveValue() <= 1 + load_tolerance) {
                return {};
            }
            std::vector<double> duals(program_.dualRowSolution(), program_.dualRowSolution() + links());
            std::ranges::transform(duals, duals.begin(), [](double dual) { return std::max(-dual, 0.0); });
            if (!add_lighter_routes(duals)) {
                return duals;
            }
        }
    }

private:
    /// Per link, a share of its time.
    using Loads = std::map<LinkId, double>;

    /// In turns, so that the simplex method's steps count as work.
    void optimise() {
        constexpr int steps_in_a_turn = 2000;
        constexpr int rows_per_unit_of_work = 4;
        program_.setMaximumIterations(steps_in_a_turn);
        do {
            program_.primal();
            budget_.spend(std::int64_t{program_.numberIterations()} *
                          (1 + program_.numberRows() / rows_per_unit_of_work));
            budget_.check();
        } while (program_.isIterationLimitReached());
    }

    /// Of a group on routes that were timed for the copies of its first stream.
    [[nodiscard]] Loads loads_on(const StreamGroup& group, const CopyFinder::Found& routes) const {
        Loads loads;
        for (const TimedRoute& route : routes) {
            budget_.spend(std::ssize(group) * std::ssize(route.hops));
            for (const Hop& hop : route.hops) {
                double& load = loads[hop.link] += share_of(group.front(), hop.length);
                for (const StreamId s : std::span(group).subspan(1)) {
                    load += share_of(s, finder_.single().holding_time(s, hop.link));
                }
            }
        }
        return loads;
    }

    [[nodiscard]] int links() const { return static_cast<int>(instance_.link_count()); }

    [[nodiscard]] double share_of(StreamId s, Ticks length) const {
        return static_cast<double>(length) / static_cast<double>(instance_.period(s));
    }

    void note_column(std::size_t i, const Loads& loads) {
        for (const auto& [link, load] : loads) {
            rows_.push_back(static_cast<int>(link));
            values_.push_back(load);
        }
        rows_.push_back(links() + static_cast<int>(i));
        values_.push_back(1);
        starts_.push_back(static_cast<CoinBigIndex>(rows_.size()));
    }

    void add_columns(double cost) {
        const std::vector<double> costs(starts_.size() - 1, cost);
        program_.addColumns(static_cast<int>(costs.size()), nullptr, nullptr, costs.data(), starts_.data(),
                            rows_.data(), values_.data());
        starts_.resize(1);
        rows_.clear();
        values_.clear();
    }

    bool add_lighter_routes(const std::vector<double>& duals) {
        // CLP takes a column that gains less than its own tolerance for optimal already.
        const double least_gain = 10 * program_.dualTolerance();
        for (std::size_t i = 0; i < open_.size(); ++i) {
            const StreamId s = open_[i].front();
            const CopyFinder::Found routes = finder_.cheapest(s, [&](LinkId link) {
                return (duals[link] + load_tolerance) * share_of(s, finder_.single().holding_time(s, link));
            });
            if (routes.empty()) {
                continue;
            }
            const Loads loads = loads_on(open_[i], routes);
            double weight = 0;
            for (const auto& [link, load] : loads) {
                weight += duals[link] * load;
            }
            if (weight < program_.dualRowSolution()[links() + i] - least_gain) {
                note_column(i, loads);
            }
        }
        const bool has_found_any = starts_.size() > 1;
        add_columns(0);
        return has_found_any;
    }

    const Instance& instance_;
    const Budget& budget_;
    CopyFinder finder_;
    LinearProgram program_;
    std::vector<StreamGroup> open_;
    /// The columns that are yet to be added.
    std::vector<CoinBigIndex> starts_{0};
    std::vector<int> rows_;
    std::vector<double> values_;
};

}  // namespace

std::vector<LinkWeights> propose_link_weights(const Instance& instance, const Budget& budget) {
    const std::vector<double> duals = RoutingProgram(instance, budget).duals_if_overloaded();
    std::vector<LinkWeights> proposals;
    if (duals.empty()) {
        return proposals;
    }
    const double largest = std::ranges::max(duals);
    for (const double largest_weight : {1.0, 12.0, 1000.0, 1e6}) {
        LinkWeights& weights = proposals.emplace_back();
        for (LinkId link = 0; link < duals.size(); ++link) {
            if (const std::int64_t weight = std::llround(duals[link] / largest * largest_weight);
                weight > 0) {
                weights.push_back({link, weight});
            }
        }
    }
    return proposals;
}

}  // namespace nowait
