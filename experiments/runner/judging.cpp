#include "experiments/runner/judging.hpp"

#include <algorithm>
#include <numeric>

#include "algorithms/bounds/loads.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/model/flowspan.hpp"
#include "core/model/routing.hpp"
#include "experiments/runner/instance_hash.hpp"
#include "experiments/runner/machine.hpp"
#include "solver/optimise.hpp"

namespace nowait {
namespace {

/// A planted schedule is valid under these rules, and may have any routes.
bool refutes_a_planted_schedule(const Record& record, const Scope& scope) {
    const Rules& rules = record.rules;
    return record.fullness && scope.routes == Scope::Routes::any &&
           rules == Rules{.strict = rules.strict, .cycles = rules.cycles, .routing = rules.routing};
}

/// Without an objective, or with one that the method cannot pursue, this is its first answer.
Optimised best_of(const Method& method, const Instance& usual, const Record& plan,
                  const SolveOptions& options) {
    if (!plan.objective.empty() && !refusal_of(method, find_objective(plan.objective))) {
        return optimise(usual, find_objective(plan.objective), method, options);
    }
    return {method.solve(usual, options)};
}

/// The schedule that an answer hands over, or null. It leaves streams out only if the objective allows that.
const Schedule* schedule_in(const Optimised& best, const Record& record) {
    const auto* undecided = std::get_if<Undecided>(&best.answer.outcome);
    if (best.schedule() == nullptr && undecided != nullptr && undecided->partial.size() > 0 &&
        counts_partial(record)) {
        return &undecided->partial;
    }
    return best.schedule();
}

void note_best(const Instance& usual, const Optimised& best, Record& record) {
    record.answered_by = best.answer.method;
    record.worker = best.answer.worker;
    for (const Effort& effort : best.answer.efforts) {
        record.efforts.push_back({std::string(effort.worker), effort.seconds, effort.work});
    }
    note_outcome(usual, best.answer.outcome, record);
    if (best.partial) {
        note_value(usual, *best.partial, record);
    }
    if (best.bound) {
        record.bound = best.bound->value;
    }
}

}  // namespace

bool counts_partial(const Record& record) {
    return !record.objective.empty() && find_objective(record.objective).allows_partial();
}

void note_value(const Instance& usual, const Schedule& schedule, Record& record) {
    if (!record.objective.empty()) {
        record.value = find_objective(record.objective).value_of(usual, schedule);
    }
}

void note_schedule(const Instance& usual, const Schedule& schedule, Record& record) {
    note_value(usual, schedule, record);
    record.jitter = summarise_jitter(usual.problem(), schedule).largest;
    record.rerouted = count_rerouted(schedule.routes(), usual.routes(), usual.size()) > 0;
    record.flowspan =
        record.rerouted ? flowspan_of(usual.on(schedule.routes()), schedule) : flowspan_of(usual, schedule);
    if (const Ticks cycle = cycle_of(usual.problem(), schedule); cycle != usual.hyperperiod()) {
        record.cycle = cycle;
    }
}

void note_outcome(const Instance& usual, const Outcome& outcome, Record& record) {
    std::optional<std::string> objection = objection_to(usual.problem(), outcome);
    record.verdict = verdict_of(outcome);
    if (const auto* found = std::get_if<Feasible>(&outcome)) {
        record.valid = !objection;
        if (!objection) {
            note_schedule(usual, found->schedule, record);
        }
    } else if (const auto* refuted = std::get_if<Infeasible>(&outcome)) {
        record.certificate = certificate_kind(refuted->certificate);
        record.scope = refuted->scope;
        if (refutes_a_planted_schedule(record, refuted->scope)) {
            objection = "the instance has a planted schedule";
        }
        if (objection || !std::holds_alternative<SmtRefutation>(refuted->certificate)) {
            record.certificate_valid = !objection;
        }
    } else if (const auto* undecided = std::get_if<Undecided>(&outcome)) {
        record.status = undecided->cause == Undecided::Cause::time     ? "timeout"
                        : undecided->cause == Undecided::Cause::memory ? "memory"
                                                                       : "ok";
        record.valid = objection ? std::optional(false) : std::nullopt;
        record.detail = undecided->reason;
        if (!objection && undecided->partial.size() > 0 && counts_partial(record)) {
            note_value(usual, undecided->partial, record);
        }
    } else {
        record.status = "unsupported";
        record.detail = std::get<Unsupported>(outcome).reason;
    }
    record.detail = objection.value_or(record.detail);
}

Record describe_instance(const Instance& instance) {
    return {.hash = hash_of(instance),
            .routes_hash = routes_hash_of(instance.problem()),
            .streams = instance.size(),
            .switches = instance.problem().switches(),
            .frames = instance.problem().frames(),
            .load = peak_load(instance),
            .rules = instance.rules()};
}

Record solve_and_judge(const Instance& usual, Record record, const Budget& budget,
                       const std::function<void(const Schedule&, const Record&)>& on_schedule) {
    const Method& method = find_method(record.method);
    const double limit = record.time_limit > 0 ? record.time_limit : Budget::no_limit;
    std::vector<double> clock_times;
    std::vector<double> processor_times;
    // The first solve is often the slowest. These seconds are processor time, so that a busy machine gets as
    // many repeats as an idle one, as far as the limit allows.
    const double seconds_for_repeats = std::min(0.2, limit / 4);
    const Stopwatch total;
    do {
        const SolveOptions options{.budget = budget.at_most_seconds(limit),
                                   .threads = static_cast<unsigned>(record.threads),
                                   .seed = static_cast<std::uint64_t>(record.solver_seed)};
        const double children_before = children_processor_seconds();
        const double own_before = own_processor_seconds();
        const Stopwatch watch;
        const Optimised best = best_of(method, usual, record, options);
        const double seconds = watch.seconds();
        const double own = own_processor_seconds() - own_before;
        if (clock_times.empty()) {
            note_best(usual, best, record);
            if (const Schedule* schedule = schedule_in(best, record); schedule != nullptr && on_schedule) {
                on_schedule(*schedule, record);
            }
        } else if (!is_decided(best.answer.outcome)) {
            break;  // It was cancelled, so its time says nothing.
        }
        clock_times.push_back(seconds);
        processor_times.push_back(own + children_processor_seconds() - children_before);
    } while (clock_times.size() < 5 && record.is_decided() &&
             std::reduce(processor_times.begin(), processor_times.end()) < seconds_for_repeats &&
             total.seconds() + 2 * clock_times.back() < limit / 2);
    std::ranges::sort(processor_times);
    record.seconds = std::ranges::min(clock_times);
    record.utilisation = processor_times.front() / std::max(record.seconds, 1e-9);
    record.repeats = static_cast<std::int64_t>(clock_times.size());
    record.noise =
        processor_times[(processor_times.size() - 1) / 2] / std::max(processor_times.front(), 1e-9) - 1;
    return record;
}

}  // namespace nowait
