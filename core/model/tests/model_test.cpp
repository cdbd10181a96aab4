#include "core/formats/tests/samples.hpp"
#include "core/model/line.hpp"
#include "core/model/random.hpp"

namespace nowait {
namespace {

std::vector<std::string> hops_of(const Instance& instance, StreamId s = 0) {
    std::vector<std::string> hops;
    for (const Hop& hop : instance.footprint(s)) {
        hops.push_back(instance.link_name(hop.link) + " " + std::to_string(hop.start) + "+" +
                       std::to_string(hop.length));
    }
    return hops;
}

std::variant<Line, std::string> line_of(const std::string& topology) {
    return find_line(read_tsnkit_topology({"t.csv", topology}));
}

TEST(Ticks, RoundNegativeValuesDownwards) {
    EXPECT_EQ(floor_mod(-1, 8), 7);
    EXPECT_EQ(floor_div(-1, 8), -1);
    EXPECT_EQ(ceil_div(-9, 8), -1);
    EXPECT_EQ(round_up(-7, 5), -5);
}

TEST(Random, IsSplitMix64) {
    EXPECT_EQ(Random(0).next(), 0xe220a8397b1dcdafU);
}

TEST(SlotModel, GivesEachDirectionItsPortsAndWindows) {
    const Instance instance = slots("r,2,4,8\nl,3,1,4\nstay,5,5,2\n");
    EXPECT_THAT(hops_of(instance, 0), ElementsAre("2>3 0+1", "3>4 1+1"));
    EXPECT_THAT(hops_of(instance, 1), ElementsAre("3>2 0+1", "2>1 1+1"));
    EXPECT_THAT(hops_of(instance, 2), IsEmpty());
    EXPECT_EQ(instance.window(0), (Range{1, 9}));
    EXPECT_EQ(instance.window(1), (Range{2, 6}));
    EXPECT_EQ(instance.window(2), (Range{4, 6}));
    EXPECT_EQ(instance.problem().frames(), 7);
}

TEST(SlotModel, RefusesAHugeHyperperiodAtItsLine) {
    EXPECT_REFUSED(slots("a,1,2,1000000007\nb,1,2,1000000009\n"),
                   "i.csv:3: with period 1000000009, the hyperperiod");
    EXPECT_REFUSED(slots("a,1,2,1000000007\nb,1,2,2\n"), "i.csv:3: with this stream");
    EXPECT_REFUSED(slots("a,1,2,4\n", {.tick = 100}), "need a timed instance");
}

TEST(Timing, StoresAndForwards) {
    const Instance instance = timed("f,a,b,100,1ms\n", two_switches("1,2000,50"));
    EXPECT_THAT(hops_of(instance), ElementsAre("a>s1 0+800", "s1>s2 2850+800", "s2>b 5700+800"));
    EXPECT_EQ(instance.latency(0), 6550) << "the listener's own processing does not count";
}

TEST(Timing, ReadsSlowRatesInTheRightUnit) {
    for (const auto& [rate, length] :
         {std::pair("0.1", 8000), {"100 Mbit/s", 8000}, {"0.01", 80'000}, {"10Mbps", 80'000}, {"3", 267}}) {
        EXPECT_EQ(timed("f,a,b,100,1ms\n", two_switches(std::string(rate) + ",0,0")).footprint(0)[0].length,
                  length)
            << rate;
    }
}

TEST(Timing, AddsGuardToHoldingAndOverheadToSize) {
    const Instance instance = timed("f,a,b,100,1ms\n", two_switches(), {.guard = 7, .overhead = 20});
    EXPECT_THAT(hops_of(instance), ElementsAre("a>s1 0+967", "s1>s2 2960+967", "s2>b 5920+967"));
    EXPECT_EQ(instance.latency(0), 6880);
}

TEST(Timing, CutsThroughUnlessTheNextLinkIsFaster) {
    EXPECT_THAT(hops_of(bench(bench_streams())), ElementsAre("a>sw 0+960", "sw>b 702+960"));
    EXPECT_EQ(bench(bench_streams()).latency(0), 702 + 864 + 20);
    EXPECT_THAT(hops_of(bench(bench_streams(), bench_topology("100"))),
                ElementsAre("a>sw 0+960", "sw>b 702+9600"));
    EXPECT_THAT(hops_of(bench(bench_streams(), bench_topology("10000"))),
                ElementsAre("a>sw 0+960", "sw>b 1374+96"));
}

TEST(Routing, CopiesAMulticastFrameAtItsFork) {
    EXPECT_THAT(hops_of(timed("f,a,\"[b, c]\",100,1ms\n")),
                ElementsAre("a>s1 0+800", "s1>s2 2800+800", "s2>b 5600+800", "s2>c 5600+800"));
}

TEST(Routing, TakesTheShortWayRoundARing) {
    EXPECT_THAT(hops_of(timed("f,b,a,100,1ms\n", ring_of_three())),
                ElementsAre("b>s2 0+800", "s2>s1 2800+800", "s1>a 5600+800"));
}

TEST(Line, IsFoundWhateverTheNumbering) {
    const Line line = std::get<Line>(line_of(cables({"7,3", "9,1", "3,9", "0,7", "4,3"})));
    EXPECT_EQ(line.switches, 3);
    EXPECT_THAT(line.position, ElementsAre(1, 2, 3, 3, 1, 2));
}

TEST(Line, NamesOtherShapes) {
    EXPECT_EQ(std::get<std::string>(line_of(ring_of_three())), "a ring");
    EXPECT_THAT(std::get<std::string>(line_of(cables({"h,x", "h,y", "h,z", "x,1", "y,2", "z,3"}))),
                HasSubstr("a tree"));
}

TEST(Names, AreFoundAfterALargeTableHasDroppedItsBuckets) {
    const auto count = static_cast<std::uint32_t>(rounds(4'000'010));
    NameTable names;
    for (std::uint32_t k = 0; k < count; ++k) {
        names.append(std::to_string(k));
    }
    ASSERT_EQ(names.index_appended(), std::nullopt);
    EXPECT_EQ(names.find("12345"), 12'345);
    EXPECT_EQ(names.find("x"), std::nullopt);
    EXPECT_EQ(names.insert("7"), std::pair(7U, false));
    names.append("8");
    EXPECT_EQ(names.index_appended(), count);
}

}  // namespace
}  // namespace nowait
