// The theorem beyond the chain: stars and one-way trees, with the links of their stations.
#include <fmt/core.h>

#include <map>

#include "algorithms/exact/exact.hpp"
#include "core/formats/tests/samples.hpp"
#include "solver/tests/drawn.hpp"

namespace nowait {
namespace {

/// Switch 0 is the root, and every other node hangs on an earlier switch. A frame of 2 B takes 2 ns.
struct DrawnTree {
    TimedProblem problem;
    std::vector<NodeId> stations;

    DrawnTree(Random& random, NodeId switches, NodeId station_count) {
        Network& network = problem.network;
        for (NodeId node = 0; node < switches + station_count; ++node) {
            network.set_switch(network.add_node(fmt::format("n{}", node)), node < switches);
            if (node > 0) {
                const NodeId parent = node == switches ? 0 : random.below(std::min(node, switches));
                network.add_link({node, parent, 8 * gigabit, random.between(0, 1), random.between(0, 2)});
                network.add_link({parent, node, 8 * gigabit, random.between(0, 1), random.between(0, 2)});
            }
            if (node >= switches) {
                stations.push_back(node);
            }
        }
    }

    void add(NodeId talker, NodeId listener, Ticks period) {
        problem.names.insert(fmt::format("s{}", problem.streams.size()));
        problem.streams.push_back(
            {static_cast<std::uint32_t>(problem.paths.size()), 2, period, unbounded, unbounded});
        problem.paths.push_back({talker, {listener}});
    }
};

TEST(Forest, AgreesWithEnumeration) {
    std::map<std::string, std::uint64_t> tally;
    for (std::uint64_t seed = 0; seed < rounds(1500); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const auto switches = static_cast<NodeId>(random.between(1, 3));
        DrawnTree tree(random, switches, static_cast<NodeId>(random.between(2, 4)));
        const std::vector<Ticks> periods =
            random.pick(std::vector<std::vector<Ticks>>{{4}, {4, 8}, {2, 6}, {6, 12}, {4, 12}});
        for (auto left = random.between(1, 5); left > 0; --left) {
            std::vector<NodeId> ends = tree.stations;
            random.shuffle(ends);
            if (switches > 1) {  // Traffic converges on the root's station, or spreads from it.
                std::iter_swap(ends.begin() + random.below(2), std::ranges::find(ends, tree.stations[0]));
            }
            tree.add(ends[0], ends[1], random.pick(periods));
        }
        const Instance instance(tree.problem);
        const std::string verdict = verdict_by("exact", instance);
        ASSERT_THAT(verdict, testing::AnyOf("feasible", "infeasible"));
        ASSERT_EQ(verdict == "feasible", !beyond_the_theorem(instance));
        std::vector<std::vector<Route>> routes;
        routes.reserve(instance.size());
        for (StreamId s = 0; s < instance.size(); ++s) {
            routes.push_back(all_trees(tree.problem, s));
        }
        if (const auto truth = feasible_by_enumeration(instance.problem(), routes, instance.cycle())) {
            ASSERT_EQ(verdict, verdict_for(*truth));
            ++tally[verdict];
        }
    }
    EXPECT_GT(std::min(tally["feasible"], tally["infeasible"]), rounds(200));
}

TEST(Forest, FillsEveryLinkOfAStar) {
    for (const Ticks slots : {1, 7, 64, 250, 257, 1009}) {
        SCOPED_TRACE(slots);
        Random random(slots);
        DrawnTree star(random, 1, 9);
        // Each round is a permutation without fixed points, which loads every link alike.
        for (Ticks left = 6 * slots; left > 0;) {
            const Ticks frames = random.pick(std::array<Ticks, 3>{1, 3, 6});
            random.shuffle(star.stations);
            for (std::size_t k = 0; k < star.stations.size() && frames <= left; ++k) {
                star.add(star.stations[k], star.stations[(k + 1) % star.stations.size()],
                         12 * slots / frames);
            }
            left -= frames <= left ? frames : 0;
        }
        EXPECT_EQ(verdict_by("exact", Instance(star.problem)), "feasible");
    }
}

TEST(Forest, FillsTreesThatConvergeAndSpreadAtOnce) {
    for (std::uint64_t seed = 0; seed < rounds(60); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        // Talkers and listeners hang on the two sides of a spine that is used in one direction only.
        constexpr NodeId switches = 6;
        TimedProblem problem;
        for (NodeId node = 0; node < 4 * switches; ++node) {
            problem.network.set_switch(problem.network.add_node(fmt::format("n{}", node)), node < switches);
            const NodeId own = node < switches ? node - 1 : node % switches;
            if (node > 0) {
                const bool talks = node / switches == 1 || node / switches == 2;
                problem.network.add_link(
                    {talks ? node : own, talks ? own : node, 8 * gigabit, random.between(0, 9)});
            }
        }
        const Ticks slots = random.between(2, 300);
        std::vector<Ticks> frames(problem.network.links().size());
        for (Ticks draws = 0; draws < 40 * slots; ++draws) {
            const NodeId first = random.below(switches);
            const auto last = static_cast<NodeId>(random.between(first, switches - 1));
            const Path path{first + switches * (1 + random.below(2U)), {last + 3 * switches}};
            std::vector<LinkId> route{path.talker - 1, path.listeners[0] - 1};
            for (NodeId at = first; at < last; ++at) {
                route.push_back(at);
            }
            const Ticks own = Ticks{1} << random.below(3);
            if (std::ranges::all_of(route, [&](LinkId link) { return frames[link] + own <= 4 * slots; })) {
                std::ranges::for_each(route, [&](LinkId link) { frames[link] += own; });
                problem.names.insert(std::to_string(draws));
                problem.streams.push_back({static_cast<std::uint32_t>(problem.paths.size()), 2,
                                           8 * slots / own, unbounded, unbounded});
                problem.paths.push_back(path);
            }
        }
        ASSERT_EQ(std::ranges::max(frames), 4 * slots);
        ASSERT_EQ(verdict_by("exact", Instance(problem)), "feasible");
    }
}

TEST(Forest, SaysWhyItDoesNotApply) {
    const std::string star = cables({"a,s", "b,s", "c,s", "d,s"}, "1,0,0");
    const auto obstacle = [](const Instance& instance) {
        return std::get<Unsupported>(find_method("exact").solve(instance, {}).outcome).reason;
    };
    EXPECT_THAT(beyond_the_theorem(timed("f,a,b,100,4us,,4us\ng,c,b,100,6us,,6us\n", star)).value(),
                HasSubstr("not harmonic"));
    EXPECT_THAT(beyond_the_theorem(timed("f,a,b,100,4us\ng,c,b,100,8us\n", star)).value(),
                HasSubstr("may not move"));
    const std::string branching = cables({"a,x", "d,x", "b,y", "c,z", "x,s", "y,s", "z,s"}, "1,0,0");
    EXPECT_THAT(obstacle(timed("f,a,d,100,8us\ng,a,c,100,8us\nh,b,c,100,8us\ni,b,d,100,8us\n", branching)),
                HasSubstr("closes a cycle"));
}

}  // namespace
}  // namespace nowait
