#include "solver/auto.hpp"

#include "algorithms/bounds/loads.hpp"
#include "algorithms/bounds/packing_bound.hpp"
#include "algorithms/bounds/refute.hpp"
#include "algorithms/exact/exact.hpp"
#include "algorithms/heuristics/first_fit.hpp"
#include "algorithms/heuristics/local_search.hpp"
#include "algorithms/heuristics/shedding.hpp"

namespace nowait {
namespace {

/// Up to this many hops in all, a pass or a short search costs a few milliseconds.
constexpr std::int64_t few_hops = 50'000;

SolveOptions with_share_of_time(const SolveOptions& options, double share) {
    return {TimeLimit(options.limit.seconds_left() * share), options.threads, options.seed};
}

/// The theorem promises a schedule, so one without jitter is worth only a brief try.
Answer solve_within_theorem(const Instance& instance, const SolveOptions& options) {
    const bool is_small = instance.total_hops() <= few_hops;
    // On long paths first fit costs far more than `exact`, and above 95% load it seldom succeeds.
    const bool is_promising = instance.total_hops() <= 32 * std::int64_t{instance.size()} &&
                              fits_heuristics(instance) &&
                              Wide{peak_demand(instance)} * 20 <= Wide{instance.hyperperiod()} * 19;
    if (allows_jitter(instance) && (is_small || is_promising)) {
        const SolveOptions brief = with_share_of_time(options, 0.25);
        Schedule schedule = pack_strictly(instance, packing_order(instance), brief.limit,
                                          is_small ? OnFailure::go_on : OnFailure::stop);
        if (schedule.unplaced().empty()) {
            return {Feasible{std::move(schedule)}, "first-fit"};
        }
        if (is_small) {
            schedule = search_by_ejection(instance, std::move(schedule), {.work = 2'000'000}, brief);
            if (schedule.unplaced().empty()) {
                return {Feasible{std::move(schedule)}, "tabu"};
            }
        }
    }
    return {solve_exact(instance, options), "exact"};
}

bool suits_z3(const Instance& instance) {
    Ticks unknowns = 0;
    for (StreamId s = 0; s < instance.size(); ++s) {
        unknowns = saturate(Wide{unknowns} +
                            (instance.jitter(s) == 0 ? 1 : instance.hyperperiod() / instance.period(s)));
    }
    return unknowns <= 200;
}

Answer solve_by_searching(const Instance& instance, const SolveOptions& given) {
    if (!fits_heuristics(instance)) {
        return {too_large_for_heuristics(), "first-fit"};
    }
    const std::vector<Turn> order = packing_order(instance);
    Schedule schedule = pack_strictly(instance, order, given.limit);
    const auto is_complete = [&] { return schedule.unplaced().empty(); };
    if (is_complete()) {
        return {Feasible{std::move(schedule)}, "first-fit"};
    }
    if (const auto certificate = find_bad_packing(instance)) {
        return {Infeasible{*certificate}, "check"};
    }
    const SolveOptions options{given.limit.or_else(default_search_seconds), given.threads, given.seed};
    const bool use_jitter = allows_jitter(instance);
    const auto search = [&](const SearchPlan& plan, double share) {
        schedule =
            search_by_ejection(instance, std::move(schedule), plan, with_share_of_time(options, share));
    };

    search({.work = 20'000'000}, 0.25);
    if (!is_complete() && instance.timed() != nullptr) {
        if (Outcome outcome = solve_exact(instance, with_share_of_time(options, 0.5)); is_decided(outcome)) {
            return {std::move(outcome), "exact"};
        }
    }
    if (suits_z3(instance)) {
        search({.use_jitter = use_jitter, .work = 20'000'000}, 0.25);
        if (Outcome outcome =
                is_complete() ? Undecided{} : solve_z3_explained(instance, with_share_of_time(options, 0.5));
            is_decided(outcome)) {
            return {std::move(outcome), "z3"};
        }
    }
    // The search aims at all streams. Should it fail, this is the better partial result of a large instance.
    Schedule most;
    if (!is_complete() && instance.total_hops() > few_hops) {
        most = place_most(instance, order, with_share_of_time(options, 0.5).limit);
    }
    search({.use_jitter = use_jitter}, 1);
    if (most.size() > 0 && most.unplaced().size() < schedule.unplaced().size()) {
        schedule = std::move(most);
    }
    return {heuristic_outcome(std::move(schedule), options.limit), "tabu"};
}

}  // namespace

Answer solve_auto(const Instance& instance, const SolveOptions& options) {
    if (auto certificate = refute(instance)) {
        return {Infeasible{*std::move(certificate)}, "check"};
    }
    return beyond_the_theorem(instance) ? solve_by_searching(instance, options)
                                        : solve_within_theorem(instance, options);
}

}  // namespace nowait
