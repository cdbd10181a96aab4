#include "solver/objectives/provers.hpp"

#include <algorithm>

#include "algorithms/objectives/case_search.hpp"
#include "core/verify/bounds.hpp"
#include "core/verify/verify.hpp"
#include "smt/z3/z3_solver.hpp"
#include "solver/refutations.hpp"
#include "solver/sat_method.hpp"
#include "solver/z3_method.hpp"

namespace nowait {
namespace {

Decision decision_from(std::optional<Infeasible> refuted, const Problem& problem) {
    if (!refuted || !refuted->scope.answers(problem)) {
        return OutOfReach{};
    }
    return Refutation{std::move(refuted->certificate), refuted->scope};
}

Decision decision_from(Outcome outcome, const Problem& problem) {
    if (auto* found = std::get_if<Feasible>(&outcome)) {
        return std::move(found->schedule);
    }
    if (auto* refuted = std::get_if<Infeasible>(&outcome)) {
        return decision_from(std::optional(std::move(*refuted)), problem);
    }
    if (const auto* undecided = std::get_if<Undecided>(&outcome);
        undecided != nullptr && undecided->cause == Undecided::Cause::time) {
        throw OutOfBudget{};
    }
    return OutOfReach{};
}

/// Is the refutation one of the first cycle, where the rules allow more?
bool leaves_cycles_open(const Outcome& outcome, const Problem& problem) {
    const auto* refuted = std::get_if<Infeasible>(&outcome);
    return refuted != nullptr && refuted->scope.cycle.value_or(unbounded) < problem.longest_cycle();
}

/// With the widest scope that the verifier confirms.
Decision widened_cases(const Problem& problem, CaseProof cases, const Budget& budget) {
    Refutation refutation{std::move(cases), {.kept = problem.has_kept()}};
    if (problem.has_several_routes() &&
        check_refutation(problem, refutation, budget).result != CertificateCheck::Result::confirmed) {
        refutation.scope.routes = Scope::Routes::shortest;
    }
    if (!refutation.scope.answers(problem)) {
        return OutOfReach{};
    }
    return refutation;
}

/// Those whose offsets are fewest for the length of their frames.
std::vector<StreamId> streams_with_least_room(const Instance& usual, std::size_t count) {
    std::vector<StreamId> streams = all_streams(usual);
    const auto room = [&](StreamId s) {
        return std::pair(usual.offsets(s).length(), -usual.footprint(s).longest_hop());
    };
    std::erase_if(streams, [&](StreamId s) { return usual.footprint(s).empty(); });
    count = std::min(count, streams.size());
    std::ranges::partial_sort(streams, streams.begin() + static_cast<std::ptrdiff_t>(count), {}, room);
    streams.resize(count);
    return streams;
}

Decision schedule_if_valid(const Instance& usual, std::span<const Ticks> first_times) {
    const Problem& problem = usual.problem();
    std::vector<std::vector<Ticks>> times(usual.size());
    for (StreamId s = 0; s < usual.size(); ++s) {
        const std::span<const Ticks> rows =
            problem.is_kept(s) ? problem.kept().times(s) : first_times.subspan(s, 1);
        times[s].assign(rows.begin(), rows.end());
    }
    Schedule schedule(times);
    if (problem.has_several_routes()) {
        schedule.set_routes(usual.routes());
    }
    if (!find_faults(problem, schedule, {.max_faults = 1, .compiled = &usual}).empty()) {
        return OutOfReach{};
    }
    return schedule;
}

/// Where streams may jitter, times for their first frames need not repeat. Those found without jitter do.
Decision strict_schedule(const Instance& usual, const Budget& budget) {
    Rules rules = usual.rules();
    rules.strict = true;
    const auto found = search_cases(Instance(usual.problem().under(rules)), all_streams(usual), budget);
    const auto* times = std::get_if<std::vector<Ticks>>(&found);
    return times != nullptr ? schedule_if_valid(usual, *times) : OutOfReach{};
}

}  // namespace

Decision decide_by_loads(const Instance& usual, const SolveOptions& options) {
    return decision_from(refute_by_loads(usual, options.budget), usual.problem());
}

Decision decide_without_search(const Instance& usual, const SolveOptions& options) {
    std::optional<Infeasible> refuted = refute_without_search(usual, options.budget);
    if (!refuted) {
        options.budget.check();
    }
    return decision_from(std::move(refuted), usual.problem());
}

Decision decide_by_cases(const Instance& usual, const SolveOptions& options) {
    constexpr std::size_t few_streams = 24;
    for (std::size_t count = few_streams;; count = std::min(2 * count, CaseProof::most_streams)) {
        const bool has_all = usual.size() <= count;
        const std::vector<StreamId> streams =
            has_all ? all_streams(usual) : streams_with_least_room(usual, count);
        auto found = search_cases(usual, streams, options.budget);
        if (auto* cases = std::get_if<CaseProof>(&found)) {
            return widened_cases(usual.problem(), std::move(*cases), options.budget);
        }
        const auto* times = std::get_if<std::vector<Ticks>>(&found);
        if (times != nullptr && has_all) {
            Decision decision = schedule_if_valid(usual, *times);
            return std::holds_alternative<Schedule>(decision) ? std::move(decision)
                                                              : strict_schedule(usual, options.budget);
        }
        if (times == nullptr || count == CaseProof::most_streams) {
            return OutOfReach{};
        }
    }
}

Decision decide_by_sat(const Instance& usual, const SolveOptions& options) {
    constexpr Ticks most_clauses = 1'000'000;
    Outcome outcome = ask_sat(usual, options, most_clauses);
    if (leaves_cycles_open(outcome, usual.problem())) {
        outcome = find_method("sat").solve(usual, options).outcome;
    }
    return decision_from(std::move(outcome), usual.problem());
}

Decision decide_by_z3(const Instance& usual, const SolveOptions& options) {
    constexpr Ticks most_injections = 200;
    const std::vector<StreamId> streams = all_streams(usual);
    if (count_injections(usual, streams) > most_injections) {
        return OutOfReach{};
    }
    const std::optional<RouteChoices> choices = routes_for_z3(usual, options.budget);
    if (!choices) {
        return OutOfReach{};
    }
    // The method would go on to explain its refutation, which takes longer than finding it.
    Outcome outcome = solve_z3(usual, *choices, options);
    if (auto* refuted = std::get_if<Infeasible>(&outcome)) {
        const bool has_all_routes = !choices->empty() || std::ranges::none_of(streams, [&](StreamId s) {
            return usual.problem().has_open_route(s);
        });
        refuted->scope =
            solver_scope(usual, streams, has_all_routes ? Scope::Routes::any : Scope::Routes::shortest);
    }
    if (leaves_cycles_open(outcome, usual.problem())) {
        outcome = find_method("z3").solve(usual, options).outcome;
    }
    return decision_from(std::move(outcome), usual.problem());
}

Prover deciding_by(const Method& method) {
    return [&method](const Instance& usual, const SolveOptions& options) {
        return decision_from(method.solve(usual, options).outcome, usual.problem());
    };
}

Prover first_of(std::vector<Prover> provers) {
    return [provers = std::move(provers)](const Instance& usual, const SolveOptions& options) -> Decision {
        bool lacked_time = false;
        for (const Prover& prover : provers) {
            try {
                Decision decision =
                    prover(usual, options.within(options.budget.share(&prover == &provers.back() ? 1 : 0.5)));
                if (!std::holds_alternative<OutOfReach>(decision)) {
                    return decision;
                }
            } catch (const OutOfBudget&) {
                lacked_time = true;
            }
        }
        if (lacked_time) {
            throw OutOfBudget{};
        }
        return OutOfReach{};
    };
}

}  // namespace nowait
