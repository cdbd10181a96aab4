// Takes a method from one try at one cycle to an answer to the whole problem.
#include <fmt/core.h>

#include <algorithm>

#include "algorithms/heuristics/first_fit.hpp"
#include "algorithms/heuristics/local_search.hpp"
#include "core/formats/explanation.hpp"
#include "core/model/invariant.hpp"
#include "solver/methods.hpp"
#include "solver/refutations.hpp"

namespace nowait {
namespace {

/// A refutation that leaves routes open becomes the narrow refutation of an undecided outcome.
Answer attempt_once(const Method& method, const Instance& instance, const SolveOptions& options) {
    Answer answer{Undecided::out_of_time()};
    try {
        answer = method.attempt(instance, options);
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

/// The refutation of `first`'s cycles and of `second`'s, which is the next one.
Infeasible joined(const Infeasible& first, Infeasible second) {
    std::vector<StreamId>& streams = std::get<SmtRefutation>(second.certificate).streams;
    const std::vector<StreamId>& earlier = std::get<SmtRefutation>(first.certificate).streams;
    streams.insert(streams.end(), earlier.begin(), earlier.end());
    std::ranges::sort(streams);
    streams.erase(std::unique(streams.begin(), streams.end()), streams.end());
    second.scope.routes = std::max(first.scope.routes, second.scope.routes);
    second.scope.kept |= first.scope.kept;
    return second;
}

bool has_jitter(const Instance& usual) {
    for (StreamId s = 0; s < usual.size(); ++s) {
        if (usual.jitter(s) > 0 && !usual.problem().is_kept(s)) {
            return true;
        }
    }
    return false;
}

/// Tries one base cycle, then two, and so on. A schedule that repeats after two need not repeat after
/// three, so none can be left out. Each try but the last may take half of the time that is left.
Answer attempt_each_cycle(const Method& method, const Instance& usual, SolveOptions options) {
    const Problem& problem = usual.problem();
    const Budget whole = options.budget.or_seconds(default_search_seconds);
    // Of all the cycles so far.
    std::optional<Infeasible> refutation;
    std::optional<Answer> undecided;
    for (std::int64_t cycles = 1; cycles <= problem.rules().cycles; ++cycles) {
        options.budget = cycles < problem.rules().cycles ? whole.share(0.5) : whole;
        whole.observer().cycle_began(cycles * problem.base_cycle());
        Answer answer =
            attempt_once(method, cycles == 1 ? usual : Instance(problem, usual.routes(), cycles), options);
        auto* const refuted = std::get_if<Infeasible>(&answer.outcome);
        if (refuted != nullptr && refuted->scope.cycle && !undecided) {
            *refuted = refutation ? joined(*refutation, *refuted) : *refuted;
            refutation = *refuted;
            if (refuted->scope.answers(problem)) {
                return answer;
            }
        } else if (auto* open = std::get_if<Undecided>(&answer.outcome)) {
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
    if (refutation) {
        std::get<Undecided>(answer.outcome).narrow_refutation = std::move(refutation);
    }
    return answer;
}

}  // namespace

Answer Method::solve(const Instance& usual, const SolveOptions& given) const {
    const Problem& problem = usual.problem();
    const SolveOptions options{given.budget.or_seconds(default_seconds), given.threads, given.seed};
    Answer answer = problem.rules().cycles > 1 && has_jitter(usual)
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
