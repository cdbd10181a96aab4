#include "experiments/runner/judging.hpp"

#include <algorithm>

#include "algorithms/bounds/loads.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/model/flowspan.hpp"
#include "core/model/routing.hpp"
#include "experiments/runner/instance_hash.hpp"
#include "solver/methods.hpp"

namespace nowait {
namespace {

/// A planted schedule is valid under these rules, and may have any routes.
bool refutes_a_planted_schedule(const Record& record, const Scope& scope) {
    const Rules& rules = record.rules;
    return record.fullness && scope.routes == Scope::Routes::any &&
           rules == Rules{.strict = rules.strict, .cycles = rules.cycles, .routing = rules.routing};
}

}  // namespace

void note_schedule(const Instance& usual, const Schedule& schedule, Record& record) {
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

Record solve_and_judge(const Instance& instance, Record record) {
    const Method& method = find_method(record.method);
    std::vector<double> times;
    const Stopwatch total;
    do {
        const Stopwatch watch;
        const Answer answer =
            method.solve(instance, {Budget(record.time_limit), static_cast<unsigned>(record.threads),
                                    static_cast<std::uint64_t>(record.solver_seed)});
        times.push_back(watch.seconds());
        if (times.size() == 1) {
            record.answered_by = answer.method;
            note_outcome(instance, answer.outcome, record);
        }
    } while (times.size() < 5 && record.is_decided() &&
             total.seconds() < std::min(0.1, record.time_limit / 4));
    std::ranges::sort(times);
    record.seconds = times.front();
    record.repeats = static_cast<std::int64_t>(times.size());
    record.noise = times[(times.size() - 1) / 2] / std::max(times.front(), 1e-9) - 1;
    return record;
}

}  // namespace nowait
