#include "smt/sat/sat_solver.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "smt/sat/cadical_run.hpp"
#include "smt/sat/order_encoding.hpp"

namespace nowait {
namespace {

/// Appends the clauses with their variables raised by `shift`, and with the literal `-guard` at their ends.
void append_guarded(std::vector<Literal>& to, std::span<const Literal> clauses, Literal shift,
                    Literal guard) {
    for (const Literal literal : clauses) {
        if (literal == 0) {
            to.insert(to.end(), {-guard, 0});
        } else {
            to.push_back(literal == Proof::deletion ? literal : literal + (literal > 0 ? shift : -shift));
        }
    }
}

std::vector<StreamId> streams_in(const Formula& formula) {
    std::vector<StreamId> streams;
    for (const Meaning& meaning : formula.meanings) {
        if (meaning.quantity != Meaning::Quantity::cycle &&
            (streams.empty() || streams.back() != meaning.stream)) {
            streams.push_back(meaning.stream);
        }
    }
    std::ranges::sort(streams);
    streams.erase(std::unique(streams.begin(), streams.end()), streams.end());
    return streams;
}

SatRefutation refutation_by(Proof proof) {
    std::vector<StreamId> streams = streams_in(proof.formula);
    return {std::move(streams), std::make_shared<const Proof>(std::move(proof))};
}

Undecided too_many_clauses(Ticks most) {
    return {Undecided::Cause::memory, fmt::format("the formula would exceed the limit of {} clauses", most)};
}

}  // namespace

Outcome solve_sat(const Instance& instance, const Part& part, const SolveOptions& options,
                  Ticks most_clauses) {
    using JitterBounds = OrderEncoding::JitterBounds;
    constexpr Ticks least_clauses_per_injection = 8;
    if (count_injections(instance, part.streams, part.horizon) > most_clauses / least_clauses_per_injection) {
        return too_many_clauses(most_clauses);
    }
    const std::vector<Injection> injections = injections_of(instance, {}, part.streams, part.horizon);
    const auto solve_with = [&](JitterBounds bounds) -> Outcome {
        OrderEncoding encoding(instance, injections, options.budget, bounds);
        if (encoding.count_clauses(most_clauses) > most_clauses) {
            return too_many_clauses(most_clauses);
        }
        Formula formula = encoding.build();
        SatResult result = run_cadical(formula, options);
        if (const auto* model = std::get_if<Satisfied>(&result)) {
            return Feasible{
                schedule_at(instance, part.streams, injections, encoding.times_in(model->is_true))};
        }
        if (auto* refuted = std::get_if<Unsatisfiable>(&result)) {
            return Infeasible{refutation_by({std::move(formula), std::move(refuted->steps)})};
        }
        return std::get<Undecided>(std::move(result));
    };
    if (coarse_grid_of(instance, injections) != grid_of(instance, injections)) {
        if (Outcome tight = solve_with(JitterBounds::rounded_down);
            !std::holds_alternative<Infeasible>(tight)) {
            return tight;
        }
        if (Outcome loose = solve_with(JitterBounds::rounded_up); !std::holds_alternative<Feasible>(loose)) {
            return loose;
        }
    }
    return solve_with(JitterBounds::exact);
}

// With a guard assumed true, each step follows as it did without one. A proof's last step is then the
// guard's negation, and those of all cycles contradict the first clause.
SatRefutation for_all_cycles(std::span<const SatRefutation> each, Ticks base_cycle) {
    Proof joined;
    auto& [meanings, clauses] = joined.formula;
    for (Literal guard = 1; guard <= std::ssize(each); ++guard) {
        meanings.push_back(
            {.quantity = Meaning::Quantity::cycle, .values = {guard * base_cycle, guard * base_cycle + 1}});
        clauses.push_back(guard);
    }
    clauses.push_back(0);
    for (Literal guard = 1; guard <= std::ssize(each); ++guard) {
        const Proof& own = *each[guard - 1].proof;
        const auto shift = static_cast<Literal>(meanings.size());
        meanings.insert(meanings.end(), own.formula.meanings.begin(), own.formula.meanings.end());
        append_guarded(clauses, own.formula.clauses, shift, guard);
        append_guarded(joined.steps, own.steps, shift, guard);
    }
    joined.steps.push_back(0);
    return refutation_by(std::move(joined));
}

}  // namespace nowait
