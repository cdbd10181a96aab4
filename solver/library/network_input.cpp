#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "solver/library/network_input.hpp"

namespace nowait {
namespace {

std::int64_t in_range(std::string_view what, std::int64_t value, std::int64_t low, std::int64_t high) {
    if (value < low || value > high) {
        throw InputError(fmt::format("{} must be from {} to {}, and is {}", what, low, high, value));
    }
    return value;
}

std::optional<std::int64_t> up_to(std::string_view what, std::optional<std::int64_t> value,
                                  std::int64_t high) {
    return value ? std::optional(in_range(what, *value, 0, high)) : std::nullopt;
}

/// A name must come back unchanged from a route's text, in which it is trimmed.
NodeId node_called(const std::string& name, Network& network) {
    if (name.empty() || name != trim(name) || name.size() > limits::name_bytes) {
        throw InputError(fmt::format("a name must have from 1 to {} bytes and no space at either end",
                                     limits::name_bytes));
    }
    return network.add_node(name);
}

NodeId known_node(const std::string& name, const Network& network) {
    const std::optional<NodeId> node = network.nodes().find(name);
    if (!node) {
        throw InputError(fmt::format("unknown node {}", quote(name)));
    }
    return *node;
}

void add_link(const NetworkLink& given, Network& network, std::map<NodeId, bool>& stated_forwarding) {
    const Link link{
        .from = node_called(given.from, network),
        .to = node_called(given.to, network),
        .bits_per_second = in_range("the rate", given.bits_per_second, 1, limits::bits_per_second),
        .propagation = in_range("the propagation", given.propagation, 0, limits::delay),
        .processing = in_range("the processing", given.processing, 0, limits::delay),
        .header_bytes = up_to("the header", given.header_bytes, limits::frame_bytes)};
    if (link.from == link.to) {
        throw InputError("it leads from a node to itself");
    }
    if (given.forwards &&
        stated_forwarding.try_emplace(link.to, *given.forwards).first->second != *given.forwards) {
        throw InputError("an earlier link says the opposite of whether its far end forwards");
    }
    network.add_link(link);
}

void add_stream(const NetworkStream& given, TimedProblem& problem, PathTable& paths) {
    if (!problem.names.insert(given.name).second) {
        throw InputError("duplicate name");
    }
    Path path{known_node(given.talker, problem.network)};
    for (const std::string& listener : given.listeners) {
        path.listeners.push_back(known_node(listener, problem.network));
    }
    if (!given.route.empty()) {
        path.given_route = ordered_route(problem.network, path, parse_route(problem.network, given.route));
    }
    const Ticks period = in_range("the period", given.period, 1, limits::hyperperiod);
    problem.streams.push_back(
        {.path = paths.add(path),
         .bytes = in_range("the size", given.bytes, 1, limits::frame_bytes),
         .period = period,
         .deadline = up_to("the deadline", given.deadline, unbounded).value_or(unbounded),
         .jitter = in_range("the jitter", given.jitter, 0, unbounded),
         .bounds = time_bounds(period, up_to("earliest", given.earliest, limits::hyperperiod),
                               up_to("latest", given.latest, limits::hyperperiod),
                               up_to("due", given.due, limits::hyperperiod)),
         .burst = static_cast<std::int32_t>(in_range("the burst", given.burst, 1, limits::burst))});
}

/// Runs `work`, and puts what it was working on in front of any error.
template <typename Work>
void about(std::string_view noun, std::string_view name, const Work& work) {
    try {
        work();
    } catch (const InputError& error) {
        throw InputError(fmt::format("{} {}: {}", noun, quote(name), error.what()));
    }
}

}  // namespace

TimedProblem timed_problem_of(const std::vector<NetworkLink>& links,
                              const std::vector<NetworkStream>& streams) {
    TimedProblem problem;
    std::map<NodeId, bool> stated_forwarding;
    for (const NetworkLink& link : links) {
        about("link", link.from + '>' + link.to, [&] { add_link(link, problem.network, stated_forwarding); });
    }
    problem.network.infer_switches();
    for (const auto& [node, is_switch] : stated_forwarding) {
        problem.network.set_switch(node, is_switch);
    }
    PathTable paths(problem);
    for (const NetworkStream& stream : streams) {
        about("stream", stream.name, [&] { add_stream(stream, problem, paths); });
    }
    return problem;
}

Schedule schedule_of(const ModelProblem& problem, const Times& times,
                     const std::vector<std::string>& routes) {
    const auto is_out_of_range = [](const std::vector<Ticks>& own) {
        return std::ranges::any_of(own,
                                   [](Ticks time) { return time > limits::time || time < -limits::time; });
    };
    if (times.size() != problem.size() || std::ranges::any_of(times, is_out_of_range)) {
        throw InputError("a schedule has one list of times per stream, all within the limit of 2^61");
    }
    if (!routes.empty() && (routes.size() != times.size() || !problem.is_timed())) {
        throw InputError("a schedule has no routes or, in the timed model, one per stream");
    }
    Routes stated;
    for (StreamId s = 0; s < routes.size(); ++s) {
        const TimedProblem& timed = problem.timed();
        about("stream", problem.name(s), [&] {
            if (!routes[s].empty()) {
                stated.set(
                    s, ordered_route(timed.network, timed.path_of(s), parse_route(timed.network, routes[s])));
            }
        });
    }
    Schedule schedule(times);
    schedule.set_routes(std::move(stated));
    return schedule;
}

}  // namespace nowait
