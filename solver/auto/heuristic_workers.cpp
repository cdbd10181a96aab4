#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "algorithms/bounds/loads.hpp"
#include "algorithms/bounds/refute.hpp"
#include "algorithms/heuristics/construction.hpp"
#include "algorithms/routing/load_balancer.hpp"
#include "solver/auto/worker.hpp"

namespace nowait {
namespace {

/// A search that takes up the incumbent when it stagnates or has fallen far behind.
class SearchWorker : public Worker {
public:
    SearchWorker(Traits traits, SearchPlan plan) : Worker(traits), plan_(plan) {}

    [[nodiscard]] bool has_work(const Incumbent& incumbent, std::int64_t /*work*/) const override {
        return !is_useless_ && incumbent.best().size() > 0;
    }

    Outcome resume(const Incumbent& incumbent, const SolveOptions& options) override {
        // A search that starts again has forgotten which jobs are hard.
        constexpr StreamId lead_worth_a_new_start = 32;
        const Schedule& known = plan_.use_jitter ? incumbent.best() : incumbent.best_strict();
        const StreamId placed = known.placed();
        if (!search_ || !search_->has_work() || placed > search_->placed() + lead_worth_a_new_start) {
            search_.emplace(incumbent.usual(), known, plan_);
            plan_.seed = Random(plan_.seed).next();
        }
        search_->resume(options.budget);
        is_useless_ = !search_->has_work() && !search_->has_stagnated();
        if (search_->placed() > placed) {
            return step_outcome(search_->best());
        }
        return Undecided{.reason = fmt::format("no more than {} placed", count_of(placed, "stream"))};
    }

protected:
    bool is_useless_ = false;

private:
    SearchPlan plan_;
    std::optional<Search> search_;
};

class StrictSearchWorker final : public SearchWorker {
public:
    StrictSearchWorker(const Instance& usual, std::uint64_t seed)
        : SearchWorker({"strict search", "tabu", 0.4}, {.seed = seed}) {
        is_useless_ = !allows_jitter(usual);
    }

    Outcome resume(const Incumbent& incumbent, const SolveOptions& options) override {
        const Instance& usual = incumbent.usual();
        if (!std::exchange(has_begun_, true) && !usual.problem().may_reroute()) {
            Rules rules = usual.rules();
            rules.strict = true;
            if (refute(Instance(usual.problem().under(rules), usual.routes()), options.budget)) {
                is_useless_ = true;
                return Undecided{.reason = "no schedule is without jitter"};
            }
        }
        return SearchWorker::resume(incumbent, options);
    }

private:
    bool has_begun_ = false;
};

/// Sweeps by size again and again, with more lookahead than the construction takes and other weights each
/// time. Where routes are open, streams also choose between two as they are placed.
class RepackingWorker final : public Worker {
public:
    RepackingWorker(const Instance& usual, const Instance& routed, std::uint64_t seed)
        : Worker({"repacking", "first-fit", 1}), random_(seed) {
        if (&usual != &routed && peak_demand(usual) <= usual.hyperperiod()) {
            untried_.push_back(&usual);
        }
        untried_.push_back(&routed);
    }

    [[nodiscard]] bool has_work(const Incumbent& incumbent, std::int64_t /*work*/) const override {
        constexpr int patience = 16;
        return incumbent.best().size() > 0 && idle_sweeps_ < patience;
    }

    Outcome resume(const Incumbent& /*incumbent*/, const SolveOptions& options) override {
        // A sweep that is broken off is of no use.
        const Budget budget = options.budget.with_any_work();
        Schedule best;
        do {
            best = better_of(std::move(best), sweep(budget));
        } while (!best.is_complete() && !budget.is_spent() &&
                 budget.work_done() - options.budget.work_done() < options.budget.work_left());
        options.budget.note(budget.work_done() - options.budget.work_done());
        return step_outcome(std::move(best));
    }

private:
    struct Setting {
        const Instance* routed = nullptr;
        std::shared_ptr<const Instance> second;
        SweepPlan plan{.lookahead = 1000, .ageing = 0.5, .bonus_per_hop = 1.5, .thrift = 1};
    };

    /// Each choice of routes once, and then weights near the best so far.
    Setting next_setting() {
        if (!untried_.empty()) {
            const Instance* routed = untried_.back();
            untried_.pop_back();
            return {routed, routed->problem().may_reroute()
                                ? std::make_shared<Instance>(routed->on(second_routes(*routed)))
                                : nullptr};
        }
        const auto varied = [&](double value) { return value * std::exp2(2 * random_.fraction() - 1); };
        const SweepPlan& plan = best_.plan;
        const double lookahead = std::clamp(varied(static_cast<double>(plan.lookahead)), 16.0, 2048.0);
        return {best_.routed,
                best_.second,
                {static_cast<std::size_t>(lookahead), varied(plan.ageing), varied(plan.bonus_per_hop),
                 varied(plan.thrift), random_.next()}};
    }

    Schedule sweep(const Budget& budget) {
        Setting setting = next_setting();
        Schedule schedule = pack_by_size(*setting.routed, setting.routed->problem().kept(), setting.plan,
                                         budget, setting.second.get());
        ++idle_sweeps_;
        if (best_.routed == nullptr || schedule.placed() > most_placed_) {
            most_placed_ = schedule.placed();
            best_ = std::move(setting);
            idle_sweeps_ = 0;
        }
        return schedule;
    }

    Random random_;
    std::vector<const Instance*> untried_;
    Setting best_;
    StreamId most_placed_ = 0;
    int idle_sweeps_ = 0;
};

}  // namespace

std::unique_ptr<Worker> strict_search_worker(const Instance& usual, std::uint64_t seed) {
    return std::make_unique<StrictSearchWorker>(usual, seed);
}

void add_heuristic_workers(Workers& workers, const Instance& usual, const Instance& routed,
                           std::uint64_t seed) {
    const bool use_jitter = allows_jitter(routed);
    if (suits_the_sweep(routed) && !routed.problem().has_kept()) {
        workers.push_back(std::make_unique<RepackingWorker>(usual, routed, seed));
    }
    workers.push_back(std::make_unique<SearchWorker>(Worker::Traits{"search", "tabu", 1},
                                                     SearchPlan{Strategy::tabu, use_jitter, seed}));
    // On a few hundred streams, tabu search with another seed does better than annealing.
    constexpr StreamId least_streams_for_annealing = 1000;
    const bool anneals = routed.size() >= least_streams_for_annealing;
    workers.push_back(std::make_unique<SearchWorker>(
        Worker::Traits{"second search", anneals ? "anneal" : "tabu"},
        SearchPlan{anneals ? Strategy::anneal : Strategy::tabu, use_jitter, ~seed}));
}

}  // namespace nowait
