// The public functions that state, describe and verify a problem.
#include <fmt/core.h>

#include "solver/library/problem_data.hpp"

namespace nowait {
inline namespace v1 {
namespace {

StreamId stream_number(const Instance& usual, std::size_t stream) {
    if (stream >= usual.size()) {
        throw Error(fmt::format("there is no stream number {}", stream));
    }
    return static_cast<StreamId>(stream);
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

Problem Problem::with_rules(const NamedOptions& rules) const {
    const ProblemData& data = data_in(data_);
    const ModelProblem& before = data.usual.problem();
    return with_public_errors([&] {
        const Rules after = changed(before.rules(), rules);
        if (after == before.rules()) {
            return *this;
        }
        std::shared_ptr<ProblemData> result;
        try {
            // Streams that were kept under the old rules may collide under the new ones.
            const ModelProblem open = before.without_kept().under(after);
            result = data.with(
                before.has_kept() ? keeping_schedule(open, before.kept().copy(), "the kept schedule") : open);
        } catch (const StreamError& error) {
            throw Error(fmt::format("stream {}: {}", quote(before.name(error.stream())), error.what()));
        }
        if (const auto advice = oversized_frames(result->usual.problem());
            advice && !before.rules().ethernet) {
            result->warnings.push_back(*advice);
        }
        return Problem(result);
    });
}

Problem Problem::with_ethernet() const {
    return with_rules({{"ethernet", "true"}});
}

Problem Problem::with_cycles(std::int64_t cycles) const {
    return with_rules({{"cycles", std::to_string(cycles)}});
}

Problem Problem::with_shortest_routes() const {
    return with_rules({{"routing", "shortest"}});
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

NamedOptions Problem::rules() const {
    NamedOptions rules;
    for (const Rule& rule : rule_table()) {
        rules.emplace(rule.member(), rule.text(data_in(data_).usual.rules()));
    }
    return rules;
}

std::vector<std::string> Problem::warnings() const {
    return data_in(data_).warnings;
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

std::vector<std::string> Problem::verify_partial(const Times& times,
                                                 const std::vector<std::string>& routes) const {
    return with_public_errors([&] {
        const ProblemData& data = data_in(data_);
        return messages_of(
            find_faults(data.usual.problem(), data.schedule(times, routes), {.allow_missing = true}));
    });
}

}  // namespace v1
}  // namespace nowait
