#include "solver/objectives/tightening.hpp"

#include <algorithm>
#include <numeric>

#include "algorithms/baselines/durr_nayak.hpp"
#include "algorithms/heuristics/common.hpp"
#include "algorithms/objectives/one_machine.hpp"
#include "algorithms/objectives/refit.hpp"
#include "algorithms/routing/route_choices.hpp"
#include "algorithms/routing/route_finder.hpp"
#include "core/model/random.hpp"

namespace nowait {
namespace {

using Next = Pursuer::Next;

Instance tightened_to(const Standing& standing, Ticks target) {
    return Instance(standing.objective().tightened(standing.problem(), target));
}

/// The bound that follows from a refutation of the problem tightened to `target`.
Bound bound_behind(const Objective& objective, Ticks target, Refutation refutation) {
    const Scope scope = refutation.scope;
    return {objective.better_by(target, -1), scope, std::move(refutation)};
}

Instance on_fastest_routes(const Instance& usual, const Budget& budget) {
    RouteFinder finder(usual.problem(), budget);
    Routes routes = usual.routes();
    for (StreamId s = 0; s < usual.size(); ++s) {
        const bool is_free = usual.problem().may_reroute(s) && usual.problem().copies(s) == 1;
        if (const auto route = is_free ? finder.fastest(s) : std::nullopt) {
            routes.set(s, route->links);
        }
    }
    return usual.on(std::move(routes));
}

/// Both are proposed on the routes at hand, and the verifier says whether they hold on all.
Next bound_flowspan(Standing& standing, const SolveOptions& options) {
    const Problem& problem = standing.problem();
    const auto propose = [&](Ticks flowspan, const Certificate& certificate) {
        for (const Scope::Routes routes : {Scope::Routes::any, Scope::Routes::shortest}) {
            standing.propose(bound_behind(standing.objective(), flowspan - 1,
                                          {certificate, {.routes = routes, .kept = problem.has_kept()}}));
        }
    };
    const bool has_choice = problem.may_reroute();
    const Instance routed =
        has_choice ? on_fastest_routes(standing.usual(), options.budget) : Instance(problem.in_timed_form());
    const auto earliest_end = [&](StreamId s) { return routed.window(s).begin + routed.latency(s); };
    if (routed.size() > 0) {
        const StreamId last = std::ranges::max(routed.first_of_profiles(), {}, earliest_end);
        const Ticks latency = has_choice && problem.may_reroute(last)
                                  ? RouteFinder(problem, options.budget).least_latency(last)
                                  : routed.latency(last);
        propose(routed.window(last).begin + latency, TooSlow{last, latency, latency - 1});
    }
    if (const auto bound = one_machine_bound(has_choice ? on_bridges_only(routed) : routed, options.budget)) {
        propose(bound->flowspan, bound->stretch);
    }
    return Next::retire;
}

/// Constructions do not fail on all targets beyond one that they fail on, so this finds some edge only.
class Reconstruction {
public:
    Next operator()(Standing& standing, const SolveOptions& options) {
        constexpr Ticks precision = 256;
        const Objective& objective = standing.objective();
        const Standing::Best best = standing.best();
        const bool has_failed = failed_ && objective.is_better(best.bound, *failed_);
        const Ticks beyond = has_failed ? *failed_ : objective.better_by(best.bound, 1);
        const Ticks room = std::abs(beyond - best.value);
        if (!objective.is_better(beyond, best.value) || room <= 1 + best.value / precision) {
            return Next::retire;
        }
        const Ticks target = objective.better_by(best.value, room / 2);
        Schedule schedule = constructed(tightened_to(standing, target), options);
        if (schedule.is_complete()) {
            standing.offer(std::move(schedule));
        } else {
            failed_ = target;
        }
        return Next::go_on;
    }

private:
    std::optional<Ticks> failed_;
};

/// Its stride grows with each success. With each failure it shrinks, and the search gets more work. It
/// shrinks slowly, since a short stride upsets a packed schedule nearly as much as a long one.
class TighteningSearch {
public:
    TighteningSearch(Strategy strategy, unsigned number) : strategy_(strategy), number_(number) {}

    Next operator()(Standing& standing, const SolveOptions& options) {
        const Standing::Best best = standing.best();
        if (!random_) {
            random_.emplace(Random(options.seed).next() + number_);
            stride_ = best.gap() / 8;
            use_jitter_ = uses_jitter(standing.problem(), *best.schedule);
        }
        stride_ = std::max<Ticks>(std::min(stride_, best.gap()), 1);
        if (best.gap() == 0) {
            return Next::retire;
        }
        const Ticks target = standing.objective().better_by(best.value, stride_);
        const Instance tight =
            with_cycle_of(standing.objective().tightened(standing.problem(), target), *best.schedule);
        const bool tries_the_other_way = has_failed_ && allows_jitter(tight) && random_->below(4) == 0;
        const bool use_jitter = use_jitter_ != tries_the_other_way;
        const Jitter jitter = use_jitter ? Jitter::keep : Jitter::drop;
        const Schedule start =
            tight.problem().may_reroute()
                ? refit(tight.on(best.schedule->routes()), *best.schedule, jitter, options.budget)
                : refit(tight, *best.schedule, jitter, options.budget);
        Schedule found = searched(tight, start, {strategy_, use_jitter, random_->next()},
                                  work_for(tight, use_jitter), options.budget);
        has_failed_ = !found.is_complete();
        if (!has_failed_) {
            standing.offer(std::move(found));
            use_jitter_ = use_jitter;
            stride_ += stride_ / 4 + 1;
        } else if (!tries_the_other_way) {
            stride_ -= (stride_ + 2) / 3;
            effort_ = std::min(effort_ * effort_growth, most_effort);
        }
        return Next::go_on;
    }

private:
    static constexpr double effort_growth = 1.5;
    static constexpr double most_effort = 400;

    [[nodiscard]] std::int64_t work_for(const Instance& tight, bool use_jitter) const {
        constexpr double least_work = 50'000;
        constexpr double work_per_hop = 50;
        const double frames = static_cast<double>(tight.problem().frames()) / tight.size();
        const double hops = static_cast<double>(tight.total_hops()) * (use_jitter ? frames : 1);
        return static_cast<std::int64_t>(std::min(effort_ * (least_work + work_per_hop * hops), 1e15));
    }

    Strategy strategy_;
    unsigned number_;
    std::optional<Random> random_;
    Ticks stride_ = 1;
    double effort_ = 4;
    bool use_jitter_ = false;
    bool has_failed_ = false;
};

/// A round asks first for the next better value, which would settle the matter, then for the bound itself,
/// and then bisects between the bound and the nearest target that the prover could not decide.
class Bisection {
public:
    Bisection(Prover prover, bool finds_schedules)
        : prover_(std::move(prover)), finds_schedules_(finds_schedules) {}

    Next operator()(Standing& standing, const SolveOptions& options) {
        const Objective& objective = standing.objective();
        const Standing::Best best = standing.best();
        const Ticks next_better = objective.better_by(best.value, 1);
        if (undecided_ && !objective.is_better(*undecided_, best.value)) {
            undecided_.reset();
        }
        if (best.gap() == 0 || timeouts_ == most_timeouts ||
            (undecided_ && !objective.is_better(best.bound, *undecided_))) {
            return end_round();
        }
        Ticks target = std::midpoint(best.bound, undecided_.value_or(next_better));
        if (!undecided_ && !asks_halfway_) {
            target = next_better;
        } else if (undecided_ && !has_asked_for_bound_) {
            target = best.bound;
            has_asked_for_bound_ = true;
        }
        ask(standing, target, options);
        return Next::go_on;
    }

private:
    static constexpr int most_timeouts = 3;

    void ask(Standing& standing, Ticks target, const SolveOptions& options) {
        const Instance tight = tightened_to(standing, target);
        Decision decision = OutOfReach{};
        try {
            decision = prover_(
                tight, finds_schedules_ ? options.within(options.budget.at_most_seconds(seconds_)) : options);
        } catch (const OutOfBudget&) {
            ++timeouts_;
        }
        if (auto* schedule = std::get_if<Schedule>(&decision)) {
            standing.offer(std::move(*schedule));
            asks_halfway_ = !asks_halfway_;
        } else if (auto* refutation = std::get_if<Refutation>(&decision)) {
            standing.offer(bound_behind(standing.objective(), target, std::move(*refutation)));
        } else {
            undecided_ = target;
        }
    }

    Next end_round() {
        const bool lacked_time = timeouts_ > 0;
        undecided_.reset();
        timeouts_ = 0;
        asks_halfway_ = has_asked_for_bound_ = false;
        seconds_ *= lacked_time ? 3 : 1;
        if (!finds_schedules_) {
            return Next::retire;
        }
        return lacked_time ? Next::go_on : Next::wait_for_a_better_value;
    }

    Prover prover_;
    bool finds_schedules_;
    /// For one target.
    double seconds_ = 0.05;

    std::optional<Ticks> undecided_;
    int timeouts_ = 0;
    /// A schedule for the next better value may be better by just that, so every other one is asked for more.
    bool asks_halfway_ = false;
    bool has_asked_for_bound_ = false;
};

}  // namespace

Pursuer flowspan_bounds() {
    return {"one machine", 1, bound_flowspan};
}

Pursuer sequencing(double share) {
    return {"durr-nayak", 1, [share](Standing& standing, const SolveOptions& options) {
                Outcome outcome =
                    solve_durr_nayak(standing.usual(), options.within(options.budget.share(share)));
                if (auto* found = std::get_if<Feasible>(&outcome)) {
                    standing.offer(std::move(found->schedule));
                }
                return Next::retire;
            }};
}

Pursuer construction() {
    return {"construction", 4, Reconstruction()};
}

Pursuer tightening_search(Strategy strategy, unsigned number) {
    return {"search", 1, TighteningSearch(strategy, number)};
}

Pursuer bounding(std::string_view name, double share, Prover prover) {
    return {name, share, Bisection(std::move(prover), false)};
}

Pursuer closing(std::string_view name, double share, Prover prover) {
    return {name, share, Bisection(std::move(prover), true)};
}

}  // namespace nowait
