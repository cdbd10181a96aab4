// The routes of copies and the verifier's word on them, against the enumeration of all trees.
#include "core/model/copies.hpp"

#include "algorithms/bounds/narrow_cut.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/model/random.hpp"
#include "core/verify/certificates.hpp"
#include "core/verify/copies.hpp"
#include "core/verify/tests/timed_oracle.hpp"
#include "generators/topologies.hpp"

namespace nowait {
namespace {

/// A random tree of switches and some further cables, with parallel ones among them. A third of the nodes
/// forward nothing. Without `is_two_way`, some further cables have one direction only.
Network random_network(Random& random, NodeId nodes, NodeId further_cables, bool is_two_way) {
    Network network;
    const NodeId switches = nodes - nodes / 3;
    for (NodeId k = 0; k < nodes + further_cables; ++k) {
        const NodeId a = k < nodes ? network.add_node(std::to_string(k)) : random.below(nodes);
        const NodeId b = k == 0 ? a : random.below(std::min(k, switches));
        network.set_switch(a, a < switches);
        if (a != b) {
            network.add_link({a, b});
        }
        if (a != b && (is_two_way || k < nodes || random.below(2) == 0)) {
            network.add_link({b, a});
        }
    }
    return network;
}

Instance one_redundant_stream(Network network, Random& random, std::size_t listeners, std::uint8_t copies) {
    std::vector<NodeId> ends(network.nodes().size());
    std::iota(ends.begin(), ends.end(), 0);
    random.shuffle(ends);
    TimedProblem problem{std::move(network), {}, {{ends[0], {&ends[1], &ends[1] + listeners}}}};
    problem.names.insert("f");
    problem.streams.push_back({.period = 1'000'000, .copies = copies});
    return compile_stated(std::move(problem), {});
}

bool has_usable_routes(const Instance& usual) {
    return !Copies(usual.problem(), 0).first([&](StreamId s) { return usual.window(s).length() == 0; });
}

/// The fewest links of `count` more trees that are apart from each other and from those `taken`.
std::optional<std::size_t> fewest_links(const TimedProblem& timed, std::span<const Route> trees,
                                        std::vector<Route> taken, std::size_t count) {
    std::optional<std::size_t> fewest = count == 0 ? std::optional<std::size_t>(0) : std::nullopt;
    for (std::size_t k = 0; k < trees.size() && count > 0; ++k) {
        if (std::ranges::all_of(taken,
                                [&](const Route& other) { return are_apart(timed, 0, trees[k], other); })) {
            taken.push_back(trees[k]);
            if (const auto rest = fewest_links(timed, trees.subspan(k), taken, count - 1)) {
                fewest = std::min(fewest.value_or(SIZE_MAX), *rest + trees[k].size());
            }
            taken.pop_back();
        }
    }
    return fewest;
}

TEST(Copies, WithOneListenerTakeTheFewestLinksOrHaveACut) {
    std::uint64_t cuts = 0;
    for (std::uint64_t seed = 0; seed < rounds(1000); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const auto copies = static_cast<std::uint8_t>(2 + seed % 2);
        const Instance usual =
            one_redundant_stream(random_network(random, 7, 4, seed % 3 == 0), random, 1, copies);
        const TimedProblem& timed = usual.problem().timed();
        const std::optional<std::size_t> fewest = fewest_links(timed, all_trees(timed, 0), {}, copies);
        ASSERT_EQ(has_usable_routes(usual), fewest.has_value());
        const Budget no_limit;
        std::optional<TooFewRoutes> claim = NarrowCutFinder(usual, no_limit).find(0);
        ASSERT_NE(claim.has_value(), fewest.has_value());
        if (fewest) {
            ASSERT_EQ(usual.total_hops(), *fewest);
            continue;
        }
        ++cuts;
        ASSERT_EQ(check_certificate(usual.problem(), {*claim, {}}).result,
                  CertificateCheck::Result::confirmed);
        claim->cut.pop_back();
        ASSERT_EQ(check_certificate(usual.problem(), {*claim, {}}).result, CertificateCheck::Result::wrong);
    }
    EXPECT_GT(cuts, rounds(100));
}

TEST(Copies, AreJudgedAlikeByTheRouterTheVerifierAndEnumeration) {
    std::array<std::uint64_t, 2> pairs{};
    for (std::uint64_t seed = 0; seed < rounds(500); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const Instance usual =
            one_redundant_stream(random_network(random, 7, 3, seed % 2 == 0), random, 1 + seed % 3, 2);
        const TimedProblem& timed = usual.problem().timed();
        const std::vector<Route> trees = all_trees(timed, 0);
        CopyComparer comparer(timed.network);
        CableTable cables(timed.network);
        for (int draws = 0; draws < 8; ++draws) {
            const Route& first = random.pick(trees);
            const Route& second = random.pick(trees);
            const bool truth = are_apart(timed, 0, first, second);
            ASSERT_NE(comparer.shared_cable(timed.path_of(0), first, second).has_value(), truth);
            ASSERT_NE(cables.shared_needlessly(timed.path_of(0), first, second).has_value(), truth);
            ++pairs.at(truth ? 1 : 0);
        }
    }
    EXPECT_GT(std::min(pairs[0], pairs[1]), rounds(500));
}

TEST(Copies, TwoAlwaysFindTreesOnCablesThatWorkBothWays) {
    for (std::uint64_t seed = 0; seed < rounds(600); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        Network network = seed % 4 == 0 ? network_of(seed % 8 == 0 ? "grid" : "ladder", 30, 1, {})
                                        : random_network(random, 40, random.below(30), true);
        const Instance usual = one_redundant_stream(std::move(network), random, 2 + random.below(37), 2);
        ASSERT_TRUE(has_usable_routes(usual));
        const TimedProblem& timed = usual.problem().timed();
        ASSERT_FALSE(CableTable(timed.network)
                         .shared_needlessly(timed.path_of(0), usual.routes()[0], usual.routes()[1]));
    }
}

TEST(Copies, ShareTheLongWaysOfAChainOfRingsEvenly) {
    const std::string topology =
        cables({"a,s1", "s1,s2", "s1,x", "x,s2", "s2,s3", "s3,s4", "s3,y", "y,s4", "s4,b"});
    const Instance usual =
        read_tsnkit_streams({"s.csv", "stream,src,dst,size,period,redundancy\nf,a,b,100,1 ms,2\n"},
                            read_tsnkit_topology({"t.csv", topology}));
    EXPECT_EQ(usual.footprint(0).size(), 6);
    EXPECT_EQ(usual.footprint(1).size(), 6);
}

}  // namespace
}  // namespace nowait
