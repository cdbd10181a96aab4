#include "solver/auto/auto.hpp"

#include "algorithms/bounds/loads.hpp"
#include "algorithms/exact/exact.hpp"
#include "algorithms/heuristics/construction.hpp"
#include "solver/auto/turns.hpp"
#include "solver/refutations.hpp"

namespace nowait {
namespace {

/// What a bound that needs no search may take: about half a second.
constexpr std::int64_t work_of_a_bound = 50'000'000;

class AutoRun {
public:
    AutoRun(const Instance& usual, const SolveOptions& options)
        : usual_(usual),
          problem_(usual.problem()),
          unlimited_(options.budget),
          options_(options.within(options.budget.or_seconds(default_search_seconds))),
          budget_(options_.budget),
          incumbent_(usual),
          construction_(usual) {}

    Answer answer() && {
        step("loads", "check", budget_,
             [&](const Budget& own) { return step_outcome(refute_by_loads(usual_, own)); });
        // A timed instance gets its try with `exact` too, but finding out beforehand would take as long.
        const bool is_promised = !incumbent_.is_decided() && (usual_.is_chain() || usual_.size() == 0) &&
                                 !beyond_the_theorem(usual_);
        if (is_promised ? is_a_try_without_jitter_cheap() : fits_heuristics(usual_)) {
            construct(is_promised ? 0.25 : 1);
        }
        if (!is_promised) {
            refute_without_search();
        }
        avoid_jitter();
        if (is_promised || (!usual_.is_chain() && !incumbent_.are_usual_routes_refuted())) {
            // A schedule that the theorem promises is worth more than the default limit.
            step("exact", "exact", is_promised ? unlimited_ : budget_.share(0.25), [&](const Budget& own) {
                return find_method("exact").attempt_once(usual_, options_.within(own)).outcome;
            });
        }
        if (!is_promised && goes_on()) {
            place_frames();
            start_the_workers();
        }
        return std::move(incumbent_).answer(budget_);
    }

private:
    [[nodiscard]] bool goes_on() const { return !incumbent_.is_decided() && !budget_.is_spent(); }

    /// Does nothing once a step has decided.
    void step(std::string_view name, std::string_view method, Budget own,
              const std::function<Outcome(const Budget&)>& work) {
        if (!incumbent_.is_decided() && !own.is_spent()) {
            Finding finding = observed(name, method, own, work);
            budget_.note(finding.effort.work);
            incumbent_.take(std::move(finding));
        }
    }

    /// First fit costs per hop and `exact` per frame, so on very long chains it is far slower.
    [[nodiscard]] bool is_a_try_without_jitter_cheap() const {
        constexpr std::int64_t few_hops = 8'000'000;
        constexpr std::int64_t few_hops_per_stream = 32;
        return usual_.total_hops() <= std::max(few_hops, few_hops_per_stream * usual_.size()) &&
               allows_jitter(usual_) && fits_heuristics(usual_);
    }

    Outcome constructed(bool is_complete, const Budget& budget) {
        if (is_complete) {
            return Feasible{construction_.finish(budget)};
        }
        budget.observer().placed(construction_.best().placed());
        return construction_.best().size() > 0 ? step_outcome(construction_.best().copy())
                                               : Undecided::out_of_time();
    }

    void construct(double share) {
        if (!incumbent_.are_usual_routes_refuted()) {
            step("construction", "first-fit", budget_.share(share),
                 [&](const Budget& own) { return constructed(construction_.on_usual_routes(own), own); });
        }
        if (problem_.may_reroute()) {
            step("balanced routes", "first-fit", budget_,
                 [&](const Budget& own) { return constructed(construction_.on_balanced_routes(own), own); });
        }
    }

    void refute_without_search() {
        const Instance& routed = construction_.routed();
        if (goes_on() && problem_.may_reroute() && peak_demand(routed) > usual_.hyperperiod()) {
            step("cuts", "check", budget_.share(0.5),
                 [&](const Budget& own) { return step_outcome(refute_by_cut(routed, own)); });
        }
        if (problem_.is_timed()) {
            step("packing and windows", "check", budget_.share(0.25).at_most_work(work_of_a_bound),
                 [&](const Budget& own) { return step_outcome(refute_by_times(usual_, own)); });
        }
        if (problem_.has_kept()) {
            step("kept streams", "check", budget_.share(0.25).at_most_work(work_of_a_bound),
                 [&](const Budget& own) {
                     return step_outcome(refute_by_kept(usual_, incumbent_.best().unplaced(), own));
                 });
        }
    }

    /// The steps that follow let frames move, so the strict search gets a head start if it has a chance.
    void avoid_jitter() {
        constexpr StreamId few_streams = 100;
        if (!goes_on()) {
            return;
        }
        Worker& strict = *workers_.emplace_back(strict_search_worker(usual_, options_.seed));
        const std::int64_t work = head_start_without_jitter(usual_);
        if (strict.has_work(incumbent_, work) && usual_.size() - incumbent_.best().placed() <= few_streams) {
            step(strict.traits().name, strict.traits().method, budget_.share(0.25).at_most_work(work),
                 [&](const Budget& own) {
                     const SolveOptions options = options_.within(own);
                     const std::int64_t before = own.work_done();
                     Outcome outcome = strict.resume(incumbent_, options);
                     own.note(options.budget.work_done() - before);
                     return outcome;
                 });
        }
    }

    void place_frames() {
        if (construction_.best().size() > 0 && allows_jitter(usual_)) {
            step("single frames", "first-fit", budget_.share(0.5),
                 [&](const Budget& own) { return constructed(construction_.with_jitter(own), own); });
        }
    }

    void start_the_workers() {
        if (goes_on()) {
            add_heuristic_workers(workers_, usual_, construction_.routed(), options_.seed);
            add_exact_workers(workers_, usual_, budget_);
            take_turns(workers_, incumbent_, options_);
        }
    }

    const Instance& usual_;
    const Problem& problem_;
    Budget unlimited_;
    SolveOptions options_;
    const Budget& budget_;
    Incumbent incumbent_;
    Construction construction_;
    Workers workers_;
};

}  // namespace

Answer solve_auto(const Instance& usual, const SolveOptions& options) {
    return AutoRun(usual, options).answer();
}

}  // namespace nowait
