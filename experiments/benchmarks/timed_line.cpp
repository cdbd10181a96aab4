#include "experiments/benchmarks/timed_line.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/random.hpp"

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
        Path path{switches + src, {switches + dst}, {*network.find_link(switches + src, src)}};
        for (NodeId at = src; at != dst; at = network.links()[path.given_route.back()].to) {
            path.given_route.push_back(*network.find_link(at, at < dst ? at + 1 : at - 1));
        }
        path.given_route.push_back(*network.find_link(dst, switches + dst));
        const Ticks demand = hyperperiod / period * 1000;
        if (std::ranges::all_of(path.given_route,
                                [&](LinkId link) { return busy[link] + demand <= hyperperiod; })) {
            std::ranges::for_each(path.given_route, [&](LinkId link) { busy[link] += demand; });
            problem.names.insert(std::to_string(problem.streams.size()));
            problem.streams.push_back(
                {static_cast<std::uint32_t>(problem.paths.size()), 125, period, period, 0});
            problem.paths.push_back(std::move(path));
        }
    }
    return problem;
}

}  // namespace nowait
