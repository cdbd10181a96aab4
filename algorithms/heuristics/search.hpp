// The local search under `tabu`, `anneal` and `auto`.
#pragma once

#include <cstdint>
#include <memory>

#include "algorithms/heuristics/moves/ejection.hpp"
#include "core/model/outcome.hpp"

namespace nowait {

struct SearchPlan {
    Strategy strategy = Strategy::tabu;
    /// Move single frames of the streams that may jitter, and not only whole streams.
    bool use_jitter = false;
    std::uint64_t seed = 1;
    /// The best schedule is that with the largest sum of weights, and not that with the most streams.
    bool counts_weights = false;
};

/// Completes a valid partial schedule as far as it can, with the moves in `moves`. It can be stopped and
/// taken up again. The same seed gives the same moves, however the work is cut into turns, and 10^8 units of
/// work take about a second.
class Search {
public:
    /// `usual` is the problem on its usual routes, and must outlive this object. `start` may have other
    /// routes.
    Search(const Instance& usual, const Schedule& start, const SearchPlan& plan);
    Search(Search&&) noexcept;
    Search& operator=(Search&&) noexcept;
    ~Search();

    /// Moves until the budget is spent or `has_work` is false, and never throws OutOfBudget. A limit on work
    /// is kept between moves, and the first call also sets up its tables. A complete schedule is tidied.
    void resume(const Budget& budget);

    /// False once the schedule is complete, if the instance is too large, and after long stagnation.
    [[nodiscard]] bool has_work() const;
    /// If so, a search with another seed may get further.
    [[nodiscard]] bool has_stagnated() const;

    /// Of the best schedule so far. O(1).
    [[nodiscard]] StreamId placed() const;
    [[nodiscard]] bool is_complete() const;
    /// O(streams).
    [[nodiscard]] Schedule best() const;

private:
    class Engine;
    std::unique_ptr<Engine> engine_;
};

/// The work that a search without jitter deserves before frames may move: about 30 ms, and less for a tiny
/// instance. A large one gets the time to set the search up and fill its gaps.
[[nodiscard]] std::int64_t head_start_without_jitter(const Instance& instance);

/// The methods `tabu` and `anneal`: the construction, a search among strictly periodic schedules, and then,
/// if the instance allows jitter, one that moves single frames. The budget must be finite.
[[nodiscard]] Outcome solve_by_search(const Instance& usual, Strategy strategy, const SolveOptions& options);

}  // namespace nowait
