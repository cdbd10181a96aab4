#include "algorithms/baselines/durr_nayak.hpp"

#include <algorithm>
#include <deque>
#include <tuple>
#include <utility>

#include "algorithms/baselines/timetabling.hpp"
#include "algorithms/heuristics/common.hpp"
#include "core/model/random.hpp"

namespace nowait {
namespace {

constexpr int starting_orders = 5;
constexpr std::size_t tabu_list_length = 5;
constexpr int most_moves_without_gain = 5;

/// Less is better. Both parts can only grow while an order is timetabled.
struct OrderScore {
    StreamId unplaced = 0;
    Ticks flowspan = 0;

    friend bool operator==(const OrderScore&, const OrderScore&) = default;
    friend bool operator<(const OrderScore& a, const OrderScore& b) {
        return std::tie(a.unplaced, a.flowspan) < std::tie(b.unplaced, b.flowspan);
    }
};

constexpr OrderScore worst_score{UINT32_MAX, unbounded};

/// The score of an order, and its critical stream: the one that ends last, or never.
struct OrderRating {
    OrderScore score;
    StreamId critical = 0;
    Ticks critical_end = -1;

    void add(StreamId s, Ticks offset, Ticks latency) {
        const Ticks end = offset == unbounded ? unbounded : offset + latency;
        if (offset == unbounded) {
            ++score.unplaced;
        } else {
            score.flowspan = std::max(score.flowspan, end);
        }
        // Ties go by number, so that the critical stream follows from the offsets alone.
        if (end > critical_end || (end == critical_end && s < critical)) {
            critical = s;
            critical_end = end;
        }
    }
};

/// The falling orders come first, since they place the most if the budget allows only one.
std::vector<StreamId> starting_order(const Instance& instance, int number, const SolveOptions& options) {
    std::vector<StreamId> order = new_streams(instance);
    if (number == starting_orders - 1) {
        Random(options.seed).shuffle(order);
        return order;
    }
    const bool is_by_total = number % 2 == 1;
    const double sign = number < 2 ? -1 : 1;
    std::vector<std::pair<double, StreamId>> keys;
    keys.reserve(order.size());
    for (const StreamId s : order) {
        double time = 0;
        instance.footprint(s).for_each_run([&](const Hop& hop, std::uint32_t links) {
            options.budget.spend(1);
            const auto length = static_cast<double>(hop.length);
            time = is_by_total ? time + length * links : std::max(time, length);
        });
        keys.emplace_back(sign * time / static_cast<double>(instance.period(s)), s);
    }
    std::ranges::sort(keys, budgeted(options.budget, std::less<>()));
    std::ranges::transform(keys, order.begin(), &std::pair<double, StreamId>::second);
    return order;
}

class SequencingSearch {
public:
    SequencingSearch(const Instance& instance, const SolveOptions& options)
        : instance_(instance), options_(options), timetabling_(instance, false, options.budget) {}

    Schedule run() {
        try {
            search_from_all_starts();
        } catch (const OutOfBudget&) {
            // The best order stands, or else as much of the first one as was timetabled.
        }
        return (best_score_ == worst_score ? timetabling_.solution() : best_).schedule(instance_);
    }

private:
    struct Neighbour {
        OrderMove move;
        OrderScore score = worst_score;
    };

    /// The runs do not depend on each other, so the most promising may go first.
    void search_from_all_starts() {
        std::vector<std::pair<OrderScore, std::vector<StreamId>>> starts;
        for (int number = 0; number < starting_orders; ++number) {
            timetabling_.start(starting_order(instance_, number, options_));
            starts.emplace_back(rate_solution().score, timetabling_.solution().order);
        }
        std::ranges::stable_sort(starts, [](const auto& a, const auto& b) { return a.first < b.first; });
        for (auto& [score, order] : starts) {
            timetabling_.start(std::move(order));
            search_from_solution();
        }
    }

    void search_from_solution() {
        OrderRating rating = rate_solution();
        best_of_run_ = rating.score;
        tabu_.clear();
        for (int without_gain = 0; without_gain < most_moves_without_gain;) {
            tabu_.push_back(rating.critical);
            if (tabu_.size() > tabu_list_length) {
                tabu_.pop_front();
            }
            const Neighbour chosen = best_neighbour(rating.critical);
            if (chosen.score == worst_score) {
                return;
            }
            timetabling_.try_move(chosen.move, [](StreamId, Ticks) { return true; });
            timetabling_.accept();
            rating = rate_solution();
            without_gain = rating.score < best_of_run_ ? 0 : without_gain + 1;
            best_of_run_ = std::min(best_of_run_, rating.score);
        }
    }

    /// Among the orders in which the critical stream is inserted before or swapped with an earlier one.
    Neighbour best_neighbour(StreamId critical) {
        const std::vector<StreamId>& order = timetabling_.solution().order;
        const auto later = static_cast<std::size_t>(std::ranges::find(order, critical) - order.begin());
        Neighbour best;
        Ticks last_offset = -1;
        for (std::size_t earlier = 0; earlier < later; ++earlier) {
            // Two insertions that give the stream the same offset give all streams the same offsets.
            const Ticks offset = timetabling_.offset_behind(earlier, critical);
            if (offset != std::exchange(last_offset, offset)) {
                consider({OrderMove::Kind::insert, earlier, later}, best);
            }
            if (earlier + 1 < later) {
                consider({OrderMove::Kind::swap, earlier, later}, best);
            }
        }
        return best;
    }

    /// A neighbour whose critical stream is tabu counts only if it beats the best order of the run.
    void consider(const OrderMove& move, Neighbour& best) {
        OrderRating rating;
        const bool is_better = timetabling_.try_move(move, [&](StreamId s, Ticks offset) {
            rating.add(s, offset, instance_.latency(s));
            return rating.score < best.score;
        });
        if (is_better && (rating.score < best_of_run_ || std::ranges::count(tabu_, rating.critical) == 0)) {
            best = {move, rating.score};
            // One neighbourhood of a large instance can outlast the budget.
            remember_if_best(rating.score, [&] { return timetabling_.neighbour(); });
        }
    }

    OrderRating rate_solution() {
        const OrderedSolution& solution = timetabling_.solution();
        OrderRating rating;
        for (const StreamId s : solution.order) {
            rating.add(s, solution.offsets[s], instance_.latency(s));
        }
        remember_if_best(rating.score, [&] { return solution; });
        return rating;
    }

    template <typename MakeSolution>
    void remember_if_best(OrderScore score, const MakeSolution& make_solution) {
        if (score < best_score_) {
            best_score_ = score;
            best_ = make_solution();
            options_.budget.observer().placed(instance_.size() - score.unplaced);
        }
    }

    const Instance& instance_;
    const SolveOptions& options_;
    Timetabling timetabling_;
    std::deque<StreamId> tabu_;
    OrderScore best_of_run_;
    OrderScore best_score_ = worst_score;
    OrderedSolution best_;
};

}  // namespace

Outcome solve_durr_nayak(const Instance& instance, const SolveOptions& options) {
    if (!fits_heuristics(instance)) {
        return too_large_for_heuristics();
    }
    return heuristic_outcome(SequencingSearch(instance, options).run(), options.budget);
}

std::vector<std::vector<StreamId>> durr_nayak_starts(const Instance& instance, const SolveOptions& options) {
    std::vector<std::vector<StreamId>> orders(starting_orders);
    for (int number = 0; number < starting_orders; ++number) {
        orders[number] = starting_order(instance, number, options);
    }
    return orders;
}

}  // namespace nowait
