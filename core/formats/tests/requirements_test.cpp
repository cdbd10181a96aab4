#include "core/formats/route_text.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/formats/tsnkit_writer.hpp"

namespace nowait {
namespace {

class Requirements : public testing::Test {
protected:
    TextFile file(const std::string& name, const std::string& text) {
        return {name, text, [this](const std::string& warning) { warnings.push_back(warning); }};
    }

    Instance read(const std::string& columns, const std::string& cells,
                  const std::string& topology = ring_of_three()) {
        return read_tsnkit_streams(
            file("s.csv", "stream,src,dst,size,period," + columns + "\nf,a,b,100,1ms," + cells),
            read_tsnkit_topology(file("t.csv", topology)));
    }

    static std::string route_of(const Instance& instance) {
        return route_text(instance.problem().timed().network, instance.routes()[0]);
    }

    std::vector<std::string> warnings;
};

TEST_F(Requirements, ARouteHasTwoSpellingsAndMustLeadToTheListeners) {
    EXPECT_EQ(route_of(read("route", "a > s1 > s3 > s2 > b")), "a>s1|s1>s3|s3>s2|s2>b");
    EXPECT_EQ(route_of(read("route", "s3>s2>b|a>s1|s1>s3")), "a>s1|s1>s3|s3>s2|s2>b");
    EXPECT_FALSE(read("route", "a>s1>s2>b").problem().may_reroute());
    EXPECT_TRUE(read("route", "").problem().may_reroute());
    EXPECT_REFUSED(read("route", "a>s1>s3"), "s.csv:2: column 'route': the route has a gap");
    EXPECT_REFUSED(read("route", "a>s2>b"),
                   "s.csv:2: column 'route': the topology has no link from 'a' to 's2'");
    EXPECT_REFUSED(read("route", "a"), "s.csv:2: column 'route': 'a' is not a list of links");
}

TEST_F(Requirements, BoundsMakeAWindow) {
    EXPECT_EQ(read("earliest,latest", "5,9").window(0), (Range{5, 10}));
    EXPECT_EQ(read("earliest", "5").window(0), (Range{5, 1'000'000}));
    EXPECT_EQ(read("due", "7000").window(0), (Range{0, 601}));
    EXPECT_EQ(read("earliest,latest", "2ms,9ms").window(0), (Range{2'000'000, 3'000'000}));
    EXPECT_REFUSED(read("earliest,latest", "10,9"), "s.csv:2: earliest (10 ns) is above latest (9 ns)");
    EXPECT_REFUSED(read("earliest", "1ms"), "the end of the period, as none is given");
    EXPECT_REFUSED(read("redundancy", "17"), "s.csv:2: column 'redundancy': ");
    EXPECT_REFUSED(read("priority", "8"), "s.csv:2: column 'priority'");
}

TEST_F(Requirements, ABurstIsSpacedByItsSlowestLinkAndAHeaderCutsThrough) {
    const std::string topology = "link,rate,header\n\"(a, s)\",1,24\n\"(s, b)\",0.1\n";
    const Instance instance = read("burst", "3", topology);
    EXPECT_EQ(instance.footprint(0)[0].length, 800 + 2 * 8000);
    EXPECT_EQ(instance.footprint(0)[1].start, 192);
    EXPECT_EQ(instance.latency(0), 192 + 3 * 8000);
}

TEST_F(Requirements, ColumnsThatArePassedOverAreNamed) {
    read("offset,release,frames,path,priorty,colour", "");
    EXPECT_THAT(
        warnings,
        ElementsAre(HasSubstr("s.csv:1: the column 'offset' is passed over; 'earliest' and 'latest'"),
                    HasSubstr("'earliest'"), HasSubstr("'burst'"), HasSubstr("'route'"),
                    HasSubstr("did you mean 'priority'?"), "s.csv:1: the column 'colour' is passed over"));
    read(",deadline", "5,");
    EXPECT_EQ(warnings.back(), "s.csv:2: column number 6 has no name, and is passed over");
    std::ignore = read_slot_instance(file("i.csv", "stream,src,dst,period,due\n"));
    EXPECT_THAT(warnings.back(), HasSubstr("i.csv:1: the column 'due' is passed over"));
}

TEST_F(Requirements, ParallelLinksAreToldApartAndSelfLoopsPassedOver) {
    const std::string topology = "link,rate\n\"(a, b)\",1\n\"(a, a)\",1\n\"(a, b)\",0.1\n";
    const Instance instance = read("route", "a>b#2", topology);
    EXPECT_EQ(instance.footprint(0)[0].length, 8000);
    EXPECT_THAT(warnings, ElementsAre("t.csv:3: the link from 'a' to itself is passed over",
                                      HasSubstr("parallel link a>b#2")));
    EXPECT_EQ(route_of(read("route", "a>b#02", topology + "\"(b, b#2)\",1\n")), "a>b#02");
    EXPECT_REFUSED(read("route", "a>b#3", topology), "no link from 'a' to 'b#3'");
    EXPECT_REFUSED(read("route", "", "link,rate,forwards\n\"(a, b)\",1,no\n\"(c, b)\",1,TRUE\n"),
                   "t.csv:3: column 'forwards'");
}

TEST_F(Requirements, SurviveBeingWritten) {
    const std::string topology =
        "link,q_num,rate,t_proc,t_prop,forwards,header\n\"(a, b)\",8,1,0,0,no,\n\"(c, b)\",8,1,0,0,no,14\n";
    const Instance instance = read("route,earliest,latest,due,burst,priority", "a>b,1,2,9000,2,5", topology);
    EXPECT_THAT(tsnkit_streams_text(instance.problem().timed(), Naming::names),
                HasSubstr("priority\nf,a,[b],100,1000000,,0,a>b,1,2,9000,2,5\n"));
    EXPECT_EQ(tsnkit_topology_text(instance.problem().timed().network, Naming::names), topology);
}

TEST_F(Requirements, ComeFromTasBenchmarkFiles) {
    const Instance instance = read_tas_benchmark(file("f.json", tas_benchmark(R"(, "colour": 1)")));
    const TimedProblem& timed = instance.problem().timed();
    EXPECT_EQ(route_of(instance), "a>sw|sw>b#2");
    EXPECT_EQ(instance.latency(0), 800 + 100 + 1000 + 2 * 8000);
    EXPECT_EQ(instance.window(0), (Range{10, 90'000 - instance.latency(0) + 1}));
    EXPECT_EQ(timed.streams[0].deadline, 50'000);
    EXPECT_EQ(timed.streams[0].priority, 5);
    EXPECT_EQ(timed.network.links()[1].max_gate_entries, 8);
    EXPECT_EQ(timed.network.links()[2].max_gate_entries, 256);
    EXPECT_THAT(warnings,
                ElementsAre(HasSubstr("from 'sw' to itself"), HasSubstr("'colour' is passed over")));
    EXPECT_EQ(read_tas_benchmark({"f.json", tas_benchmark()}, {.ethernet = true}).latency(0),
              instance.latency(0));
    EXPECT_REFUSED(read_tas_benchmark({"f.json", tas_benchmark(R"(, "latestOffset": 9)")}),
                   "f.json: $.streams[0]: earliest (10 ns)");
}

}  // namespace
}  // namespace nowait
