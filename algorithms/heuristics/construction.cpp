#include "algorithms/heuristics/construction.hpp"

#include <algorithm>
#include <array>
#include <functional>

#include "algorithms/bounds/loads.hpp"
#include "algorithms/heuristics/first_fit.hpp"
#include "algorithms/heuristics/moves/tidying.hpp"
#include "algorithms/routing/load_balancer.hpp"

namespace nowait {
namespace {

/// Runs `pass` on a draft. The streams that it has placed stand if the budget runs out.
template <typename Pass>
Schedule drafted(const Instance& routed, const Schedule& start, const Budget& budget, const Pass& pass,
                 const Instance* second = nullptr) {
    Draft draft(routed, start, budget, second);
    try {
        pass(draft);
    } catch (const OutOfBudget&) {
        // The caller sees that the budget is spent.
    }
    return draft.schedule();
}

void fit_first(Draft& draft, std::span<const StreamId> streams) {
    if (!streams.empty()) {
        draft.prepare_for(streams);
        fit_whole_streams(draft, packing_order(draft.instance(), streams, draft.budget()));
    }
}

Schedule pack_in_order(const Instance& routed, const Schedule& start, const Budget& budget) {
    return drafted(routed, start, budget, [&](Draft& draft) { fit_first(draft, draft.wanting()); });
}

/// With fewer streams to place, first fit is quick, and the runs of the sweep are too short to gain much.
constexpr StreamId least_streams_for_the_sweep = 1000;

}  // namespace

// Frames of one size on a line or tree all lie parallel, and first fit from the upstream end wastes nothing.
bool suits_the_sweep(const Instance& instance) {
    return instance.size() >= least_streams_for_the_sweep && !instance.is_chain() &&
           (instance.problem().has_several_routes() || !has_few_sizes(instance, 1));
}

Schedule pack_by_size(const Instance& routed, const Schedule& start, const SweepPlan& plan,
                      const Budget& budget, const Instance* second) {
    Schedule swept = drafted(
        routed, start, budget, [&](Draft& draft) { sweep_by_size(draft, plan); }, second);
    const StreamId left = routed.size() - swept.placed();
    if (left == 0 || left > 100 + routed.size() / 100) {
        return swept;
    }
    // The sweep overlooks small gaps. To search them all takes each stream a pass over its links.
    const Budget brief = budget.at_most_work(1'000'000 + 20 * routed.total_hops());
    Schedule schedule = second == nullptr ? pack_in_order(routed, swept, brief)
                                          : pack_in_order(routed.on(swept.routes()), swept, brief);
    budget.note(brief.work_done() - budget.work_done());
    return schedule;
}

Schedule pack_strictly(const Instance& routed, const Schedule& start, const Budget& budget) {
    const StreamId wanting = routed.size() - start.placed();
    if (wanting < least_streams_for_the_sweep || !suits_the_sweep(routed)) {
        return pack_in_order(routed, start, budget);
    }
    // Looking ahead takes time, and only a full network needs it.
    constexpr double easy_load = 0.65;
    constexpr std::array plans{SweepPlan{.lookahead = 32, .least_lookahead = 12},
                               SweepPlan{.lookahead = 128, .least_lookahead = 20},
                               SweepPlan{.lookahead = 512, .bonus_per_hop = 1.5, .thrift = 1}};
    const double load = peak_load(routed);
    Schedule best;
    for (const SweepPlan& plan : std::span(plans).subspan(load <= easy_load ? 0 : 1)) {
        best = better_of(std::move(best), pack_by_size(routed, start, plan, budget));
        const bool is_hopeless = load > 1 || routed.size() - best.placed() > wanting / 2;
        if (best.is_complete() || is_hopeless || budget.is_spent()) {
            break;
        }
    }
    // First fit puts small frames into every gap, which beats the sweep where runs are short. But it passes
    // all that a link holds once per footprint. This much takes about half a second.
    constexpr std::int64_t most_passed_by_first_fit = 5'000'000;
    constexpr std::size_t few_sizes = 4;
    const bool is_affordable =
        wanting * (routed.total_hops() / routed.link_count()) <= most_passed_by_first_fit ||
        has_few_sizes(routed, few_sizes);
    if (!best.is_complete() && !budget.is_spent() && is_affordable) {
        best = better_of(std::move(best), pack_in_order(routed, start, budget));
    }
    return best;
}

bool Construction::on_usual_routes(const Budget& budget) {
    best_ = pack_strictly(usual_, usual_.problem().kept(), budget);
    return best_.is_complete();
}

bool Construction::on_balanced_routes(const Budget& budget) {
    if (!usual_.problem().may_reroute()) {
        return false;
    }
    try {
        balanced_ = usual_.on(balanced_routes(usual_, budget));
    } catch (const OutOfBudget&) {
        return false;
    }
    Schedule schedule = pack_strictly(*balanced_, usual_.problem().kept(), budget);
    if (schedule.placed() >= best_.placed()) {
        best_ = std::move(schedule);
        is_best_balanced_ = true;
    }
    return best_.is_complete();
}

bool Construction::with_jitter(const Budget& budget) {
    const Instance& routed = is_best_balanced_ ? *balanced_ : usual_;
    if (!allows_jitter(routed)) {
        return false;
    }
    best_ = drafted(routed, best_, budget, fit_single_frames);
    const auto is_rigid = [&](StreamId s) { return routed.jitter(s) == 0; };
    if (std::ranges::any_of(best_.unplaced(), is_rigid) && !budget.is_spent()) {
        best_ =
            better_of(std::move(best_), drafted(routed, routed.problem().kept(), budget, [&](Draft& draft) {
                          std::vector<StreamId> rigid = draft.wanting();
                          std::erase_if(rigid, std::not_fn(is_rigid));
                          fit_first(draft, rigid);
                          fit_first(draft, draft.wanting());
                          fit_single_frames(draft);
                      }));
    }
    return best_.is_complete();
}

Schedule Construction::finish(const Budget& budget) {
    if (!is_best_balanced_ || !best_.is_complete()) {
        return std::move(best_);
    }
    // A large network that needs balanced routes has little room, so this is soon given up.
    return tidied(usual_, std::move(best_), budget.at_most_work(3'000'000 + 8 * usual_.total_hops()));
}

Outcome solve_first_fit(const Instance& usual, const SolveOptions& options) {
    if (!fits_heuristics(usual)) {
        return too_large_for_heuristics();
    }
    const Budget& budget = options.budget;
    Construction construction(usual);
    if (!construction.on_usual_routes(budget) && !construction.on_balanced_routes(budget)) {
        construction.with_jitter(budget);
    }
    return heuristic_outcome(construction.finish(budget), budget);
}

}  // namespace nowait
