#include "algorithms/bounds/cut_bound.hpp"

#include <algorithm>
#include <cmath>

#include "algorithms/linear_program.hpp"
#include "algorithms/routing/route_finder.hpp"

namespace nowait {
namespace {

constexpr double tolerance = 1e-9;

/// Rows: per link, its load less the peak is at most 0; per open stream, its routes' shares add up to 1.
/// Column 0 is the peak, and every other column is one route of one stream.
class RoutingProgram {
public:
    RoutingProgram(const Instance& instance, const Budget& budget)
        : instance_(instance), budget_(budget), finder_(instance.problem(), budget), program_(budget) {
        std::vector<double> fixed_load(instance.link_count());
        for (StreamId s = 0; s < instance.size(); ++s) {
            if (instance.problem().has_open_route(s)) {
                open_.push_back(s);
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
            note_column(i, instance.footprint(open_[i]));
        }
        add_columns(0);
    }

    /// The duals of the links at the optimum, or none if the peak load is at most 100%.
    std::vector<double> duals_if_overloaded() {
        for (;;) {
            program_.primal();
            budget_.check();
            if (!program_.isProvenOptimal() || program_.objectiveValue() <= 1 + tolerance) {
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
    [[nodiscard]] int links() const { return static_cast<int>(instance_.link_count()); }

    [[nodiscard]] double share_of(StreamId s, Ticks length) const {
        return static_cast<double>(length) / static_cast<double>(instance_.period(s));
    }

    void note_column(std::size_t i, const Footprint& footprint) {
        for (const Hop& hop : footprint) {
            rows_.push_back(static_cast<int>(hop.link));
            values_.push_back(share_of(open_[i], hop.length));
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
            const StreamId s = open_[i];
            const std::optional<TimedRoute> route = finder_.cheapest(s, [&](LinkId link) {
                return (duals[link] + tolerance) * share_of(s, finder_.holding_time(s, link));
            });
            if (!route) {
                continue;
            }
            double weight = 0;
            for (const Hop& hop : route->hops) {
                weight += duals[hop.link] * share_of(s, hop.length);
            }
            if (weight < program_.dualRowSolution()[links() + i] - least_gain) {
                note_column(i, route->footprint());
            }
        }
        const bool has_found_any = starts_.size() > 1;
        add_columns(0);
        return has_found_any;
    }

    const Instance& instance_;
    const Budget& budget_;
    RouteFinder finder_;
    LinearProgram program_;
    std::vector<StreamId> open_;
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
