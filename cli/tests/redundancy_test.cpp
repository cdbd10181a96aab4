// Redundant streams, clock errors and frames of several sizes, as users meet them.
#include "cli/tests/program.hpp"

namespace nowait {
namespace {

class Imperfect : public Program {
protected:
    void SetUp() override { ASSERT_GIVES("cp examples/redundant-ring/* .", 0); }

    static std::string on_the_ring(const std::string& command, const std::string& rest = "") {
        return "nowait " + command + " streams.csv --network topology.csv " + rest;
    }

    void write_streams(const std::string& columns, const std::string& rows) const {
        write("streams.csv", "stream,src,dst,size,period,redundancy" + columns + "\n" + rows);
    }
};

TEST_F(Imperfect, CopiesGoEachWayRoundARing) {
    ASSERT_GIVES(on_the_ring("solve", "-o s.csv --json"), 0);
    EXPECT_EQ(printed("streams"), "4");
    EXPECT_EQ(err(), "");
    EXPECT_THAT(read("s.csv"),
                AllOf(HasSubstr("stream,frame,time,route,copy\n"), HasSubstr(",d1>s1|s1>s2|s2>s3|s3>d3,"),
                      HasSubstr(",d1>s1|s1>s4|s4>s3|s3>d3,")));
    EXPECT_GIVES(on_the_ring("verify", "s.csv"), 0, "4 streams (8 with their copies)");
    ASSERT_GIVES(on_the_ring("inspect", "s.csv --out tables"), 0);
    EXPECT_THAT(read("tables/streams.csv"),
                AllOf(HasSubstr("stream,copy,route,"), HasSubstr("\nf4,1,d4>s4|")));
    ASSERT_GIVES(on_the_ring("gantt", "s.csv -o s.svg"), 0);
    EXPECT_THAT(read("s.svg"), AllOf(HasSubstr("f1 (copy 1)"), HasSubstr("one of 2 copies")));
}

TEST_F(Imperfect, TheVerifierWantsEveryCopyOnCablesOfItsOwn) {
    write_streams("", "f,d1,d3,1000,100 us,2\n");
    const std::string first = "stream,copy,frame,time,route\nf,0,0,0,d1>s1>s2>s3>d3\n";
    write("same.csv", first + "f,1,0,50000,d1>s1>s2>s3>d3\n");
    EXPECT_GIVES(on_the_ring("verify", "same.csv"), 1,
                 "copies 0 and 1 of stream 'f' share the cable of link s1>s2");
    write("early.csv", first + "f,1,0,7999,d1>s1>s4>s3>d3\n");
    EXPECT_GIVES(on_the_ring("verify", "early.csv"), 1, "'f' and 'f (copy 1)' collide on link d1>s1");
    write("one.csv", first);
    EXPECT_GIVES(on_the_ring("verify", "one.csv"), 1, "'f (copy 1)' has no rows");
    EXPECT_GIVES(on_the_ring("verify", "one.csv --partial"), 1, "although another copy has");
    write("three.csv", first + "f,1,0,8000,d1>s1>s4>s3>d3\nf,2,0,16000,d1>s1>s4>s3>d3\n");
    EXPECT_GIVES(on_the_ring("verify", "three.csv"), 1, "three.csv:4: stream 'f' has no copy 2");
}

TEST_F(Imperfect, TooFewRoutesAreRefutedByTheirCut) {
    write_streams("", "f,d1,d3,1000,100 us,3\n");
    for (const char* how : {"", "--method z3", "--routing shortest"}) {
        ASSERT_GIVES(on_the_ring("solve", how), 1, "no route avoids the cut of 2 cables (s2>s3, s4>s3)");
    }
    ASSERT_GIVES(on_the_ring("solve", "--json > answer.json"), 1);
    EXPECT_GIVES(on_the_ring("verify", "answer.json"), 0, "proves the instance infeasible");
    write_streams("", "f,d1,d3,1000,100 us,2\n");
    EXPECT_GIVES(on_the_ring("verify", "answer.json"), 1, "the cut has 2 cables, and only 2 of the copies");

    write_streams(",deadline", "near,d1,d2,1000,100 us,2,40 us\nfar,d1,d3,1000,100 us,2,40 us\n");
    EXPECT_GIVES(on_the_ring("check"), 1,
                 "avoids the cut of 1 cable (s1>s2) takes at least 48000 ns, and 40000 are");
    ASSERT_GIVES(on_the_ring("solve", "--objective streams --json"), 1);
    EXPECT_EQ(printed("left_out"), "[\"near\"]");
    EXPECT_EQ(printed("objective.value") + printed("objective.optimal"), "1true");
}

// No copy needs any one link of the ring, but the two together do.
TEST_F(Imperfect, AnOverloadedRingIsRefutedOnAnyRoutes) {
    ASSERT_GIVES(
        "nowait generate ring --streams 300 --load 110% --redundancy 2 --network topology.csv -o streams.csv",
        0);
    ASSERT_GIVES(on_the_ring("solve", "--json > answer.json"), 1);
    EXPECT_GIVES(on_the_ring("verify", "answer.json"), 0, "proves the instance infeasible");
}

TEST_F(Imperfect, ACopyJoinsARunningStream) {
    write_streams("", "f,d1,d2,1000,100 us,2\n");
    write("old.csv", "stream,frame,time,route\nf,0,500,d1>s1>s4>s3>s2>d2\n");
    ASSERT_GIVES(on_the_ring("solve", "--keep old.csv -o new.csv"), 0);
    EXPECT_THAT(read("new.csv"),
                AllOf(HasSubstr("f,0,500,d1>s1|s1>s4|s4>s3|s3>s2|s2>d2,0\n"), HasSubstr("|s1>s2|s2>d2,1\n")));
    write_streams("", "f,d1,d2,1000,100 us,1\n");
    ASSERT_GIVES(on_the_ring("solve", "--keep new.csv"), 0);
    EXPECT_THAT(err(), HasSubstr("dropped 1 stream that the instance no longer has: 'f (copy 1)'"));
}

TEST_F(Imperfect, ACableThatAllCopiesNeedDrawsAWarning) {
    write("topology.csv", two_switches());
    write_streams("", "f,a,b,100,100 us,2\n");
    ASSERT_GIVES(on_the_ring("solve", "-o s.csv"), 0);
    EXPECT_THAT(err(), HasSubstr("such as that of s1>s2, so all copies are lost if it fails: 'f'"));
    EXPECT_THAT(read("s.csv"), HasSubstr(",a>s1|s1>s2|s2>b,1\n"));
}

TEST_F(Imperfect, PlantedCopiesAreValid) {
    for (const std::string shape : {"ladder", "ring"}) {
        ASSERT_GIVES("nowait generate " + shape +
                         " --streams 150 --switches 8 --redundancy 2 --planted p.csv --network topology.csv "
                         "-o streams.csv",
                     0);
        EXPECT_GIVES(on_the_ring("verify", "p.csv"), 0, "150 streams (300 with their copies)");
        EXPECT_GIVES(on_the_ring("solve"), 0);
    }
    EXPECT_GIVES("nowait generate grid --redundancy 2 --network t.csv -o s.csv", 2,
                 "only a ring or a ladder");
}

TEST_F(Imperfect, AScheduleForPerfectClocksAndFullFramesFailsWithout) {
    ASSERT_GIVES("cp examples/clock-swap/* .", 0);
    EXPECT_GIVES(on_the_ring("verify", "schedule.csv --ethernet"), 0);
    EXPECT_GIVES(on_the_ring("verify", "schedule.csv --ethernet --clock-error 400"), 1,
                 "collide on link s1>s2");
    ASSERT_GIVES("sed -i '1s/$/,min_size/; 2s/$/,/; 3s/$/,1400/' streams.csv", 0);
    EXPECT_GIVES(on_the_ring("verify", "schedule.csv --ethernet"), 1, "collide on link s1>s2");
    ASSERT_GIVES(on_the_ring("solve", "--ethernet --clock-error 1us -o safe.csv"), 0);
    EXPECT_GIVES(on_the_ring("verify", "safe.csv --ethernet --guard 1us"), 0);
    EXPECT_GIVES(on_the_ring("gantt", "safe.csv --ethernet --clock-error 1us -o -"), 0,
                 "1000 ns of idle time for the clock error. A bar reaches from the start");
    EXPECT_GIVES(on_the_ring("solve", "--ethernet --clock-error 300us"), 1, "--clock-error tips the balance");
    ASSERT_GIVES("sed -i 's/,1400/,1501/' streams.csv", 0);
    EXPECT_GIVES(on_the_ring("solve"), 2,
                 "streams.csv:3: column 'min_size': the smallest frame, of 1501 B, exceeds");
}

// The listener's link is held for the largest frame, and for what the smallest has gained on each of the
// links before.
TEST_F(Imperfect, SmallFramesOverloadALinkOnAnyRoutes) {
    write_streams(",min_size", "f,d1,d3,1000,50 us,1,100\ng,d1,d3,1000,50 us,1,100\n");
    EXPECT_GIVES(on_the_ring("check"), 1, "link s3>d3 is overloaded: its load is 118.4%");
}

}  // namespace
}  // namespace nowait
