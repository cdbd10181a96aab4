#include "algorithms/heuristics/search.hpp"

#include <algorithm>

#include "algorithms/heuristics/construction.hpp"
#include "algorithms/heuristics/moves/exchange.hpp"
#include "algorithms/heuristics/moves/gap_filling.hpp"
#include "algorithms/heuristics/moves/slide.hpp"
#include "algorithms/heuristics/moves/tidying.hpp"
#include "core/model/invariant.hpp"

namespace nowait {
namespace {

/// The search ends after this many moves per job without a new best.
constexpr std::int64_t patience_per_job = 5000;

/// Up to here, ejecting is all that it takes. In a larger instance the waiting jobs are too many for their
/// costs to tell the hard ones, and moves that lose no ground come first.
constexpr StreamId most_streams_of_a_small_search = 2000;

/// Where sizes are mixed, ejecting may tear down what no move builds up again. The search then goes back to
/// its best once it is this many streams behind.
constexpr StreamId farthest_behind = 200;

}  // namespace

/// A stretch of the search in which one kind of move is made.
struct SearchPhase {
    std::unique_ptr<Move> move;
    /// It ends after so many moves in a row without a gain.
    std::int64_t patience = unbounded;
    /// Whether a gain is any rise in the number of streams, or only a new best.
    bool counts_any_rise = false;
    /// By what the patience is multiplied each time that the phase ends.
    std::int64_t growth = 1;
    int slides_per_move = 0;
};

/// The tables and the moves of a search, from one start on.
class SearchRun {
public:
    SearchRun(const Instance& usual, const Schedule& start, const SearchPlan& plan, const Budget& budget)
        : state_(usual, start, plan.use_jitter, plan.seed, budget),
          slide_(state_),
          counts_weights_(plan.counts_weights) {
        if (suits_the_sweep(usual) && !has_few_sizes(usual, 1)) {
            phases_.push_back({.move = std::make_unique<Exchange>(state_, sizes_.emplace(state_)),
                               .patience = usual.size(),
                               .slides_per_move = 1});
        } else if (usual.size() > most_streams_of_a_small_search) {
            phases_.push_back(
                {.move = std::make_unique<GapFilling>(state_), .patience = 300, .counts_any_rise = true});
        }
        // On a chain all frames take one slot, so there are no slivers to join.
        phases_.push_back(
            {.move = std::make_unique<Ejection>(state_, plan.strategy, sizes_ ? &*sizes_ : nullptr),
             .patience = phases_.empty() ? unbounded : 2000,
             .growth = 4,
             .slides_per_move = usual.is_chain() ? 0 : 3});
    }

    [[nodiscard]] const Placement& placement() const { return state_.placement; }

    [[nodiscard]] bool is_lost() const {
        return sizes_ && placement().complete().streams + farthest_behind < placement().best().streams;
    }

    /// Returns whether it found a new best.
    bool step() {
        SearchPhase& phase = phases_[phase_];
        const StreamId before = placement().complete().streams;
        make(*phase.move);
        const bool is_best = score(placement().complete()) > score(placement().best());
        if (is_best) {
            state_.placement.remember();
            state_.budget.observer().placed(placement().best().streams);
        }
        if (placement().waiting().empty()) {
            invariant(is_best, "a schedule without waiting jobs is the best");
            if (placement().complete().streams == state_.usual.size()) {
                tidy(state_);
            }
            return true;
        }
        for (int k = 0; k < phase.slides_per_move; ++k) {
            make(slide_);
        }
        if (is_best || (phase.counts_any_rise && placement().complete().streams > before)) {
            idle_moves_ = 0;
        } else if (++idle_moves_ >= phase.patience) {
            phase.patience *= phase.growth;
            phase_ = (phase_ + 1) % phases_.size();
            idle_moves_ = 0;
            state_.placement.forget_gaps();
        }
        return is_best;
    }

private:
    [[nodiscard]] std::int64_t score(Placement::Tally tally) const {
        return counts_weights_ ? tally.weight : tally.streams;
    }

    void make(Move& move) {
        if (std::optional<Candidate> candidate = move.propose()) {
            state_.apply(*std::move(candidate));
        }
    }

    SearchState state_;
    std::optional<SizeOrder> sizes_;
    Slide slide_;
    bool counts_weights_;
    std::vector<SearchPhase> phases_;
    std::size_t phase_ = 0;
    std::int64_t idle_moves_ = 0;
};

class Search::Engine {
public:
    Engine(const Instance& usual, const Schedule& start, const SearchPlan& plan)
        : usual_(usual),
          plan_(plan),
          start_(start.copy()),
          placed_(start.placed()),
          has_work_(placed_ < usual.size() && Placement::holds(usual, start)) {
        invariant(start.size() == usual.size(), "a search starts from a schedule of its instance");
    }

    void resume(const Budget& turn) {
        // Moves are never broken off for lack of work, so that the next turn can go on from them.
        budget_ = turn.with_any_work();
        try {
            while (has_work_ && budget_.work_done() - turn.work_done() < turn.work_left()) {
                step();
            }
        } catch (const OutOfBudget&) {
            start_again();
        }
        turn.note(budget_.work_done() - turn.work_done());
    }

    [[nodiscard]] bool has_work() const { return has_work_; }
    [[nodiscard]] bool has_stagnated() const {
        return !has_work_ && run_ && !run_->placement().waiting().empty();
    }
    [[nodiscard]] StreamId placed() const { return run_ ? run_->placement().best().streams : placed_; }
    [[nodiscard]] bool is_complete() const { return placed() == usual_.size(); }
    [[nodiscard]] Schedule best() const { return run_ ? run_->placement().remembered() : start_.copy(); }

private:
    void step() {
        budget_.spend(1);
        if (!run_) {
            run_.emplace(usual_, start_, plan_, budget_);
        } else if (run_->step()) {
            idle_moves_ = 0;
        } else {
            ++idle_moves_;
        }
        const Placement& placement = run_->placement();
        has_work_ =
            !placement.waiting().empty() && idle_moves_ < patience_per_job * std::ssize(placement.jobs());
        if (run_->is_lost()) {
            start_again();
        }
    }

    /// From the best schedule so far, with other moves.
    void start_again() {
        start_ = best();
        placed_ = start_.placed();
        has_work_ = has_work_ && placed_ < usual_.size();
        plan_.seed = Random(plan_.seed).next();
        run_.reset();
    }

    const Instance& usual_;
    SearchPlan plan_;
    Schedule start_;
    StreamId placed_;
    bool has_work_;
    Budget budget_;
    std::optional<SearchRun> run_;
    std::int64_t idle_moves_ = 0;
};

Search::Search(const Instance& usual, const Schedule& start, const SearchPlan& plan)
    : engine_(std::make_unique<Engine>(usual, start, plan)) {}
Search::Search(Search&&) noexcept = default;
Search& Search::operator=(Search&&) noexcept = default;
Search::~Search() = default;

void Search::resume(const Budget& budget) {
    engine_->resume(budget);
}

bool Search::has_work() const {
    return engine_->has_work();
}

bool Search::has_stagnated() const {
    return engine_->has_stagnated();
}

StreamId Search::placed() const {
    return engine_->placed();
}

bool Search::is_complete() const {
    return engine_->is_complete();
}

Schedule Search::best() const {
    return engine_->best();
}

std::int64_t head_start_without_jitter(const Instance& instance) {
    const std::int64_t hops = instance.total_hops();
    return std::min<std::int64_t>(20'000 + 1000 * hops, 3'000'000) + 32 * hops;
}

Outcome solve_by_search(const Instance& usual, Strategy strategy, const SolveOptions& options) {
    if (!fits_heuristics(usual)) {
        return too_large_for_heuristics();
    }
    const Budget& budget = options.budget;
    Construction construction(usual);
    if (construction.on_usual_routes(budget) || construction.on_balanced_routes(budget)) {
        return Feasible{construction.finish(budget)};
    }
    budget.observer().placed(construction.best().placed());
    const bool may_jitter = allows_jitter(usual);
    Search search(usual, construction.best(), {strategy, false, options.seed});
    search.resume(may_jitter ? budget.at_most_work(head_start_without_jitter(usual)) : budget);
    if (may_jitter && !search.is_complete() && !budget.is_spent()) {
        if (construction.with_jitter(budget.share(0.5))) {
            return Feasible{construction.finish(budget)};
        }
        search = Search(usual, search.best(), {strategy, true, options.seed});
        search.resume(budget);
    }
    return heuristic_outcome(better_of(search.best(), construction.finish(budget)), budget);
}

}  // namespace nowait
