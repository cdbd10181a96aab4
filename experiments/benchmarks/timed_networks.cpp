#include "experiments/benchmarks/timed_networks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "core/model/random.hpp"
#include "generators/topologies.hpp"

namespace nowait {

TimedProblem timed_line(Ticks shortest_period) {
    constexpr NodeId switches = 32;
    TimedProblem problem;
    Network& network = problem.network;
    for (NodeId node = 0; node < 2 * switches; ++node) {
        network.add_node(std::to_string(node));
    }
    for (NodeId node = 1; node < 2 * switches; ++node) {
        const NodeId other = node < switches ? node - 1 : node - switches;
        network.add_link({node, other, gigabit, 1000, 4000});
        network.add_link({other, node, gigabit, 1000, 4000});
    }
    network.infer_switches();

    Random random(1);
    const Ticks hyperperiod = 16 * shortest_period;
    std::vector<Ticks> busy(network.links().size());
    while (problem.streams.size() < 45'000) {
        const NodeId src = random.below(switches);
        const NodeId dst = (src + 1 + random.below(switches - 1)) % switches;
        const Ticks period = shortest_period << random.below(5);
        std::vector<LinkId> route{*network.find_link(switches + src, src)};
        for (NodeId at = src; at != dst; at = network.links()[route.back()].to) {
            route.push_back(*network.find_link(at, at < dst ? at + 1 : at - 1));
        }
        route.push_back(*network.find_link(dst, switches + dst));
        const Ticks demand = hyperperiod / period * 1000;
        if (std::ranges::all_of(route, [&](LinkId link) { return busy[link] + demand <= hyperperiod; })) {
            std::ranges::for_each(route, [&](LinkId link) { busy[link] += demand; });
            problem.names.insert(std::to_string(problem.streams.size()));
            problem.streams.push_back(
                {static_cast<std::uint32_t>(problem.paths.size()), 125, period, period, 0});
            problem.paths.push_back({switches + src, {switches + dst}});
        }
    }
    return problem;
}

TimedProblem timed_grid(StreamId streams, Ticks shortest_period) {
    constexpr NodeId switches = 100;
    constexpr NodeId stations = 2 * switches;
    TimedProblem problem{planted_network("grid", switches)};
    Random random(1);
    for (StreamId s = 0; s < streams; ++s) {
        const NodeId talker = random.below(stations);
        const NodeId listener = (talker + 1 + random.below(stations - 1)) % stations;
        problem.names.insert(std::to_string(s));
        problem.paths.push_back({switches + talker, {switches + listener}});
        problem.streams.push_back({s, random.between(100, 1500), shortest_period << random.below(3)});
    }
    return problem;
}

TimedProblem random_mesh() {
    constexpr NodeId switches = 500;
    constexpr Ticks shortest_period = 600'000;
    TimedProblem problem;
    Network& network = problem.network;
    const auto add_cable = [&](NodeId a, NodeId b) {
        if (a != b && !network.find_link(a, b)) {
            network.add_link({a, b, gigabit, 1000, 4000});
            network.add_link({b, a, gigabit, 1000, 4000});
        }
    };
    Random random(1);
    for (NodeId node = 0; node < 2 * switches; ++node) {
        network.add_node(std::to_string(node));
        add_cable(node, node < switches ? random.below(node) : node - switches);
    }
    for (NodeId cable = 0; cable < switches; ++cable) {
        const NodeId from = random.below(switches);
        add_cable(from, random.below(switches));
    }
    network.infer_switches();
    for (StreamId s = 0; s < 20'000; ++s) {
        const NodeId talker = random.below(switches);
        const NodeId listener = (talker + 1 + random.below(switches - 1)) % switches;
        problem.names.insert(std::to_string(s));
        problem.paths.push_back({switches + talker, {switches + listener}});
        problem.streams.push_back({s, random.between(64, 1518), shortest_period << random.below(5)});
    }
    return problem;
}

TimedProblem full_star() {
    constexpr NodeId stations = 48;
    constexpr Ticks shortest_period = 270'000;
    TimedProblem problem;
    Network& network = problem.network;
    std::vector<NodeId> order;
    while (order.size() < stations) {
        order.push_back(network.add_node(std::to_string(order.size())));
    }
    const NodeId hub = network.add_node("hub");
    for (const NodeId station : order) {
        network.add_link({station, hub, gigabit, 1000, 4000});
        network.add_link({hub, station, gigabit, 1000, 4000});
    }
    network.infer_switches();

    // Each round sends once from every station and once to it, with one period.
    Random random(1);
    for (Ticks slots_left = 64 * shortest_period / 1000; slots_left > 0;) {
        const Ticks frames = std::min<Ticks>(Ticks{1} << random.below(7),
                                             std::bit_floor(static_cast<std::uint64_t>(slots_left)));
        const Ticks period = 64 * shortest_period / frames;
        slots_left -= frames;
        random.shuffle(order);
        for (NodeId k = 0; k < stations; ++k) {
            problem.names.insert(std::to_string(problem.streams.size()));
            problem.streams.push_back(
                {static_cast<std::uint32_t>(problem.paths.size()), 125, period, period, period});
            problem.paths.push_back({order[k], {order[(k + 1) % stations]}});
        }
    }
    return problem;
}

TimedProblem coprime_star(Ticks last_period) {
    TimedProblem problem{planted_network("star", 2)};
    problem.paths = {{2, {5}}, {3, {5}}};
    for (const Ticks period : {Ticks{100'000}, Ticks{110'000}, Ticks{130'000}, last_period}) {
        problem.streams.push_back(
            {static_cast<std::uint32_t>(problem.streams.size() % 2), 1500, period, unbounded, 50'000});
    }
    problem.streams.push_back({0, 100, 10'000'000});
    for (StreamId s = 0; s < problem.streams.size(); ++s) {
        problem.names.insert(std::to_string(s));
    }
    return problem;
}

}  // namespace nowait
