// Routes, requirements, kept streams and scopes, as users meet them.
#include "cli/tests/program.hpp"

namespace nowait {
namespace {

class Cases : public Program {
protected:
    void SetUp() override { ASSERT_GIVES("cp -r examples/*/ '" NOWAIT_SOURCE "'/cli/tests/cases/* .", 0); }

    /// "nowait COMMAND NAME/streams.csv --network NAME/topology.csv ".
    static std::string on(const std::string& name, const std::string& command = "solve") {
        return "nowait " + command + " " + name + "/streams.csv --network " + name + "/topology.csv ";
    }

    /// A case of that name, with these rows under a header that has `columns` beyond the required ones.
    void write_case(const std::string& name, const std::string& columns, const std::string& rows,
                    const std::string& topology) const {
        write(name + "/streams.csv", "stream,src,dst,size,period" + columns + "\n" + rows);
        write(name + "/topology.csv", topology);
    }
};

TEST_F(Cases, StreamsStepRoundEachOtherFrameByFrame) {
    ASSERT_GIVES(on("auto-gives-up") + "--json --verbose", 0);
    EXPECT_EQ(printed("method"), "\"first-fit\"");
    EXPECT_THAT(err(), AllOf(HasSubstr("single frames"), Not(HasSubstr("\nsearch"))));
    // The sanitizers take a minute over the camera's million frames.
    if (rounds(10) == 10) {
        EXPECT_GIVES(on("camera"), 0, "in 1 of 2 streams");
    }
    write_case("slow-control", ",jitter", "video,b,z,1500,333 us,100 us\ncontrol,a,z,200,1 ms,0\n",
               read("camera/topology.csv"));
    EXPECT_GIVES(on("slow-control") + "--method first-fit", 0);
    EXPECT_GIVES(on("overrun") + "--method first-fit --time-limit 1ms", 3, "the time limit was reached");
}

TEST_F(Cases, AStationBehindAStationIsNoSwitch) {
    EXPECT_GIVES(on("station-behind-station"), 1, "--cycles 2 tries the next");
    EXPECT_GIVES(on("station-behind-station") + "--cycles 2", 0);
    EXPECT_GIVES(on("station-behind-station") + "--method exact", 2, "'show' does not run along the line");
}

TEST_F(Cases, AutoAsksTheExactSolversWhereRoutesAreTooManyToList) {
    EXPECT_GIVES(on("open-routes"), 1, "this holds on any routes");
    EXPECT_GIVES(
        "nowait solve open-routes/streams.csv --network open-routes/topology-cut-through.csv --cycles 2 "
        "--time-limit 300",
        0);
}

TEST_F(Cases, AFormulaCoversEveryCycleThatIsAllowed) {
    for (const auto& [cycles, verdict] :
         {std::pair("1", "unsat"), {"2", "sat"}, {"3", "sat"}, {"5", "sat"}}) {
        run(on("two-cycles") + "--smt2 f.smt2 --cycles " + cycles);
        ASSERT_GIVES("z3 f.smt2", 0);
        EXPECT_EQ(out(), std::string(verdict) + "\n") << cycles;
    }
}

TEST_F(Cases, TheEnvironmentChangesNoProof) {
    const std::string solve = "nowait solve examples/loads-mislead.csv --method sat --proof ";
    ASSERT_GIVES(solve + "plain", 1);
    ASSERT_GIVES("CADICAL_BINARY=0 CADICAL_PHASE=0 CADICAL_API_TRACE=trace " + solve + "other", 1);
    EXPECT_EQ(read("other/proof.drat"), read("plain/proof.drat"));
    EXPECT_FALSE(exists("trace"));
}

TEST_F(Cases, TheTickLengthensTheCycle) {
    ASSERT_GIVES(on("tick") + "--tick 1us -o s.csv", 0, "cycle: it repeats every 125000 ns");
    EXPECT_GIVES(on("tick", "verify") + "s.csv --tick 1us", 0);
    write("other.csv", "stream,frame,time\naudio,0,0\naudio,1,62000\n");
    EXPECT_GIVES(on("tick", "verify") + "other.csv --tick 1us", 0);
    EXPECT_GIVES(on("tick", "gantt") + "other.csv -o s.svg", 0, "of a cycle of 125000 ns");
    EXPECT_GIVES(on("tick") + "--tick 1us --strict", 1, "takes a jitter of 500 ns");
}

TEST_F(Cases, ARefutationOfOneCycleSaysSo) {
    ASSERT_GIVES(on("two-cycles") + "--json | tee answer.json", 0);
    EXPECT_EQ(printed("certificate.scope"), R"({"routes":"any","cycle":20000,"kept":false})");
    EXPECT_GIVES(on("two-cycles"), 1, "repeat within 20000 ns only");
    EXPECT_GIVES(on("two-cycles", "verify") + "answer.json", 3, "repeat within 20000 ns only");
    ASSERT_GIVES(on("two-cycles") + "--cycles 3 -o s.csv", 0, "it repeats every 40000 ns");
    EXPECT_GIVES(on("two-cycles", "verify") + "s.csv", 0, "it repeats every 40000 ns");
    ASSERT_GIVES(on("two-cycles") + "--strict --cycles 2 --json", 1);
    EXPECT_EQ(printed("certificate.scope.cycle"), "null");
    EXPECT_GIVES("nowait solve examples/metro.csv --cycles 2", 2, "need a timed instance");
}

TEST_F(Cases, EveryMethodThatCoversRoutesFindsThem) {
    for (const std::string method : {"auto", "first-fit", "tabu", "anneal", "z3"}) {
        ASSERT_GIVES(on("equal-routes") + "-o s.csv --method " + method, 0,
                     "routes: 1 of 2 streams rerouted");
        EXPECT_THAT(read("s.csv"), AllOf(HasSubstr("s1>s2|s2>s4"), HasSubstr("s1>s3|s3>s4"))) << method;
        EXPECT_GIVES(on("slow-shortcut") + "-o - --method " + method, 0, "a>s1|s1>s3|s3>s2|s2>b");
    }
    EXPECT_GIVES(on("equal-routes", "verify") + "s.csv", 0);
    EXPECT_GIVES(on("equal-routes", "verify") + "s.csv --routing shortest", 1, "leaves its shortest route");
    EXPECT_GIVES(on("equal-routes", "gantt") + "s.csv", 0, ">s1&gt;s3<");
}

TEST_F(Cases, ARefutationOfTheShortestRoutesDecidesNothing) {
    EXPECT_GIVES(on("equal-routes", "check"), 3, "for the shortest routes only");
    EXPECT_GIVES(on("equal-routes") + "--method exact", 3, "s1>s2 is overloaded");
    EXPECT_GIVES(on("equal-routes") + "--routing shortest --json >answer.json", 1);
    ASSERT_GIVES(on("equal-routes", "verify") + "answer.json --json", 0);
    EXPECT_EQ(printed("conclusive"), "false");
    EXPECT_GIVES(on("equal-routes", "verify") + "answer.json", 0, "does not decide the instance");
    EXPECT_GIVES(on("equal-routes", "verify") + "answer.json --routing shortest", 0,
                 "proves the instance infeasible");
    EXPECT_GIVES("sed 's/\"shortest\"/\"any\"/' answer.json | " + on("equal-routes", "verify") + "-", 1,
                 "need not be there");
}

TEST_F(Cases, RefutationsThatHoldOnAnyRoutes) {
    const auto expect_refuted = [&](const std::string& name, const std::string& kind,
                                    const std::string& options = "") {
        for (const std::string command : {"check", "solve"}) {
            ASSERT_GIVES(on(name, command) + options + " --json | tee answer.json", 0);
            EXPECT_EQ(printed("certificate.kind"), '"' + kind + '"') << name;
            EXPECT_EQ(printed("certificate.scope.routes"), "\"any\"") << name;
            EXPECT_GIVES(on(name, "verify") + "answer.json", 0, "proves the instance infeasible");
        }
    };
    expect_refuted("needless-caveat", "overload");
    expect_refuted("needless-caveat", "overload", "--routing shortest");
    write_case("hasty", ",deadline", "control,a,b,200,1 ms,12399\n", read("slow-shortcut/topology.csv"));
    expect_refuted("hasty", "deadline");
}

TEST_F(Cases, ACutAndAStretchAreRefuted) {
    write_case("cut", "", "one,a,y,1500,14 us\ntwo,b,z,1500,14 us\nthree,s1,s4,1000,14 us\n",
               read("equal-routes/topology.csv"));
    EXPECT_GIVES(on("cut", "check"), 1, "a set of 2 links is overloaded");
    EXPECT_GIVES(on("cut") + "--json >answer.json; " + on("cut", "verify") + "answer.json", 0,
                 "114.3% of its time");
    write_case("stretch", ",latest", "one,a,y,1500,1 ms,5 us\ntwo,a,z,1500,1 ms,6 us\n",
               read("equal-routes/topology.csv"));
    EXPECT_GIVES(on("stretch") + "--json >answer.json; " + on("stretch", "verify") + "answer.json", 0,
                 "link a>s1 is overfull from 0 to 18000 ns");
    EXPECT_GIVES("sed 's/\"to\":18000/\"to\":17999/' answer.json | " + on("stretch", "verify") + "-", 1);
}

TEST_F(Cases, AStationWithTwoPortsDoesNotForward) {
    EXPECT_GIVES(on("two-port-station") + "-o -", 0, "through,0,0,a>s1|s1>s2|s2>s3|s3>s4|s4>b");
    EXPECT_THAT(err(), Not(HasSubstr("warning")));
    ASSERT_GIVES(
        "sed -i -E 's/,(forwards|yes|no)$//' two-port-station/topology.csv; " + on("two-port-station"), 0);
    EXPECT_THAT(err(), HasSubstr("a route passes through 'plc', which also talks or listens"));
}

TEST_F(Cases, RequirementsAreHonouredAndVerified) {
    for (const std::string method : {"auto", "z3", "tabu"}) {
        EXPECT_GIVES(on("requirements") + "--method " + method, 0);
    }
    EXPECT_GIVES(on("requirements") + "--method exact", 2, "is confined to a window");
    const auto verify = [&](const std::string& sample, const std::string& image, const std::string& late) {
        write("s.csv",
              "stream,frame,time\nsample,0," + sample + "\nimage,0," + image + "\nlate,0," + late + "\n");
        return on("requirements", "verify") + "s.csv";
    };
    // Four frames of 12 us arrive 62 us after the first one leaves.
    EXPECT_GIVES(verify("120us", "28us", "1500us"), 0);
    EXPECT_GIVES(verify("120001", "28us", "1500us"), 1, "window: stream 'sample'");
    EXPECT_GIVES(verify("120us", "28001", "1500us"), 1, "arrives at 90001 and is due at 90000");
    EXPECT_GIVES(verify("120us", "28us", "1499999"), 1, "window: stream 'late'");
    EXPECT_GIVES(verify("120us", "0", "2ms"), 1, "window: stream 'late'");
    EXPECT_GIVES(on("old-header"), 0);
}

TEST_F(Cases, EthernetAddsPreambleGapAndPadding) {
    write_case("small", "", "f,a,b,1,672\nbig,b,a,1523,1 ms\n", two_switches());
    ASSERT_GIVES(on("small") + "--ethernet", 0);
    EXPECT_THAT(err(), HasSubstr("larger than Ethernet's 1522 B, and are scheduled whole: 'big'"));
    EXPECT_GIVES("sed -i s/672/671/ small/streams.csv; " + on("small") + "--ethernet", 1, "is overloaded");
    EXPECT_GIVES(on("small"), 0);
}

TEST_F(Cases, KeptStreamsStayAndAreNamedWhereTheyAreInTheWay) {
    write("old.csv", "stream,frame,time,route\none,0,7000,a>s1>s3>s4>y\ngone,0,0,\n");
    ASSERT_GIVES(on("equal-routes") + "--keep old.csv -o new.csv", 0);
    EXPECT_THAT(err(), HasSubstr("dropped 1 stream that the instance no longer has: 'gone'"));
    EXPECT_THAT(read("new.csv"), AllOf(HasSubstr("one,0,7000,a>s1|s1>s3|"), HasSubstr("b>s1|s1>s2|")));
    EXPECT_GIVES(on("equal-routes", "verify") + "new.csv --keep old.csv", 0);
    EXPECT_GIVES("sed s/7000/7001/ new.csv | " + on("equal-routes", "verify") + "- --keep old.csv", 1,
                 "kept: ");
    EXPECT_GIVES(on("equal-routes") + "--keep new.csv -o new.csv", 2, "the same command uses this file");

    write("slots.csv", "stream,src,dst,period\na,1,2,4\nb,1,2,4\nnew,1,2,2\n");
    write("kept.csv", "stream,frame,time\na,0,0\nb,0,1\n");
    EXPECT_GIVES("nowait solve slots.csv", 0);
    EXPECT_GIVES("nowait solve slots.csv --keep kept.csv", 1, "kept streams in the way of 'new': 'a'");
    ASSERT_GIVES("nowait solve slots.csv --keep kept.csv --strict --json | tee answer.json", 0);
    EXPECT_EQ(printed("certificate.kept") + printed("certificate.scope.kept"), R"(["a","b"]true)");
    EXPECT_GIVES("nowait verify slots.csv answer.json --strict --keep kept.csv", 0, "stay in place");
    EXPECT_GIVES("nowait verify slots.csv answer.json --strict", 2, "give their schedule as --keep");
    EXPECT_GIVES("sed s/b,0,1/b,0,0/ kept.csv | nowait solve slots.csv --keep -", 2,
                 "it cannot be kept, since streams 'a' and 'b' collide");
}

TEST_F(Cases, KeptRoutesAndRowsDoNotWidenAScope) {
    write("detour.csv", "stream,frame,time,route\none,0,0,a>s1>s3>s4>y\n");
    ASSERT_GIVES(on("equal-routes") + "--routing shortest --json >answer.json", 1);
    EXPECT_GIVES(on("equal-routes") + "--routing shortest --keep detour.csv", 0);
    EXPECT_GIVES(on("equal-routes", "verify") + "answer.json --routing shortest --keep detour.csv", 0,
                 "does not decide");

    // Three rows of a strictly periodic stream must not rule out a cycle of two periods.
    write("rows.csv", "stream,frame,time\nback,0,0\nback,1,20000\nback,2,40000\n");
    ASSERT_GIVES("echo 'back,b,a,100,20 us,,0' >>two-cycles/streams.csv", 0);
    EXPECT_GIVES(on("two-cycles") + "--keep rows.csv", 1, "repeat within 20000 ns only");
    EXPECT_GIVES(on("two-cycles") + "--keep rows.csv --cycles 2 -o -", 0, "back,2,40000");
}

TEST_F(Cases, CompareHoldsVerdictsAgainstEachOtherWithinTheirScopes) {
    const std::string compare = "nowait compare --methods auto --out out ";
    ASSERT_GIVES(compare + "equal-routes two-cycles --routing shortest", 0);
    EXPECT_GIVES(compare + "equal-routes two-cycles --cycles 2", 0, "no disagreement");
    const std::vector<Record> runs = records("out");
    ASSERT_EQ(runs.size(), 4);
    EXPECT_EQ(runs[0].scope, (Scope{Scope::Routes::shortest}));
    EXPECT_EQ(runs[1].scope, (Scope{.cycle = 20'000}));
    EXPECT_TRUE(runs[2].rerouted && runs[3].cycle == 40'000);
    for (const std::string forged :
         {R"(s/"routes":"shortest"/"routes":"any"/)", R"(s/"cycle":20000/"cycle":null/)"}) {
        EXPECT_GIVES("rm -rf forged all; mkdir forged; sed '" + forged +
                         "' out/runs.jsonl >forged/runs.jsonl; nowait merge forged --out all",
                     1, "disagreement");
    }
}

TEST_F(Cases, PlantedNetworksHaveTheirSchedules) {
    for (const std::string shape : {"ring", "ladder", "grid", "star"}) {
        ASSERT_GIVES("nowait generate " + shape +
                         " --switches 4 --streams 60 --fullness 60% --network t.csv --planted p.csv -o s.csv",
                     0, "60 streams");
        EXPECT_GIVES("nowait verify s.csv p.csv --network t.csv", 0);
        EXPECT_GIVES("nowait solve s.csv --network t.csv", 0);
    }
    EXPECT_GIVES("nowait generate grid --switches 7 --network t.csv", 2, "rows times columns");
    EXPECT_GIVES("nowait generate ring --switches 4", 2, "needs --network");
    write("suite.csv",
          "source,streams,switches,fullness,seeds,methods,rules\n"
          "grid,60,4,20% 30%,1-2,first-fit,\ngrid,60,4,30%,1,first-fit,routing=shortest\n");
    EXPECT_GIVES("nowait compare --suite suite.csv --out out", 0, "first-fit on shortest routes");
    EXPECT_THAT(read("out/report.html"), HasSubstr("Share scheduled against fullness"));
}

}  // namespace
}  // namespace nowait
