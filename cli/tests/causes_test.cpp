// What to change, and how much is left, as users are told.
#include "cli/tests/program.hpp"

namespace nowait {
namespace {

class WhatToChange : public Program {
protected:
    void SetUp() override {
        ASSERT_GIVES("cp -r examples/*/ '" NOWAIT_SOURCE "'/cli/tests/cases/* .", 0);
        // 125 B take 1 us on each link.
        write("fork/topology.csv", "link,rate\n\"(a, s)\",1\n\"(b, s)\",1\n\"(s, y)\",1\n\"(s, z)\",1\n");
        // The way from s1 to s2 over s3 is one link longer.
        write("triangle/topology.csv",
              "link,rate\n\"(a, s1)\",1\n\"(b, s1)\",1\n\"(s1, s2)\",1\n\"(s1, s3)\",1\n\"(s3, s2)\",1\n"
              "\"(s2, y)\",1\n\"(s2, z)\",1\n");
    }

    static std::string on(const std::string& name, const std::string& command = "solve") {
        return "nowait " + command + " " + name + "/streams.csv --network " + name + "/topology.csv ";
    }

    void write_streams(const std::string& name, const std::string& rows) const {
        write(name + "/streams.csv", "stream,src,dst,size,period,deadline\n" + rows);
    }

    /// "kind subject" for each cause of the answer that was printed. Each must pass `verify` by itself.
    std::vector<std::string> verified_causes(const std::string& verify) {
        const Json causes = Json::parse({"causes", printed("causes")});
        std::vector<std::string> found;
        for (const Json& cause : std::get<Json::Array>(causes.value())) {
            write("cause.json", cause.dump());
            EXPECT_GIVES(verify + " cause.json", 0, "proves the instance infeasible");
            const JsonView view(cause, "cause");
            found.push_back(view["kind"].text() + " " +
                            view.text_or("link", view["streams"].items()[0].text()));
        }
        return found;
    }
};

using testing::ElementsAre;

TEST_F(WhatToChange, OneRunNamesEveryLateStream) {
    for (const std::string command : {"check", "solve"}) {
        ASSERT_GIVES(on("many-deadlines", command) + "--ethernet", 1, "13 streams are late:");
        EXPECT_THAT(out(), HasSubstr("next: 'nowait solve --objective streams'"));
    }
    ASSERT_GIVES(on("many-deadlines") + "--ethernet --json --partial some.csv", 1);
    EXPECT_THAT(err(), HasSubstr("some.csv: --partial writes nothing, since the instance is infeasible"));
    EXPECT_FALSE(exists("some.csv"));
    const std::vector<std::string> causes = verified_causes(on("many-deadlines", "verify") + "--ethernet");
    ASSERT_EQ(causes.size(), 13);

    // They were all that stood in the way.
    std::string others = "grep -v";
    for (const std::string& cause : causes) {
        others += " -e ^" + cause.substr(cause.find(' ') + 1) + ",";
    }
    ASSERT_GIVES(others + " many-deadlines/streams.csv > rest.csv", 0);
    EXPECT_GIVES("nowait solve rest.csv --network many-deadlines/topology.csv --ethernet", 0);
}

TEST_F(WhatToChange, StreamsAndLinksAreListedTogetherWorstFirst) {
    write_streams("fork", "f,a,y,125,2 us,1900\ng,b,y,250,3 us,1 us\nh,a,z,250,2 us,\n");
    ASSERT_GIVES(on("fork", "check"), 1, "2 streams are late:\n  'g' by 3000 ns");
    EXPECT_THAT(out(), HasSubstr("2 links are overloaded:\n  a>s at 150%, from 2 streams\n  s>y at 116.7%"));
    ASSERT_GIVES(on("fork") + "--json", 1, R"("excess":100)");
    EXPECT_THAT(verified_causes(on("fork", "verify")),
                ElementsAre("deadline g", "deadline f", "overload a>s", "overload s>y"));
}

TEST_F(WhatToChange, EveryOverloadedPortOfAChainIsACause) {
    write("chain.csv", "stream,src,dst,period\nf,1,4,1\ng,2,4,2\nh,3,4,2\ni,3,2,2\nj,3,1,3\n");
    ASSERT_GIVES("nowait check chain.csv --strict --json", 1);
    EXPECT_THAT(verified_causes("nowait verify chain.csv --strict"),
                ElementsAre("overload 3>4", "overload 2>3", "pair 3>2"));
}

TEST_F(WhatToChange, ALinkIsACauseOnlyForStreamsThatCannotAvoidIt) {
    const std::string late = "late,a,y,10,1500,1\n";
    write_streams("triangle", late + "f,a,y,125,1500,3 us\ng,b,z,125,1500,3 us\n");
    ASSERT_GIVES(on("triangle") + "--json", 1);
    EXPECT_THAT(verified_causes(on("triangle", "verify")), ElementsAre("deadline late", "overload s1>s2"));

    write_streams("triangle", late + "f,a,y,125,1500,3 us\ng,b,z,125,1500,4 us\n");
    ASSERT_GIVES(on("triangle") + "--json", 1);
    EXPECT_THAT(verified_causes(on("triangle", "verify")), ElementsAre("deadline late"));
    ASSERT_GIVES(on("triangle") + "--json --routing shortest", 1, R"("routes":"shortest")");
    EXPECT_THAT(verified_causes(on("triangle", "verify") + "--routing shortest"),
                ElementsAre("deadline late", "overload s1>s2"));
}

TEST_F(WhatToChange, ACutIsFoundAmongThousandsOfStreams) {
    ASSERT_GIVES(
        "nowait generate ring --streams 2500 --switches 16 --load 130% -o ring/streams.csv --network "
        "ring/topology.csv",
        0);
    ASSERT_GIVES(on("ring", "check") + "--json", 1);
    EXPECT_THAT(verified_causes(on("ring", "verify")), ElementsAre(testing::StartsWith("cut ")));
}

TEST_F(WhatToChange, EveryStreamThatTheKeptOnesBlockIsACause) {
    write_streams("fork", "k,a,y,125,4 us,\nl,a,y,125,4 us,\nf,b,y,150,8 us,\ng,a,z,150,8 us,\n");
    write("kept.csv", "stream,frame,time\nk,0,0\nl,0,2000\n");
    ASSERT_GIVES(on("fork") + "--keep kept.csv --json", 1);
    EXPECT_THAT(verified_causes(on("fork", "verify") + "--keep kept.csv"),
                ElementsAre("blocked f", "blocked g"));
}

TEST_F(WhatToChange, AnOptionThatTipsTheBalanceIsNamed) {
    write_streams("fork", "f,a,y,125,2200,\ng,b,y,125,2200,\n");
    EXPECT_GIVES(on("fork") + "--guard 200", 1, "--guard tips the balance: without it, there is a schedule");
    EXPECT_GIVES(on("fork", "check") + "--ethernet", 1, "--ethernet tips the balance");
    EXPECT_GIVES(on("fork") + "--guard 200 --ethernet", 1, "--guard and --ethernet tip the balance");
    ASSERT_GIVES(on("fork") + "--guard 1 --ethernet --json", 1);
    EXPECT_EQ(printed("tipped_by"), R"([{"rules":["ethernet"],"causes":[0],"has_schedule_without":true}])");
    EXPECT_GIVES("nowait solve examples/needs-jitter.csv --strict", 1, "--strict tips the balance");

    write_streams("fork", "f,a,y,125,1500,\ng,b,y,125,1500,\n");
    ASSERT_GIVES(on("fork") + "--guard 200 --ethernet", 1);
    EXPECT_THAT(out(), Not(HasSubstr("balance")));
    write_streams("fork", "f,a,y,125,1500,\ng,b,y,125,1500,2100\n");
    EXPECT_GIVES(on("fork") + "--ethernet", 1, "--ethernet tips the balance for 1 of these 2 causes: 'g'");
}

TEST_F(WhatToChange, ARefutationSaysThatItRestsOnJitterBounds) {
    for (const std::string command : {"check", "solve"}) {
        ASSERT_GIVES(
            on("delay-variation", command), 1,
            "this holds for these jitter bounds, which add up to 0 ns; the two streams need at least 6000");
        EXPECT_THAT(out(),
                    AllOf(HasSubstr("the jitter bounds tip the balance: without them, there is a schedule"),
                          HasSubstr("variation in delay")));
    }
    ASSERT_GIVES("sed -i '2s/,0$/,5999/' delay-variation/streams.csv", 0);
    EXPECT_GIVES(on("delay-variation"), 1, "add up to 5999 ns");
    ASSERT_GIVES("sed -i '2s/,5999$/,6000/' delay-variation/streams.csv", 0);
    EXPECT_GIVES(on("delay-variation"), 0);
}

TEST_F(WhatToChange, VerifyRefusesAnAnswerWithADamagedCause) {
    write_streams("fork", "f,a,y,125,20 us,1900\ng,b,y,250,30 us,1 us\n");
    ASSERT_GIVES(on("fork") + "--json > answer.json", 1);
    EXPECT_GIVES(on("fork", "verify") + "answer.json", 0);
    ASSERT_GIVES("sed -i 's/\"latency\":4000/\"latency\":4001/' answer.json", 0);
    EXPECT_GIVES(on("fork", "verify") + "answer.json", 1, "cause 1 of 2");
}

TEST_F(WhatToChange, AnUnknownAnswerNamesNextStepsAndPartialSaysWhatItDid) {
    const std::string gives_up = "nowait solve examples/loads-mislead.csv --method first-fit ";
    ASSERT_GIVES(gives_up, 3, "next: --method auto");
    EXPECT_THAT(out(), AllOf(HasSubstr("--objective streams"), HasSubstr("--partial FILE")));
    ASSERT_GIVES(gives_up + "--partial some.csv --json", 3, "\"next_steps\":[\"--method auto");
    EXPECT_THAT(err(), HasSubstr("some.csv: wrote"));
    EXPECT_GIVES("nowait inspect examples/loads-mislead.csv some.csv --partial", 0, "least margin");
    EXPECT_GIVES("nowait gantt examples/loads-mislead.csv some.csv --partial -o x.html", 0);
    EXPECT_THAT(read("x.html"), HasSubstr("The schedule leaves out"));
    EXPECT_GIVES("nowait inspect examples/loads-mislead.csv some.csv", 1, "has no rows");
    ASSERT_GIVES("nowait solve examples/metro.csv --partial all.csv", 0);
    EXPECT_THAT(err(), HasSubstr("all.csv: --partial writes nothing, since all streams are placed"));
}

TEST_F(WhatToChange, AnOutputThatIsNotWhatItsNameSaysDrawsAWarning) {
    ASSERT_GIVES("nowait solve examples/metro.csv -o x.xlsx", 0);
    EXPECT_THAT(err(), HasSubstr("x.xlsx: the file is written as CSV"));
    ASSERT_GIVES("nowait solve examples/metro.csv -o x.txt && nowait gantt examples/metro.csv x.txt -o x.SVG",
                 0);
    EXPECT_EQ(err(), "");
    ASSERT_GIVES("nowait gantt examples/metro.csv x.txt -o x.pdf", 0);
    EXPECT_THAT(err(), HasSubstr("x.pdf: the file is written as SVG"));
}

class Inspect : public WhatToChange {};

TEST_F(Inspect, TabulatesASchedule) {
    write("fork/streams.csv",
          "stream,src,dst,size,period,deadline,jitter,due\n=f,a,y,125,10 us,5 us,1 us,\ng,b,y,250,20 us,,0,9 "
          "us\n");
    write("x.csv", "stream,frame,time\n=f,0,0\n=f,1,10500\ng,0,3000\n");
    ASSERT_GIVES(on("fork", "inspect") + "x.csv --out tables --guard 100", 0,
                 "least margin: 3000 ns, on s>y");
    EXPECT_EQ(read("tables/streams.csv"),
              "stream,route,period,latency,deadline,spare,offset,jitter,jitter_bound\n"
              "'=f,a>s|s>y,10000,2000,5000,3000,0,500,1000\n"
              "g,b>s|s>y,20000,4000,,2000,3000,0,0\n");
    EXPECT_EQ(read("tables/links.csv"),
              "link,streams,load,margin\na>s,1,0.11,8500\nb>s,1,0.105,18000\ns>y,2,0.215,3000\ns>z,0,0,\n");
    ASSERT_GIVES(on("fork", "inspect") + "x.csv --json", 0,
                 R"({"link":"s>y","streams":2,"load":0.2,"margin":3000})");
    EXPECT_EQ(printed("valid"), "true");

    write("x.csv", "stream,frame,time\n=f,0,1500\ng,0,0\n");
    ASSERT_GIVES(on("fork", "inspect") + "x.csv --json", 1, R"("load":0.2,"margin":null)");
    EXPECT_THAT(err(), HasSubstr("collide"));
}

TEST_F(Inspect, WithoutAScheduleGivesLeastLatenciesAndTheLoadsOnShortestRoutes) {
    ASSERT_GIVES("sed -i 's/(s1, s2)\",1/(s1, s2)\",0.1/' triangle/topology.csv", 0);
    write_streams("triangle", "f,a,y,125,20 us,3 us\n");
    ASSERT_GIVES(on("triangle", "inspect") + "--out tables", 0, "1 late stream and 0 overloaded links");
    EXPECT_THAT(read("tables/streams.csv"), HasSubstr("f,a>s1|s1>s3|s3>s2|s2>y,20000,4000,3000,-1000,,,0\n"));
    EXPECT_THAT(read("tables/links.csv"), HasSubstr("s1>s2,1,0.5,\ns1>s3,0,0,\n"));
    EXPECT_GIVES(on("triangle", "inspect") + "--routing shortest --json", 0, R"("latency":12000)");
}

TEST_F(Inspect, TakesTheSlotModel) {
    write("chain.csv", "stream,src,dst,period\nf,1,3,8\ng,2,3,8\nstays,2,2,4\n");
    write("x.csv", "stream,frame,time\nf,0,0\ng,0,4\nstays,0,1\n");
    ASSERT_GIVES("nowait inspect chain.csv x.csv --out tables", 0, "least margin: 2 slots, on 2>3");
    EXPECT_THAT(read("tables/streams.csv"),
                AllOf(HasSubstr("f,1>2|2>3,8,2,,,0,0,7\n"), HasSubstr("stays,,4,0,")));
    EXPECT_EQ(read("tables/links.csv"),
              "link,streams,load,margin\n1>2,1,0.125,7\n2>3,2,0.25,2\n3>2,0,0,\n2>1,0,0,\n");
    write("none.csv", "stream,src,dst,period\n");
    EXPECT_GIVES("nowait inspect none.csv --out tables", 0, "0 streams");
}

TEST_F(Inspect, NeverWritesOverItsInput) {
    const std::string before = read("ring/streams.csv");
    EXPECT_GIVES(on("ring", "inspect") + "--out ring", 2, "ring/streams.csv");
    EXPECT_EQ(read("ring/streams.csv"), before);
    EXPECT_FALSE(exists("ring/links.csv"));
}

}  // namespace
}  // namespace nowait
