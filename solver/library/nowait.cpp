// The public functions that state, describe, solve and verify a problem.
#include <fmt/core.h>

#include "core/formats/advice.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/formats/explanation.hpp"
#include "core/formats/route_text.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/verify/verify.hpp"
#include "solver/methods.hpp"
#include "solver/schedule_file.hpp"
// This brings in the public header, and so comes last.
#include "solver/library/problem_data.hpp"

namespace nowait {
inline namespace v1 {
namespace {

class Cancellation : public Observer {
public:
    explicit Cancellation(const std::atomic<bool>* flag) : flag_(flag) {}

    bool keep_going() override { return flag_ == nullptr || !*flag_; }

private:
    const std::atomic<bool>* flag_;
};

StreamId stream_number(const Instance& usual, std::size_t stream) {
    if (stream >= usual.size()) {
        throw Error(fmt::format("there is no stream number {}", stream));
    }
    return static_cast<StreamId>(stream);
}

/// The same data with one rule changed.
template <typename Value>
std::shared_ptr<ProblemData> with_rule(const ProblemData& data, Value Rules::*rule, Value value) {
    Rules rules = data.usual.rules();
    rules.*rule = value;
    return with_public_errors([&] { return data.with(data.usual.problem().under(rules)); });
}

/// `streams` are the caller's, whose names an error needs.
template <typename Stated, typename Stream>
std::shared_ptr<ProblemData> compiled(Stated stated, const std::vector<Stream>& streams,
                                      const Constraints& constraints) {
    try {
        return std::make_shared<ProblemData>(
            ProblemData{Instance({std::move(stated), rules_of(constraints)})});
    } catch (const StreamError& error) {
        throw Error(fmt::format("stream {}: {}", quote(streams[error.stream()].name), error.what()));
    }
}

CertifiedSolution solved(const Instance& usual, const Settings& settings,
                         const std::atomic<bool>* cancelled) {
    const ModelProblem& problem = usual.problem();
    Cancellation cancellation(cancelled);
    const Budget budget(settings.time_limit_seconds.value_or(Budget::no_limit), &cancellation);
    const Answer answer =
        find_method(settings.method).solve(usual, {budget, settings.threads, settings.seed});
    require_support(answer);
    require_sound(problem, answer);
    CertifiedSolution certified{{.method = std::string(answer.method)}};
    RoutedSolution& solution = certified.solution;
    if (const auto* found = std::get_if<Feasible>(&answer.outcome)) {
        solution.verdict = Verdict::feasible;
        solution.times = found->schedule.to_lists();
        const Routes& chosen = found->schedule.routes();
        if (const auto advice = chosen.empty() ? std::nullopt : forwarding_station(problem, chosen)) {
            certified.warnings.push_back(*advice);
        }
    } else if (const auto* refuted = std::get_if<Infeasible>(&answer.outcome)) {
        const Scope& scope = refuted->scope;
        solution.verdict = Verdict::infeasible;
        solution.explanation = explain(usual, *refuted);
        solution.scope = {scope.routes == Scope::Routes::any, scope.cycle, scope.kept};
        certified.certificate = certificate_json(usual, *refuted).dump();
    } else {
        solution.explanation = cancellation.keep_going() ? std::get<Undecided>(answer.outcome).reason
                                                         : "the solve was cancelled";
    }
    for (StreamId s = 0; s < solution.times.size() && problem.is_timed(); ++s) {
        const Routes& chosen = std::get<Feasible>(answer.outcome).schedule.routes();
        solution.routes.push_back(
            route_text(problem.timed().network, (chosen.empty() ? usual.routes() : chosen)[s]));
    }
    return certified;
}

}  // namespace

std::vector<std::string> available_methods() {
    const std::vector<std::string_view> names = method_names();
    return {names.begin(), names.end()};
}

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

Problem Problem::with_ethernet() const {
    const std::shared_ptr<ProblemData> data = with_rule(data_in(data_), &Rules::ethernet, true);
    const std::optional<std::string> advice = oversized_frames(data->usual.problem());
    if (advice && !data_in(data_).usual.rules().ethernet) {
        data->warnings.push_back(*advice);
    }
    return Problem(data);
}

Problem Problem::with_cycles(std::int64_t cycles) const {
    if (cycles < 1 || cycles > limits::cycles) {
        throw Error(fmt::format("the number of cycles must be from 1 to {}", limits::cycles));
    }
    return Problem(with_rule(data_in(data_), &Rules::cycles, cycles));
}

Problem Problem::with_shortest_routes() const {
    return Problem(with_rule(data_in(data_), &Rules::routing, Routing::shortest));
}

Problem Problem::keeping(const Times& times, const std::vector<std::string>& routes) const {
    return with_public_errors([&] {
        const ProblemData& data = data_in(data_);
        const ModelProblem problem = data.usual.problem().without_kept();
        return Problem(
            data.with(keeping_schedule(problem, schedule_of(problem, times, routes), "the schedule")));
    });
}

bool Problem::is_timed() const {
    return data_in(data_).usual.problem().is_timed();
}

std::size_t Problem::size() const {
    return data_in(data_).usual.size();
}

std::string Problem::name(std::size_t stream) const {
    const Instance& usual = data_in(data_).usual;
    return std::string(usual.name(stream_number(usual, stream)));
}

StreamProfile Problem::profile(std::size_t stream) const {
    const Instance& usual = data_in(data_).usual;
    const StreamId s = stream_number(usual, stream);
    const Ticks tick = usual.rules().tick;
    StreamProfile profile{.period = usual.period(s),
                          .jitter = usual.jitter(s),
                          .first_offset = ceil_div(usual.offsets(s).begin, tick) * tick,
                          .end_offset = usual.offsets(s).end,
                          .offset_step = tick};
    if (is_timed()) {
        const TimedProblem& timed = usual.problem().timed();
        profile.talker = timed.network.nodes()[timed.path_of(s).talker];
        for (const NodeId listener : timed.path_of(s).listeners) {
            profile.listeners.emplace_back(timed.network.nodes()[listener]);
        }
    } else {
        const SlotStream& stated = usual.problem().slots().streams[s];
        profile.talker = std::to_string(stated.src);
        profile.listeners = {std::to_string(stated.dst)};
    }
    for (const Hop hop : usual.footprint(s)) {
        profile.footprint.push_back({usual.link_name(hop.link), hop.start, hop.length});
    }
    return profile;
}

std::int64_t Problem::hyperperiod() const {
    return data_in(data_).usual.hyperperiod();
}

std::vector<std::string> Problem::warnings() const {
    return data_in(data_).warnings;
}

Solution Problem::solve(const Settings& settings) const {
    const bool may_reroute = data_in(data_).usual.problem().may_reroute();
    RoutedSolution solution = (may_reroute ? with_shortest_routes() : *this).solve_routed(settings);
    return {solution.verdict, std::move(solution.method), std::move(solution.explanation),
            std::move(solution.times)};
}

RoutedSolution Problem::solve_routed(const Settings& settings) const {
    return solve_certified(settings).solution;
}

CertifiedSolution Problem::solve_certified(const Settings& settings,
                                           const std::atomic<bool>* cancelled) const {
    return with_public_errors([&] { return solved(data_in(data_).usual, settings, cancelled); });
}

std::vector<std::string> Problem::verify(const Times& times) const {
    return verify_routed(times, {});
}

std::vector<std::string> Problem::verify_routed(const Times& times,
                                                const std::vector<std::string>& routes) const {
    return with_public_errors([&] {
        const ProblemData& data = data_in(data_);
        return messages_of(find_faults(data.usual.problem(), data.schedule(times, routes)));
    });
}

}  // namespace v1
}  // namespace nowait
