// Takes a method from one try at one cycle to an answer to the whole problem.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "algorithms/heuristics/common.hpp"
#include "core/formats/explanation.hpp"
#include "core/model/copies.hpp"
#include "core/model/invariant.hpp"
#include "smt/injections.hpp"
#include "smt/sat/sat_solver.hpp"
#include "solver/methods.hpp"
#include "solver/refutations.hpp"

namespace nowait {
namespace {

Answer attempt_or_refuse(const Method& method, const Instance& instance, const SolveOptions& options) {
    std::optional<std::string> feature = unsupported_feature(instance.problem(), method.features);
    if (!feature) {
        return method.attempt(instance, options);
    }
    std::optional<Infeasible> refutation =
        method.tests_loads ? refute_by_loads(instance, options.budget) : std::nullopt;
    return {refutation ? Outcome(*std::move(refutation)) : Unsupported{*std::move(feature)}};
}

/// One refutation from those of the first few cycles. It has a proof if each of them has.
Infeasible joined(std::span<const Infeasible> each, Ticks base_cycle) {
    if (each.size() == 1) {
        return each.front();
    }
    Scope scope{.cycle = each.back().scope.cycle};
    std::vector<SatRefutation> proven;
    std::set<StreamId> streams;
    for (const auto& [certificate, own] : each) {
        scope.routes = std::max(scope.routes, own.routes);
        scope.kept |= own.kept;
        const auto* by_sat = std::get_if<SatRefutation>(&certificate);
        const std::vector<StreamId>& named =
            by_sat != nullptr ? by_sat->streams : std::get<SmtRefutation>(certificate).streams;
        streams.insert(named.begin(), named.end());
        if (by_sat != nullptr) {
            proven.push_back(*by_sat);
        }
    }
    if (proven.size() == each.size()) {
        return {for_all_cycles(proven, base_cycle), scope};
    }
    return {SmtRefutation{{streams.begin(), streams.end()}}, scope};
}

bool has_run_out(const Answer& answer) {
    const auto* undecided = std::get_if<Undecided>(&answer.outcome);
    return undecided != nullptr && undecided->cause == Undecided::Cause::time;
}

/// The answer to the problem from those for one base cycle, for two and so on, of which none is a schedule.
Answer summed_up(std::vector<Answer> each, const Problem& problem) {
    // Of the first cycles, without a gap.
    std::vector<Infeasible> refutations;
    Answer* best = nullptr;
    for (Answer& answer : each) {
        if (auto* open = std::get_if<Undecided>(&answer.outcome)) {
            if (&answer != &each.front() && open->narrow_refutation && open->narrow_refutation->scope.cycle) {
                open->narrow_refutation.reset();  // It has not ruled out the shorter cycles.
            }
            if (best == nullptr ||
                open->partial.placed() > std::get<Undecided>(best->outcome).partial.placed()) {
                best = &answer;
            }
        } else if (best == nullptr) {
            refutations.push_back(std::get<Infeasible>(answer.outcome));
        }
    }
    if (best == nullptr) {
        each.back().outcome = joined(refutations, problem.base_cycle());
        return std::move(each.back());
    }
    if (!refutations.empty()) {
        std::get<Undecided>(best->outcome).narrow_refutation = joined(refutations, problem.base_cycle());
    }
    return std::move(*best);
}

/// Tries one base cycle, then two, and so on. A schedule that repeats after two need not repeat after three,
/// so none can be left out. Lest a hard cycle keep an easy one waiting, all get a short try before any gets a
/// longer.
Answer attempt_each_cycle(const Method& method, const Instance& usual, SolveOptions options) {
    constexpr std::int64_t growth = 8;
    const Problem& problem = usual.problem();
    const Budget whole = options.budget.or_seconds(default_search_seconds);
    std::vector<Answer> each(problem.rules().cycles);
    std::ranges::generate(each, [&] { return Answer{Undecided::out_of_time(), method.name}; });
    for (Wide work = 10'000'000 + 200 * usual.total_hops(); !whole.is_spent(); work *= growth) {
        const std::int64_t open = std::ranges::count_if(each, has_run_out);
        for (std::int64_t cycles = 1, left = open; left > 0 && !whole.is_spent(); ++cycles) {
            Answer& answer = each[cycles - 1];
            if (!has_run_out(answer)) {
                continue;
            }
            options.budget =
                whole.share(left == 1 ? 1 : 0.5).at_most_work(open == 1 ? unbounded : saturate(work));
            --left;
            whole.observer().cycle_began(cycles * problem.base_cycle());
            Answer next =
                method.attempt_once(cycles == 1 ? usual : Instance(problem, usual.routes(), cycles), options);
            const auto* refuted = std::get_if<Infeasible>(&next.outcome);
            const auto* undecided = std::get_if<Undecided>(&next.outcome);
            if (refuted != nullptr ? !refuted->scope.cycle : undecided == nullptr) {
                return next;
            }
            if (!has_run_out(next) ||
                undecided->partial.placed() >= std::get<Undecided>(answer.outcome).partial.placed()) {
                answer = std::move(next);
            }
        }
        if (open <= 1 || work >= whole.work_left()) {
            break;
        }
    }
    return summed_up(std::move(each), problem);
}

}  // namespace

Answer Method::attempt_once(const Instance& instance, const SolveOptions& options) const {
    Answer answer{Undecided::out_of_time()};
    try {
        answer = attempt_or_refuse(*this, instance, options);
        if (auto* refuted = std::get_if<Infeasible>(&answer.outcome)) {
            *refuted = widened(instance.problem(), std::move(*refuted), options.budget);
            if (!covers_the_routes(*refuted, instance.problem())) {
                answer.outcome = Undecided{.reason = "the method refutes only the shortest routes",
                                           .narrow_refutation = std::move(*refuted)};
            }
        }
    } catch (const OutOfBudget&) {
        answer.outcome = Undecided::out_of_time();
    }
    if (auto* undecided = std::get_if<Undecided>(&answer.outcome)) {
        undecided->partial = with_whole_streams_only(instance.problem(), std::move(undecided->partial));
    }
    answer.method = answer.method.empty() ? name : answer.method;
    return answer;
}

Answer Method::solve(const Instance& usual, const SolveOptions& given) const {
    const Problem& problem = usual.problem();
    const SolveOptions options = given.within(given.budget.or_seconds(default_seconds));
    Answer answer = problem.rules().cycles > 1 && depends_on_the_cycle(usual)
                        ? attempt_each_cycle(*this, usual, options)
                        : attempt_once(usual, options);
    if (auto* found = std::get_if<Feasible>(&answer.outcome)) {
        if (problem.has_several_routes() && found->schedule.routes().empty()) {
            found->schedule.set_routes(usual.routes());
        }
    } else if (const auto* refuted = std::get_if<Infeasible>(&answer.outcome)) {
        invariant(refuted->scope.answers(problem), "a refutation that is said answers the problem");
    } else if (auto* undecided = std::get_if<Undecided>(&answer.outcome);
               undecided != nullptr && undecided->narrow_refutation) {
        undecided->reason += "\n" + explain(usual, *undecided->narrow_refutation);
    }
    return answer;
}

}  // namespace nowait
