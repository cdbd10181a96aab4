// The command's side of charts. core/pictures/tests/page_test.py uses the page in a browser.
#include "cli/chart_data.hpp"
#include "cli/tests/program.hpp"
#include "core/pictures/chart_layout.hpp"

namespace nowait {
namespace {

class Charts : public Program {};

TEST(ChartRange, IsReadableAndShowsSomething) {
    // Frames of 1 us, twice in a cycle of a second.
    const Instance sparse = timed("f,a,b,125,1s\ng,a,b,125,1s\n");
    const Schedule late(Times{{700'003'000}, {700'020'000}});
    EXPECT_EQ(range_to_draw(sparse, Schedule(Times{{0}, {700'020'000}}), {}, {}), (Range{0, 100'000}));
    EXPECT_EQ(range_to_draw(sparse, late, {}, {}), (Range{700'000'000, 700'100'000}));
    EXPECT_EQ(range_to_draw(sparse, late, {}, {.is_from_given = true}), (Range{0, 100'000}));
    EXPECT_EQ(range_to_draw(sparse, late, {}, {.from = 7}), (Range{7, 100'007}));
    EXPECT_EQ(range_to_draw(sparse, late, {}, {.to = 5}), (Range{0, 5}));
    const std::vector<Fault> faults{{.kind = "collision", .link = 0, .time = 1'300'000'000}};
    EXPECT_EQ(range_to_draw(sparse, late, faults, {}), (Range{299'950'000, 300'050'000}));
    EXPECT_EQ(range_to_draw(slots("f,1,2,128\n"), Schedule(Times{{99}}), {}, {}), (Range{0, 128}));
}

TEST(ChartBlame, FallsOnTheNamedLinksOrWhereTheStreamsMeet) {
    const Instance usual = timed("f,a,b,125,10us\ng,a,c,125,10us\nh,b,a,125,10us\n");
    const auto links_of = [&](const Certificate& certificate) {
        std::vector<std::string> names;
        for (const LinkId link : cli::blame_of(usual, {certificate, {}}, {}).links) {
            names.push_back(usual.link_name(link));
        }
        return names;
    };
    EXPECT_THAT(links_of(PairClash{0, 1, 2}), ElementsAre("s1>s2"));
    EXPECT_THAT(links_of(OverloadedCut{{{1, 1}, {3, 1}}, 50'000, {2}}), ElementsAre("s1>a", "s2>s1"));
    EXPECT_THAT(links_of(SmtRefutation{{0, 1}}), ElementsAre("a>s1", "s1>s2"));
    EXPECT_THAT(links_of(TooSlow{1, 9, 1}), ElementsAre("a>s1", "s1>s2", "s2>c"));
    EXPECT_THAT(cli::blame_of(usual, {SmtRefutation{{2, 0}}, {}}, {}).streams, ElementsAre(0, 2));
}

TEST(ChartGates, AreRefusedBeforeTheyAreDerivedIfTheyAreTooMany) {
    const Instance coprime =
        timed("f,a,b,125,10ms\ng,a,b,125,10070us\nh,a,b,125,10010us\ni,a,b,125,10030us\n");
    EXPECT_REFUSED(cli::gates_to_draw(coprime, Schedule(Times{{0}, {2000}, {4000}, {6000}}), {}),
                   "a page's limit");
}

TEST_F(Charts, TrainOpensOnARangeInWhichFramesAreWide) {
    const std::string options = " --network examples/six-car/topology.csv --ethernet";
    ASSERT_GIVES("nowait solve examples/six-car/streams.csv -o s.csv" + options, 0);
    EXPECT_GIVES("nowait gantt examples/six-car/streams.csv s.csv -o g.svg" + options, 0,
                 "drew 0 to 200000 of");
}

TEST_F(Charts, RefuseWhatTheyCannotShowAndWriteNothing) {
    ASSERT_GIVES(
        "cd examples; nowait solve overloaded.csv --json > ../no.json; nowait solve metro.csv --json -o "
        "../s.csv > ../yes.json",
        0);
    EXPECT_GIVES("nowait gantt examples/overloaded.csv no.json -o g.svg", 2, "give -o FILE.html");
    EXPECT_GIVES("nowait gantt examples/overloaded.csv no.json --to 5 -o g.html", 2, "--to has no effect");
    EXPECT_GIVES("nowait gantt examples/metro.csv yes.json -o g.html", 2,
                 "'feasible', and has no certificate");
    EXPECT_GIVES("nowait gantt examples/metro.csv s.csv --slack 1us -o g.html", 2, "--slack has no effect");
    EXPECT_GIVES("nowait gantt examples/metro.csv s.csv --to 1e16 -o g.html", 2, "a page has a limit");
    EXPECT_GIVES(
        "sed 's/,2$/,8/' examples/overloaded.csv > light.csv; nowait gantt light.csv no.json -o g.html", 2,
        "the certificate does not hold for this instance");
    EXPECT_FALSE(exists("g.html") || exists("g.svg"));
    EXPECT_GIVES("nowait gantt examples/overloaded.csv no.json -o G.HTML", 1, "marked 1 port and 4 streams");
    EXPECT_THAT(read("G.HTML"), HasSubstr("Redistributions of source code must retain"));
}

TEST_F(Charts, SayWhyGatesAreMissingAndDrawKeptStreams) {
    write("t.csv", "link,rate,q_num\n\"(a, b)\",1,1\n");
    write("s.csv",
          "stream,src,dst,size,period,priority,earliest,latest\nf,a,b,125,4000,7,,\ng,a,b,125,4000,7,0,0\n");
    ASSERT_GIVES(
        "nowait solve s.csv --network t.csv -o x.csv && nowait gantt s.csv x.csv --network t.csv -o g.html",
        0);
    EXPECT_THAT(err(), HasSubstr("the gate windows are left out"));
    EXPECT_THAT(read("g.html"), HasSubstr("The gate windows are left out"));
    write("k.csv", "stream,frame,time\nf,0,0\n");
    ASSERT_GIVES("nowait solve s.csv --network t.csv --keep k.csv --json > no.json", 1);
    EXPECT_GIVES("nowait gantt s.csv no.json --network t.csv -o g.html", 2, "give their schedule as --keep");
    EXPECT_GIVES("nowait gantt s.csv no.json --network t.csv --keep k.csv -o g.html", 1,
                 "1 link and 2 streams");
}

}  // namespace
}  // namespace nowait
