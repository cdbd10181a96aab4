// Takes a method from one try at one cycle to an answer to the whole problem.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "algorithms/heuristics/common.hpp"
#include "core/formats/explanation.hpp"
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

/// A refutation that leaves routes open becomes the narrow refutation of an undecided outcome.
Answer attempt_once(const Method& method, const Instance& instance, const SolveOptions& options) {
    Answer answer{Undecided::out_of_time()};
    try {
        answer = attempt_or_refuse(method, instance, options);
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
    answer.method = answer.method.empty() ? method.name : answer.method;
    return answer;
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

/// Tries one base cycle, then two, and so on. A schedule that repeats after two need not repeat after
/// three, so none can be left out. Each try but the last may take half of the time that is left.
Answer attempt_each_cycle(const Method& method, const Instance& usual, SolveOptions options) {
    const Problem& problem = usual.problem();
    const Budget whole = options.budget.or_seconds(default_search_seconds);
    // Of the first cycles, without a gap.
    std::vector<Infeasible> refutations;
    std::optional<Answer> undecided;
    for (std::int64_t cycles = 1; cycles <= problem.rules().cycles; ++cycles) {
        options.budget = cycles < problem.rules().cycles ? whole.share(0.5) : whole;
        whole.observer().cycle_began(cycles * problem.base_cycle());
        Answer answer =
            attempt_once(method, cycles == 1 ? usual : Instance(problem, usual.routes(), cycles), options);
        auto* const refuted = std::get_if<Infeasible>(&answer.outcome);
        if (refuted != nullptr && refuted->scope.cycle && !undecided) {
            refutations.push_back(*refuted);
            if (refuted->scope.answers(problem)) {
                return {joined(refutations, problem.base_cycle()), answer.method};
            }
        } else if (auto* open = std::get_if<Undecided>(&answer.outcome)) {
            if (cycles > 1 && open->narrow_refutation && open->narrow_refutation->scope.cycle) {
                open->narrow_refutation.reset();  // It has not ruled out the shorter cycles.
            }
            if (!undecided ||
                open->partial.placed() > std::get<Undecided>(undecided->outcome).partial.placed()) {
                undecided = std::move(answer);
            }
        } else if (refuted == nullptr || !refuted->scope.cycle) {
            return answer;
        }
        if (whole.is_spent()) {
            break;
        }
    }
    Answer answer = undecided ? *std::move(undecided) : Answer{Undecided::out_of_time(), method.name};
    if (!refutations.empty()) {
        std::get<Undecided>(answer.outcome).narrow_refutation = joined(refutations, problem.base_cycle());
    }
    return answer;
}

}  // namespace

Answer Method::solve(const Instance& usual, const SolveOptions& given) const {
    const Problem& problem = usual.problem();
    const SolveOptions options = given.within(given.budget.or_seconds(default_seconds));
    Answer answer = problem.rules().cycles > 1 && depends_on_the_cycle(usual)
                        ? attempt_each_cycle(*this, usual, options)
                        : attempt_once(*this, usual, options);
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
