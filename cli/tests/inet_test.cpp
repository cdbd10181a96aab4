// The INET export, run by inet_replay.py in INET's place and judged by the export's own check.py.
#include <fmt/core.h>

#include <map>

#include "cli/tests/program.hpp"
#include "core/model/random.hpp"
#include "core/text/csv.hpp"

namespace nowait {
namespace {

class Inet : public Program {
protected:
    /// Solves s.csv on t.csv under `rules`, and exports the schedule to sim.
    static std::string exporting(const std::string& rules, const std::string& options = "") {
        return fmt::format(
            "nowait solve s.csv --network t.csv {0} -o x.csv && "
            "nowait export s.csv x.csv --network t.csv {0} --format inet {1} --out sim",
            rules, options);
    }

    static std::string replaying(const std::string& config = "BestEffort") {
        return "python3 -BS '" NOWAIT_SOURCE "/cli/tests/inet_replay.py' sim " + config +
               " && python3 -S sim/check.py sim/results/" + config + ".vec";
    }

    /// Two stations on one switch, which cuts through after `header` bytes if that is not blank.
    void write_pair(const std::string& rate = "1", const std::string& header = "") {
        write("t.csv", fmt::format("link,rate,t_proc,t_prop,header\n\"(a, s)\",{0},100,50,{1}\n"
                                   "\"(s, b)\",{0},100,50,\n",
                                   rate, header));
        write("s.csv", "stream,src,dst,size,period,earliest,latest\nf,a,b,101,100us,20us,20us\n");
    }

    /// A ring of three switches with a parallel link. Station m has two ports, the link to o has none back,
    /// and the cable of c is slower one way. Switches talk and listen too.
    void draw_instance(std::uint64_t seed) {
        Random random(seed);
        std::string topology = "link,rate,t_proc,t_prop,q_num,forwards\n";
        for (const std::string_view ends : {"xy", "yx", "xy", "yx", "yz", "zy", "zx", "xz", "ax", "xa", "by",
                                            "yb", "cz", "zc", "mx", "xm", "mz", "zm", "yo"}) {
            topology += fmt::format("\"({}, {})\",{},{},{},{},{}\n", ends[0], ends[1],
                                    ends == "zc" ? "0.5" : "1", random.between(0, 3000),
                                    random.between(0, 300), ends == "yz" ? 4 : 8, ends[1] == 'm' ? "no" : "");
        }
        write("t.csv", topology);
        std::string streams =
            "stream,src,dst,size,period,jitter,burst,min_size,redundancy,priority,route\n"
            "parallel,a,b,100,200us,,,,,,a>x|x>y#2|y>b\n"
            "forked,m,\"[a, c, o]\",90,200us,,,,,,\n"
            "twice,a,c,120,200us,,,,2,2,\n"
            "between,x,\"[y, b]\",70,100us,,,,,,\n";
        for (int s = 0; s < 6; ++s) {
            std::array nodes{"a", "b", "c", "m", "z"};
            random.shuffle(nodes);
            streams += fmt::format("s{},{},{},{},{}us,30us,{},{},,{},\n", s, nodes[0], nodes[1],
                                   random.between(100, 400), random.pick(std::array{80, 100, 200}),
                                   s == 0 ? 3 : 1, s % 3 == 0 ? "64" : "", s == 1 ? "0" : "");
        }
        write("s.csv", streams);
    }

    /// The largest of each stream's latencies in a table.
    std::map<std::string, Ticks> latencies_in(const std::string& name) {
        const TextFile file = read_text(path(name));
        CsvReader csv(file, {"stream", "latency"});
        std::map<std::string, Ticks> latencies;
        while (csv.next()) {
            Ticks& latency = latencies[std::string(csv.text(0))];
            latency = std::max<Ticks>(latency, std::stoll(std::string(csv.text(1))));
        }
        return latencies;
    }
};

TEST_F(Inet, FramesArriveAsPlannedUnderAFlood) {
    const std::array<std::pair<std::string, std::string>, 4> variants{
        {{"--ethernet", "--device sja1105 --addresses a.csv"},
         {"--overhead 7 --guard 100", "--slack 300"},
         {"--ethernet --clock-error 400", ""},
         {"--ethernet", "--max-entries 5 --class 3"}}};
    write("a.csv", "stream,address,vlan\nparallel,00:1b:21:3a:7c:10,20\n");
    for (std::uint64_t seed = 0; seed < variants.size(); ++seed) {
        SCOPED_TRACE(seed);
        draw_instance(seed);
        ASSERT_GIVES(exporting(variants.at(seed).first, variants.at(seed).second), 0);
        EXPECT_GIVES(replaying(), 0, "are as planned");
        EXPECT_THAT(out(), Not(HasSubstr("beside 0 ")));
        EXPECT_THAT(out(), Not(HasSubstr("too short")));
        EXPECT_THAT(read("sim/planned.csv"), HasSubstr("twice (copy 1),c,"));
    }
}

TEST_F(Inet, PlansTheLatenciesThatInspectGives) {
    ASSERT_GIVES("cp examples/six-car/streams.csv s.csv; cp examples/six-car/topology.csv t.csv", 0);
    ASSERT_GIVES(exporting("--ethernet"), 0);
    EXPECT_EQ(err(), "");
    ASSERT_GIVES("nowait inspect s.csv x.csv --network t.csv --ethernet --out tables", 0);
    EXPECT_EQ(latencies_in("sim/planned.csv").size(), 60);
    EXPECT_EQ(latencies_in("sim/planned.csv"), latencies_in("tables/streams.csv"));
}

TEST_F(Inet, SendsEveryFrameOfAJitteredBurstInBothSizes) {
    write_pair();
    write("s.csv", "stream,src,dst,size,min_size,period,jitter,burst\nf,a,b,105,80,100us,9us,2\n");
    write("x.csv", "stream,frame,time\nf,0,1000\nf,1,105000\n");
    ASSERT_GIVES("nowait export s.csv x.csv --network t.csv --ethernet --format inet --out sim", 0);
    // On the second link a frame holds 125 B, and may come 25 B early: the spacing is 1,200 ns.
    EXPECT_GIVES("cut -d, -f5-8 sim/planned.csv | paste -sd' '", 0,
                 "105,1000,400000,2008 105,2200,400000,2008 105,105000,400000,2008 105,106200,400000,2008 "
                 "80,201000,400000,1608 80,202200,400000,1608 80,305000,400000,1608 80,306200,400000,1608\n");
    EXPECT_GIVES(replaying(), 0, "are as planned");
}

TEST_F(Inet, CutsThroughAfterTheTopologysHeader) {
    for (const int header : {24, 64}) {
        write_pair("1", std::to_string(header));
        ASSERT_GIVES(exporting("--ethernet"), 0);
        EXPECT_EQ(latencies_in("sim/planned.csv").at("f"), 8 * header + 150 + 8 * 109 + 50);
        EXPECT_GIVES(replaying(), 0, "are as planned");
    }
}

TEST_F(Inet, WarnsOfBareFramesAndOfRounding) {
    write_pair("10");
    ASSERT_GIVES(exporting(""), 0);
    EXPECT_THAT(err(), HasSubstr("no time for preamble, gap or padding"));
    EXPECT_THAT(err(), HasSubstr("up to 2 ns early"));
    EXPECT_GIVES(replaying(), 0, "are as planned");
}

TEST_F(Inet, ShiftedAndOpenGatesFail) {
    write_pair();
    ASSERT_GIVES(exporting("--ethernet"), 0);
    ASSERT_GIVES(replaying(), 0, "all 1 arrivals in 0.101944 ms are as planned");
    ASSERT_GIVES(
        "sed -i '/n1_s.*offset/s/= .*/& + 1/' sim/omnetpp.ini && "
        "perl -pi -e 's/(\\d+)ns \\+ 1/($1 - 1) . \"ns\"/e' sim/omnetpp.ini",
        0);
    EXPECT_GIVES(replaying(), 1, "stream 'f' to 'b': the frame of 20000 ns took 1945 ns in place of 1944 ns");
    ASSERT_GIVES(exporting("--ethernet", "--all-open"), 0);
    EXPECT_GIVES(replaying("General"), 0, "beside 0 best-effort frames");
    EXPECT_GIVES(replaying(), 1, "not as planned at 1 of");
}

TEST_F(Inet, ScriptFindsEveryKindOfFault) {
    write_pair();
    ASSERT_GIVES(exporting("--ethernet"), 0);
    EXPECT_GIVES("python3 sim/check.py", 2, "has no .vec file");
    const auto checking = [&](const std::string& limit, const std::string& values) {
        write("sim/results/run.vec",
              fmt::format("version 3\nconfig sim-time-limit {}\n\n"
                          "vector 7 Schedule.n2_b.eth[0].macLayer s0_f:latency:vector ETV\n"
                          "attr unit s\n{}",
                          limit, values));
        return "python3 -S sim/check.py";
    };
    const std::string first = "7\t31\t0.000021944\t1.944e-06\n";
    EXPECT_GIVES(checking("121us", first), 0, "all 1 arrivals in 0.121 ms");
    EXPECT_GIVES(checking("0.122ms", first), 1, "the frame of 120000 ns did not arrive");
    EXPECT_GIVES(checking("100us", first + first), 1, "a frame arrived twice");
    EXPECT_GIVES(checking("100us", "7\t31\t0.000021943\t1.943e-06\n"), 1, "took 1943 ns in place of 1944 ns");
    EXPECT_GIVES(checking("100us", first + "7\t40\t0.00003\t1e-06\n"), 1,
                 "29000 ns, which is not in the plan");
    EXPECT_GIVES(checking("10us", ""), 2, "ended before any scheduled frame was due");
    EXPECT_GIVES(checking("100us", "7\t31\t0.0000"), 2, "run.vec: cannot be checked");
    EXPECT_GIVES("python3 -S sim/check.py s.csv", 2, "s.csv: cannot be checked: it is no vector file");
}

TEST_F(Inet, NamesStayText) {
    write("t.csv", R"csv(link,rate
"(network, ${x=1..9} */ })",1
"(${x=1..9} */ }, Tür #\)",1
"(${x=1..9} */ }, Tör #\)",1
)csv");
    write("s.csv",
          "stream,src,dst,size,period\n\"\"\"} ${a}\n[Config X]\\\",network,Tür #\\,100,100us\n"
          "bestEffort,network,Tör #\\,100,100us\n");
    ASSERT_GIVES(exporting("--ethernet"), 0);
    EXPECT_THAT(read("sim/omnetpp.ini"), HasSubstr("\n# Node 'Tür #\\'\n"));
    EXPECT_THAT(read("sim/network.ned"), HasSubstr("// '${x=1..9} */ }'\n"));
    EXPECT_GIVES(replaying(), 0, "are as planned");
}

TEST_F(Inet, RefusesWhatItCannotExpress) {
    const auto expect_refused = [&](const std::string& command, const std::string& cause) {
        EXPECT_GIVES(command, 2, cause);
        EXPECT_FALSE(exists("sim"));
    };
    write_pair("1", "10");
    expect_refused(exporting("--ethernet"), "link a>s: the switch at its end forwards 36 ns before it has");
    write_pair();
    expect_refused(exporting("", "--base-time 5"), "the simulator starts at 0");
    write("s.csv", "stream,src,dst,size,period\nf,a,b,31,100us\n");
    expect_refused(exporting(""), "stream 'f' has 31 B on the wire");
    write("s.csv", "stream,src,dst,size,period\nf,a,b,100,1001 s\n");
    expect_refused(exporting(""), "only up to 1000 s");
    ASSERT_GIVES("(echo stream,src,dst,size,period,burst; seq -f %g,a,b,64,1s,65536 16) > s.csv", 0);
    expect_refused(exporting(""), "1048576 exceed the limit of 1000000");
    write("t.csv", "link,rate,header\n\"(a, s)\",1,64\n\"(s, b)\",1,\n\"(s, c)\",10,\n\"(c, s)\",10,\n");
    write("s.csv", "stream,src,dst,size,period\nf,a,b,100,100us\ng,a,c,100,100us\n");
    expect_refused(exporting(""), "cuts stream 'f' through, but needs all of stream 'g'");
    write("s.csv", "stream,src,dst,size,period\nf,a,s,100,100us\ng,c,s,100,100us\n");
    write("a.csv", "stream,address\nf,02:00:00:00:00:01\ng,02:00:00:00:00:01\n");
    expect_refused(exporting("", "--addresses a.csv"), "stream 'g' shares its address and VLAN");
}

}  // namespace
}  // namespace nowait
