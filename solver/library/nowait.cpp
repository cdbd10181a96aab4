#include <fmt/core.h>

#include <algorithm>

#include "core/formats/explanation.hpp"
#include "core/formats/instance_file.hpp"
#include "core/formats/route_text.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/verify/verify.hpp"
#include "solver/methods.hpp"
#include "solver/schedule_file.hpp"
// This brings in the public header, and so comes last.
#include "solver/library/network_input.hpp"

namespace nowait {
inline namespace v1 {
namespace {

/// What a Problem holds.
struct Data {
    Instance usual;
    std::vector<std::string> warnings;
};

const Data& data_in(const std::shared_ptr<const void>& data) {
    return *static_cast<const Data*>(data.get());
}

/// The internal exception type is not part of the interface.
template <typename Work>
auto with_public_errors(const Work& work) {
    try {
        return work();
    } catch (const InputError& error) {
        throw Error(error.what());
    }
}

Rules rules_of(const Constraints& given) {
    if (given.tick < 1 || given.guard < 0 || given.overhead < 0 ||
        std::max(given.tick, given.guard) > limits::delay || given.overhead > limits::frame_bytes) {
        throw Error("the tick, guard or overhead is out of range");
    }
    return {given.strict, given.within_period, given.tick, given.guard, given.overhead};
}

/// `streams` are the caller's, whose names an error needs.
template <typename Stated, typename Stream>
std::shared_ptr<Data> compiled(Stated stated, const std::vector<Stream>& streams,
                               const Constraints& constraints) {
    try {
        return std::make_shared<Data>(Data{Instance({std::move(stated), rules_of(constraints)})});
    } catch (const StreamError& error) {
        throw Error(fmt::format("stream {}: {}", quote(streams[error.stream()].name), error.what()));
    }
}

RoutedSolution solved(const Instance& usual, const Settings& settings) {
    const ModelProblem& problem = usual.problem();
    const Budget budget(settings.time_limit_seconds.value_or(Budget::no_limit));
    const Answer answer =
        find_method(settings.method).solve(usual, {budget, settings.threads, settings.seed});
    require_support(answer);
    require_sound(problem, answer);
    RoutedSolution solution{.method = std::string(answer.method)};
    if (const auto* found = std::get_if<Feasible>(&answer.outcome)) {
        solution.verdict = Verdict::feasible;
        solution.times = found->schedule.to_lists();
    } else if (const auto* refuted = std::get_if<Infeasible>(&answer.outcome)) {
        const Scope& scope = refuted->scope;
        solution.verdict = Verdict::infeasible;
        solution.explanation = explain(usual, *refuted);
        solution.scope = {scope.routes == Scope::Routes::any, scope.cycle, scope.kept};
    } else {
        solution.explanation = std::get<Undecided>(answer.outcome).reason;
    }
    for (StreamId s = 0; s < solution.times.size() && problem.is_timed(); ++s) {
        const Routes& chosen = std::get<Feasible>(answer.outcome).schedule.routes();
        solution.routes.push_back(
            route_text(problem.timed().network, (chosen.empty() ? usual.routes() : chosen)[s]));
    }
    return solution;
}

}  // namespace

Problem::Problem(std::shared_ptr<const void> data) : data_(std::move(data)) {}

Problem Problem::from_streams(const std::vector<ChainStream>& streams, const Constraints& constraints) {
    SlotProblem problem;
    for (const ChainStream& stream : streams) {
        if (!problem.names.insert(stream.name).second) {
            throw Error(fmt::format("duplicate name {}", quote(stream.name)));
        }
        problem.streams.push_back({stream.src, stream.dst, stream.period, stream.jitter.value_or(unbounded)});
    }
    return with_public_errors([&] { return Problem(compiled(std::move(problem), streams, constraints)); });
}

Problem Problem::from_network(const std::vector<NetworkLink>& links,
                              const std::vector<NetworkStream>& streams, const Constraints& constraints) {
    return with_public_errors(
        [&] { return Problem(compiled(timed_problem_of(links, streams), streams, constraints)); });
}

Problem Problem::read(const std::string& path, const std::string& topology, const Constraints& constraints) {
    return with_public_errors([&] {
        std::vector<std::string> warnings;
        Instance usual = load_instance({path, topology}, rules_of(constraints),
                                       [&](const std::string& warning) { warnings.push_back(warning); });
        return Problem(std::make_shared<Data>(Data{std::move(usual), std::move(warnings)}));
    });
}

Problem Problem::with_ethernet() const {
    return with_public_errors([&] {
        const auto& [usual, warnings] = data_in(data_);
        Rules rules = usual.rules();
        rules.ethernet = true;
        return Problem(std::make_shared<Data>(Data{Instance(usual.problem().under(rules)), warnings}));
    });
}

Problem Problem::with_cycles(std::int64_t cycles) const {
    if (cycles < 1 || cycles > limits::cycles) {
        throw Error(fmt::format("the number of cycles must be from 1 to {}", limits::cycles));
    }
    return with_public_errors([&] {
        const auto& [usual, warnings] = data_in(data_);
        Rules rules = usual.rules();
        rules.cycles = cycles;
        return Problem(std::make_shared<Data>(Data{Instance(usual.problem().under(rules)), warnings}));
    });
}

Problem Problem::keeping(const Times& times, const std::vector<std::string>& routes) const {
    return with_public_errors([&] {
        const auto& [usual, warnings] = data_in(data_);
        const ModelProblem problem = usual.problem().without_kept();
        Instance kept(keeping_schedule(problem, schedule_of(problem, times, routes), "the schedule"));
        return Problem(std::make_shared<Data>(Data{std::move(kept), warnings}));
    });
}

std::size_t Problem::size() const {
    return data_in(data_).usual.size();
}

std::string Problem::name(std::size_t stream) const {
    if (stream >= size()) {
        throw Error(fmt::format("there is no stream number {}", stream));
    }
    return std::string(data_in(data_).usual.name(static_cast<StreamId>(stream)));
}

std::int64_t Problem::hyperperiod() const {
    return data_in(data_).usual.hyperperiod();
}

std::vector<std::string> Problem::warnings() const {
    return data_in(data_).warnings;
}

Solution Problem::solve(const Settings& settings) const {
    return with_public_errors([&] {
        const Instance& usual = data_in(data_).usual;
        Rules rules = usual.rules();
        rules.routing = Routing::shortest;
        RoutedSolution solution =
            usual.problem().may_reroute()
                ? solved(Instance(usual.problem().under(rules), usual.routes()), settings)
                : solved(usual, settings);
        return Solution{solution.verdict, std::move(solution.method), std::move(solution.explanation),
                        std::move(solution.times)};
    });
}

RoutedSolution Problem::solve_routed(const Settings& settings) const {
    return with_public_errors([&] { return solved(data_in(data_).usual, settings); });
}

std::vector<std::string> Problem::verify(const Times& times) const {
    return verify_routed(times, {});
}

std::vector<std::string> Problem::verify_routed(const Times& times,
                                                const std::vector<std::string>& routes) const {
    return with_public_errors([&] {
        const Instance& usual = data_in(data_).usual;
        Schedule schedule = schedule_of(usual.problem(), times, routes);
        if (routes.empty() && usual.problem().has_kept()) {
            schedule.set_routes(usual.routes());
        }
        std::vector<std::string> messages;
        for (Fault& fault : find_faults(usual.problem(), schedule)) {
            messages.push_back(std::move(fault.message));
        }
        return messages;
    });
}

}  // namespace v1
}  // namespace nowait
