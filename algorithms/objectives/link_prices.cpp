#include "algorithms/objectives/link_prices.hpp"

#include <algorithm>
#include <map>

#include "algorithms/linear_program.hpp"
#include "algorithms/routing/copy_finder.hpp"

namespace nowait {
namespace {

/// A row per link, and one per stream that has a choice of routes. A column is a route of a stream with those
/// of its copies, or of several that are alike. CLP minimises, so a weight is a negative cost.
class PricingProgram {
public:
    PricingProgram(const Instance& instance, bool choose_routes, const Budget& budget)
        : instance_(instance), budget_(budget), program_(budget) {
        const Problem& problem = instance.problem();
        std::map<std::pair<std::int64_t, std::int64_t>, std::pair<StreamId, double>> alike;
        for (StreamId s = 0; s < instance.size(); ++s) {
            heaviest_ = std::max(heaviest_, static_cast<double>(problem.weight(s)));
        }
        for (StreamId s = 0; s < instance.size(); ++s) {
            budget.spend(8 + instance.footprint(s).size());
            if (problem.is_kept(s)) {
                add_column(s, {instance.footprint(s)}, {1, 1}, std::nullopt);
            }
            if (!leads_new_copies(problem, s)) {
                continue;
            }
            const bool is_in_time = !Copies(problem, s).first([&](StreamId copy) {
                return !problem.is_kept(copy) && instance.window(copy).length() <= 0;
            });
            if (choose_routes &&
                Copies(problem, s).first([&](StreamId copy) { return problem.may_reroute(copy); })) {
                open_.push_back(s);
                if (is_in_time) {
                    add_column(s, footprints_of(s, {}), {0, 1}, row_of_open(open_.size() - 1));
                }
            } else if (is_in_time) {
                // A profile is that of one copy, so a redundant stream is like no other.
                const std::int64_t likeness =
                    problem.copies(s) == 1 ? instance.profile_number(s) : -1 - std::int64_t{s};
                auto& [stream, count] = alike[{likeness, problem.weight(s)}];
                stream = s;
                ++count;
            }
        }
        for (const auto& [key, streams] : alike) {
            add_column(streams.first, footprints_of(streams.first, {}), {0, streams.second}, std::nullopt);
        }
        program_.resize(row_of_open(open_.size()), 0);
        for (int row = 0; row < program_.numberRows(); ++row) {
            program_.setRowBounds(row, -COIN_DBL_MAX, 1);
        }
    }

    std::vector<double> prices() {
        constexpr int most_rounds = 30;
        if (fresh_.elements.empty()) {
            return std::vector<double>(instance_.link_count());  // CLP does not bear an empty matrix.
        }
        hand_over_columns();
        program_.dual();
        std::vector<double> found = link_duals();
        try {
            for (int round = 0; round < most_rounds && !open_.empty() && add_cheaper_routes(found); ++round) {
                hand_over_columns();
                program_.primal();
                budget_.check();
                found = link_duals();
            }
        } catch (const OutOfBudget&) {
            // Any prices give a bound.
        }
        std::ranges::for_each(found, [&](double& price) { price *= heaviest_; });
        return found;
    }

private:
    struct Limits {
        double least;
        double most;
    };

    [[nodiscard]] int row_of_open(std::size_t place) const {
        return static_cast<int>(instance_.link_count() + place);
    }
    [[nodiscard]] double worth(StreamId s) const {
        return static_cast<double>(instance_.problem().weight(s)) / heaviest_;
    }
    [[nodiscard]] double share(StreamId s, Ticks length) const {
        return static_cast<double>(length) / static_cast<double>(instance_.period(s));
    }

    /// Of the stream's copies that are not kept. The open ones take the `found` routes, if there are any.
    [[nodiscard]] std::vector<Footprint> footprints_of(StreamId s, const CopyFinder::Found& found) const {
        const Problem& problem = instance_.problem();
        std::vector<Footprint> footprints;
        auto route = found.begin();
        for (const StreamId copy : Copies(problem, s)) {
            if (problem.has_open_route(copy) && route != found.end()) {
                footprints.push_back((route++)->footprint());
            } else if (!problem.is_kept(copy)) {
                footprints.push_back(instance_.footprint(copy));
            }
        }
        return footprints;
    }

    void add_column(StreamId s, const std::vector<Footprint>& footprints, Limits limits,
                    std::optional<int> own_row) {
        const auto first = std::ssize(fresh_.rows);
        for (const Footprint& footprint : footprints) {
            const auto end = std::ssize(fresh_.rows);
            for (const Hop& hop : footprint) {
                // Copies share some links, and CLP takes each row once.
                const auto row = static_cast<int>(hop.link);
                const auto place = std::find(fresh_.rows.begin() + first, fresh_.rows.begin() + end, row) -
                                   fresh_.rows.begin();
                if (place < end) {
                    fresh_.elements[place] += share(s, hop.length);
                } else {
                    fresh_.rows.push_back(row);
                    fresh_.elements.push_back(share(s, hop.length));
                }
            }
        }
        if (own_row) {
            fresh_.rows.push_back(*own_row);
            fresh_.elements.push_back(1);
        }
        fresh_.starts.push_back(static_cast<CoinBigIndex>(fresh_.rows.size()));
        fresh_.least.push_back(limits.least);
        fresh_.most.push_back(own_row ? COIN_DBL_MAX : limits.most);
        fresh_.costs.push_back(-worth(s));
    }

    void hand_over_columns() {
        program_.addColumns(static_cast<int>(fresh_.costs.size()), fresh_.least.data(), fresh_.most.data(),
                            fresh_.costs.data(), fresh_.starts.data(), fresh_.rows.data(),
                            fresh_.elements.data());
        fresh_ = {};
    }

    [[nodiscard]] double dual_of(int row) const {
        const double dual = -program_.dualRowSolution()[row];
        return dual > 0 ? dual : 0;
    }

    [[nodiscard]] std::vector<double> link_duals() const {
        std::vector<double> duals(instance_.link_count());
        for (LinkId link = 0; link < duals.size(); ++link) {
            duals[link] = dual_of(static_cast<int>(link));
        }
        return duals;
    }

    /// Returns whether any route would gain.
    bool add_cheaper_routes(std::span<const double> prices) {
        constexpr double tolerance = 1e-6;
        CopyFinder finder(instance_, budget_);
        for (std::size_t place = 0; place < open_.size(); ++place) {
            const StreamId s = open_[place];
            const CopyFinder::Found routes = finder.cheapest(s, [&](LinkId link) {
                return (prices[link] + tolerance) * share(s, finder.single().holding_time(s, link));
            });
            if (routes.empty()) {
                continue;
            }
            const std::vector<Footprint> footprints = footprints_of(s, routes);
            double price = dual_of(row_of_open(place));
            for (const Footprint& footprint : footprints) {
                for (const Hop& hop : footprint) {
                    price += prices[hop.link] * share(s, hop.length);
                }
            }
            if (price < worth(s) - tolerance) {
                add_column(s, footprints, {0, 1}, row_of_open(place));
            }
        }
        return !fresh_.costs.empty();
    }

    /// Those that the program does not have yet.
    struct Columns {
        std::vector<CoinBigIndex> starts{0};
        std::vector<int> rows;
        std::vector<double> elements;
        std::vector<double> least;
        std::vector<double> most;
        std::vector<double> costs;
    };

    const Instance& instance_;
    const Budget& budget_;
    LinearProgram program_;
    double heaviest_ = 1;
    std::vector<StreamId> open_;
    Columns fresh_;
};

}  // namespace

std::vector<double> price_links(const Instance& instance, bool choose_routes, const Budget& budget) {
    return PricingProgram(instance, choose_routes, budget).prices();
}

}  // namespace nowait
