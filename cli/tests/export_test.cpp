#include <fmt/core.h>

#include <algorithm>

#include "cli/tests/gate_readers.hpp"
#include "cli/tests/program.hpp"
#include "core/formats/instance_file.hpp"
#include "core/model/random.hpp"

namespace nowait {
namespace {

class Export : public Program {
protected:
    /// Switches 0 to 2 in a ring with stations 3 to 6, in TSNKit's timing. Streams may jitter, have a
    /// priority or take the long way round. `beyond_tsnkit` adds bursts and a parallel link.
    void draw_instance(std::uint64_t seed, bool beyond_tsnkit = false) {
        std::vector<std::string> ends{"0,1", "1,2", "2,0", "3,0", "4,1", "5,2", "6,2"};
        ends.resize(beyond_tsnkit ? 8 : 7, "0,1");
        write("t.csv", cables(ends));
        Random random(seed);
        std::string streams = "stream,src,dst,size,period,jitter,priority,burst,route\n";
        streams += fmt::format("0,3,5,100,200us,,,,3>0|0>1{}|1>2|2>5\n", beyond_tsnkit ? "#2" : "");
        for (int s = 1; s < 10; ++s) {
            std::array stations{3, 4, 5, 6};
            random.shuffle(stations);
            const std::string listeners =
                s % 4 == 0 ? fmt::format("{}, {}", stations[1], stations[2]) : std::to_string(stations[1]);
            streams += fmt::format("{},{},\"[{}]\",{},{}us,15us,{},{}\n", s, stations[0], listeners,
                                   25 * random.between(1, 12), random.pick(std::array{25, 40, 50, 200}),
                                   s % 3 == 0 ? std::to_string(s / 3) : "", beyond_tsnkit && s == 5 ? 3 : 1);
        }
        write("s.csv", streams);
    }

    /// The gates of the entries that a frame overlaps.
    static std::vector<int> gates_during(const GateList& list, Ticks time, Ticks length) {
        std::vector<int> gates;
        Ticks end = time - floor_mod(time - list.start, list.cycle);
        for (std::size_t i = 0; end < time + length; i = (i + 1) % list.entries.size()) {
            end += list.entries[i].interval;
            if (end > time) {
                gates.push_back(list.entries[i].open_gates);
            }
        }
        return gates;
    }

    /// Every frame must find its own gate open and that of best effort closed, until its slack is over. With
    /// taprio it must also lie in one entry, unless the gate never closes.
    void replay(const std::map<std::string, GateList>& lists, const std::string& format, Ticks slack) {
        const Problem problem = load_instance({path("s.csv"), path("t.csv")}).problem();
        const Schedule schedule = read_schedule(read_text(path("x.csv")), problem).schedule;
        const Instance instance(problem, schedule.routes());
        const Ticks cycle = cycle_of(problem, schedule);
        for (StreamId s = 0; s < instance.size(); ++s) {
            const auto rows = static_cast<Ticks>(schedule.times(s).size());
            const int priority = problem.timed().streams[s].priority.value_or(7);
            for (std::uint32_t k = format.starts_with("yang") ? 1 : 0; k < instance.footprint(s).size();
                 ++k) {
                const Hop hop = instance.footprint(s)[k];
                const GateList& list = lists.at(instance.link_name(hop.link));
                ASSERT_TRUE(list.entries.size() == 1 || cycle % list.cycle == 0);
                ASSERT_EQ(list.class_of.at(priority), priority);
                for (Ticks frame = 0; frame < cycle / instance.period(s); ++frame) {
                    const Ticks time =
                        schedule.times(s)[frame % rows] + (frame - frame % rows) * instance.period(s);
                    const std::vector<int> gates = gates_during(list, time + hop.start, hop.length + slack);
                    const auto is_its_own = [&](int open) {
                        return (open >> priority & 1) != 0 && open % 2 == 0;
                    };
                    ASSERT_TRUE(std::ranges::all_of(gates, is_its_own) &&
                                (format != "taprio" || gates.size() == 1 || list.entries.size() == 1))
                        << "stream " << s << ", hop " << k << ", frame " << frame;
                }
            }
        }
    }

    static void check_shape(const GateList& list, std::size_t most_entries, Ticks least_interval,
                            Ticks step) {
        Ticks sum = 0;
        for (const GateEntry& entry : list.entries) {
            ASSERT_GE(entry.interval, least_interval);
            ASSERT_EQ(entry.interval % step, 0);
            sum += entry.interval;
        }
        ASSERT_EQ(sum, list.cycle);
        ASSERT_EQ(list.start % step, 0);
        ASSERT_LE(list.entries.size(), most_entries);
    }

    /// Streams from a to b across two switches, and their schedule.
    void write_line(const std::string& streams, const std::string& schedule) {
        write("t.csv", two_switches());
        write("s.csv", "stream,src,dst,size,period,burst,priority,jitter\n" + streams);
        write("x.csv", "stream,frame,time\n" + schedule);
    }

    static std::string exporting(const std::string& options) {
        return "rm -rf g; nowait export s.csv x.csv --network t.csv --out g --format " + options;
    }

    static std::string solving(const std::string& options = "") {
        return "nowait solve s.csv --network t.csv -o x.csv " + options;
    }
};

TEST_F(Export, EveryFormatReadsBackAndReplays) {
    for (std::uint64_t seed = 0; seed < 8 + rounds(70); ++seed) {
        const std::string format = std::array{"tsnkit", "yang-xml", "yang-json", "taprio"}.at(seed % 4);
        const std::size_t most = std::array{1000, 30, 7, 2}.at(seed / 4 % 4);
        SCOPED_TRACE(fmt::format("seed {}, {}", seed, format));
        const bool is_device = format != "tsnkit";
        draw_instance(seed, is_device);
        ASSERT_GIVES(solving(is_device ? "" : "--within-period --tick 100"), 0);
        if (is_device) {  // A shift of the whole schedule makes windows wrap.
            ASSERT_GIVES(
                fmt::format("awk -F, -v OFS=, 'NR > 1 {{ $3 -= {} }} 1' x.csv > y.csv; mv y.csv x.csv",
                            seed * 137),
                0);
        }
        // The simulator cannot join the windows of several priorities.
        const bool widens = is_device || seed % 8 != 0;
        if (widens && !is_device) {
            ASSERT_GIVES("sed -i 's/15us,[0-9],/15us,,/' s.csv", 0);
        }
        const Ticks slack = widens ? std::array{0, 700, 3000, 30'000, 1}.at(seed % 5) : 0;
        const Ticks step = widens && seed % 7 < 3 ? 200 : 1;
        ASSERT_GIVES(
            exporting(fmt::format("{} --max-entries {} --guard-band {} --slack {} --gate-clock {}", format,
                                  widens ? most : 1000, widens ? seed % 3 * 500 : 0, slack, step)),
            0, "left to other traffic");
        const auto lists = read_gate_lists(path("g"), format);
        for (const auto& [link, list] : lists) {
            check_shape(list, is_device ? most : SIZE_MAX, format == "taprio" ? 480 : 1, step);
        }
        replay(lists, format, slack);
    }
}

TEST_F(Export, GivesEachTargetItsSlackAndSaysWhatItCosts) {
    write_line("f,a,b,105,100us\n", "f,0,0\n");
    for (const auto& [options, slack] : {std::pair("taprio", 30'000),
                                         {"taprio --offload", 1000},
                                         {"yang-json", 1000},
                                         {"taprio --slack 7", 7}}) {
        ASSERT_GIVES(exporting(options), 0, "without slack");
        const GateList list = read_gate_lists(path("g"), options[0] == 't' ? "taprio" : "yang").at("s1>s2");
        EXPECT_THAT(list.entries, testing::Contains(GateEntry{0x80, 1000 + slack})) << options;
    }
    EXPECT_GIVES(exporting("taprio") + " | tr -s ' '", 0, "a>s1 100000 2 69% 99%");
}

TEST_F(Export, WritesEachModeOfTaprio) {
    write_line("f,a,b,105,100us\n", "f,0,500\n");
    const auto commands = [](const std::string& options, const std::string& node) {
        return exporting("taprio --base-time 1s " + options) + " >/dev/null; tc() { echo \"$*\"; }; . g/" +
               node;
    };
    EXPECT_GIVES(commands("", "a.sh"), 0,
                 "base-time 1000000500 sched-entry S 80 31000 sched-entry S 7f 69000 clockid");
    EXPECT_THAT(read("g/injections.csv"), HasSubstr("\na,eth0,f,0,500,100000,7,501,1000000000,"));
    EXPECT_GIVES(commands("--offload", "a.sh"), 0, "S 7f 98000 flags 0x2\n");
    EXPECT_GIVES(commands("--txtime", "a.sh"), 0, "etf clockid CLOCK_TAI delta 29999 skip_sock_check\n");
    EXPECT_THAT(read("g/injections.csv"), HasSubstr(",500,100000,7,30499,"));
    EXPECT_THAT(read("g/s1.sh"), Not(HasSubstr("flags 0x")));
    EXPECT_GIVES(commands("--txtime --offload", "a.sh"), 0, "delta 200000 offload skip_sock_check\n");
    EXPECT_THAT(out(), HasSubstr("flags 0x1 txtime-delay 400000 clockid CLOCK_TAI\n"));
    EXPECT_THAT(read("g/injections.csv"), HasSubstr(",500,100000,7,501,"));
}

TEST_F(Export, ListsEachFrameOfABurstAndOfALongerCycle) {
    write_line("f,a,b,125,20us,2,3,5us\n", "f,0,19500\nf,1,39600\n");
    for (const std::string format : {"taprio", "yang-xml"}) {
        EXPECT_GIVES(exporting(format) + " && cut -d, -f4-7,10,11,14 g/injections.csv", 0,
                     "frame,time,cycle,traffic_class,in_burst,size,priority\n0,19500,40000,3,0,125,3\n"
                     "0,20500,40000,3,1,125,3\n1,39600,40000,3,0,125,3\n1,600,40000,3,1,125,3\n");
    }
    EXPECT_GIVES(exporting("tsnkit"), 2, "stream 'f' has a burst of 2");
}

TEST_F(Export, GivesTheSimulatorEachPriorityAndALongerCycle) {
    write_line("f,a,b,125,20us,,3,5us\ng,a,b,125,20us\n", "f,0,0\nf,1,22000\ng,0,1000\n");
    EXPECT_GIVES(exporting("tsnkit") + " && grep '(0, 1)' g/nowait-GCL.csv | cut -d, -f3-", 0,
                 "3,0,1000,40000\n7,1000,2000,40000\n7,21000,22000,40000\n3,22000,23000,40000\n");
    EXPECT_THAT(read("g/nowait-QUEUE.csv"), HasSubstr("0,1,\"(0, 1)\",3\n"));
    EXPECT_GIVES(exporting("tsnkit --guard-band 100"), 2, "it opens one queue at a time");
}

TEST_F(Export, ForwardsAlongTheSchedulesRoutes) {
    write("t.csv", cables({"a,s1", "s1,s2", "s1,s2", "s2,s3", "s3,s1", "s2,b"}));
    write("s.csv", "stream,src,dst,size,period\nf,a,b,125,1ms\ng,a,b,125,1ms\n");
    write("x.csv", "stream,frame,time,route\nf,0,0,a>s1|s1>s3|s3>s2|s2>b\ng,0,50000,a>s1|s1>s2#2|s2>b\n");
    write("a.csv", "stream,address,vlan\ng,02:00:00:00:00:0b,9\n");
    for (const std::string format : {"yang-json", "taprio"}) {
        ASSERT_GIVES(exporting(format + " --addresses a.csv --class 5"), 0);
        EXPECT_EQ(read("g/forwarding.csv"),
                  "node,interface,stream,address,vlan,priority,from_interface\n"
                  "s1,swp3,f,03:4e:57:00:00:01,2,5,swp0\ns3,swp0,f,03:4e:57:00:00:01,2,5,swp1\n"
                  "s2,swp3,f,03:4e:57:00:00:01,2,5,swp2\n"
                  "s1,swp2,g,02:00:00:00:00:0b,9,5,swp0\ns2,swp3,g,02:00:00:00:00:0b,9,5,swp1\n");
        EXPECT_THAT(read_gate_lists(path("g"), format).at("s1>s2").entries,
                    ElementsAre(GateEntry{0xff, 1'000'000}));
    }
    EXPECT_GIVES(
        "cp a.csv g/ports.csv; nowait export s.csv x.csv --network t.csv --out g --format taprio "
        "--addresses g/ports.csv",
        2, "uses this file");
    EXPECT_GIVES("sed -i /^f,/d s.csv x.csv; " + exporting("tsnkit"), 2, "stream 'g' takes s1>s2#2");
}

TEST_F(Export, KeepsToTheListLimitOfTheTopology) {
    write("tas.json", tas_benchmark());
    const std::string command =
        "sed -i 's/\"egressQueues\": 4/\"gclEntries\": 2/' tas.json; nowait solve tas.json "
        "-o x.csv && nowait export tas.json x.csv --out g --format yang-json";
    ASSERT_GIVES(command + " --max-entries 3", 0);
    EXPECT_THAT(read_gate_lists(path("g"), "yang-json").at("sw>b#2").entries, testing::SizeIs(2));
    EXPECT_THAT(read("g/sw.json"), AllOf(HasSubstr("list-max\": 2,"), HasSubstr("list-max\": 3,")));
    EXPECT_THAT(read("g/injections.csv"), HasSubstr(",1,80,03:4e:57:00:00:01,2,5\n"))
        << "sizes lose their 20 B";
}

TEST_F(Export, WarnsOfWhatWouldGoWrongOnDevices) {
    const auto warnings = [&](const std::string& options) {
        return run(exporting(options)) == 0 ? err() : "failed";
    };
    write_line("f,a,b,100,1ms\ng,a,b,100,1ms\n", "f,0,0\ng,0,959\n");
    EXPECT_THAT(warnings("yang-xml"), AllOf(HasSubstr("collide on link a>s1"), HasSubstr("--ethernet"),
                                            HasSubstr("class 7 also carries spanning tree")));
    write("x.csv", "stream,frame,time\nf,0,0\ng,0,960\n");
    EXPECT_EQ(warnings("taprio --class 5"), "");
    EXPECT_EQ(warnings("taprio --class 5 --overhead 20"), "");
    EXPECT_THAT(warnings("taprio --class 0"), HasSubstr("untagged traffic"));
    write_line("f,a,b,1180,20us\n", "f,0,0\n");
    EXPECT_THAT(warnings("yang-xml --class 5 --slack 0"), HasSubstr("shut out of 3 links, such as a>s1"));
    EXPECT_THAT(read("g/ports.csv"), HasSubstr("\na,eth0,s1,20000,2,0.000000,10400,"));
}

TEST_F(Export, AnEditReplacesEachList) {
    write_line("f,a,b,100,1ms\n", "f,0,0\n");
    EXPECT_GIVES(
        exporting("yang-xml --edit-config") +
            " && xmllint --xpath 'count(//*[local-name()=\"admin-control-list\"]/@*[local-name()="
            "\"operation\" and contains(namespace-uri(), \"netconf:base\") and .=\"replace\"])' g/s2.xml",
        0, "to g\n3");
}

TEST_F(Export, TcParsesEveryCommand) {
    draw_instance(1);
    // No such devices exist, so tc parses each command and then stops short of the kernel.
    ASSERT_GIVES(solving() +
                     "; awk -F'\"' 'NR == 1 { print \"link,interface\"; next } { print FS $2 FS "
                     "\",nowait-none\" NR }' t.csv > n.csv",
                 0);
    for (const auto& [mode, commands] : {std::pair("", 14), {"--offload", 14}, {"--offload --txtime", 18}}) {
        ASSERT_GIVES(
            exporting("taprio --interfaces n.csv ") + mode +
                " && ! grep -h '^tc' g/*.sh | grep -v nowait-none && shellcheck g/*.sh g/*.forwarding",
            0);
        ASSERT_GIVES(
            "sed '/^set -e/d; s/^    refused .*/true/' g/*.sh | sh 2>&1 | sed 's/none[0-9]*//' | uniq -c", 0);
        EXPECT_EQ(out(), fmt::format("     {} Cannot find device \"nowait-\"\n", commands)) << mode;
    }
}

TEST_F(Export, KeepsNamesAsText) {
    write("t.csv", cables({"=a,../$(touch x)", "../$(touch x),<b&>"}));
    write("s.csv", "stream,src,dst,size,period\n@f,=a,<b&>,100,1ms\n");
    write("n.csv", "link,interface\n\"(=a, ../$(touch x))\",`>y`'\n");
    ASSERT_GIVES(solving() + " && " + exporting("yang-xml") + " && xmllint --noout g/*.xml", 0);
    ASSERT_GIVES(exporting("taprio --interfaces n.csv"), 0);
    EXPECT_GIVES("tc() { echo \"$4\"; }; for f in g/*.sh; do . \"$f\"; done", 0, "`>y`'\n");
    EXPECT_GIVES(
        "tc() { :; }; bridge() { :; }; ip() { echo \"$4\"; }; for f in g/*.forwarding; do . \"$f\"; done", 0,
        "`>y`'\n");
    EXPECT_GIVES("tc() { false; }; . g/_a.sh 2>&1", 1, "link =a>../$(touch x) in");
    EXPECT_FALSE(exists("x") || exists("y"));
    EXPECT_THAT(read("g/injections.csv"), HasSubstr("\n'=a,`>y`','@f,0,0,1000000,7,"));
}

TEST_F(Export, RefusesWithTheCauseAndWritesNothing) {
    write("t.csv", two_switches());
    write("s.csv", "stream,src,dst,size,period\nf,a,b,100,3s\ng,a,b,100,3s\n");
    write("x.csv", "stream,frame,time\nf,0,0\ng,0,799\n");
    EXPECT_GIVES(exporting("yang-xml 2>&1"), 1, "collide on link a>s1");
    EXPECT_FALSE(exists("g"));
    write("x.csv", "stream,frame,time\nf,0,0\ng,0,850\n");
    EXPECT_GIVES(exporting("taprio"), 2, "exceeds taprio's limit");
    EXPECT_GIVES(exporting("tsnkit"), 2, "solve with --within-period --tick 100");
    EXPECT_GIVES("sed -i s/3s/5000000001/ s.csv; " + exporting("yang-json"), 2, "cannot hold its cycle");
    EXPECT_FALSE(exists("g"));
}

TEST_F(Export, RefusesOptionsThatTheFormatCannotHonour) {
    write_line("f,a,b,100,20us\n", "f,0,0\n");
    for (const std::string options :
         {"yang-xml --offload", "tsnkit --txtime", "taprio --edit-config", "tsnkit --addresses s.csv",
          "tsnkit --base-time 1", "taprio --txtime --all-open", "taprio --txtime --slack 0"}) {
        EXPECT_GIVES(exporting(options), 2, "cannot honour --");
        EXPECT_FALSE(exists("g"));
    }
    EXPECT_GIVES(exporting("taprio --txtime"), 2, "its gate never closes");
    EXPECT_GIVES(exporting("tsnkit --ethernet"), 2, "it knows no preamble");
    EXPECT_GIVES(exporting("yang-xml --gate-clock 300"), 2, "no multiple of the gate clock");
    EXPECT_FALSE(exists("g"));
}

TEST_F(Export, TsnkitFilesVerifyAgain) {
    draw_instance(2);
    const std::string verify = "nowait verify s.csv g/nowait-OFFSET.csv --network t.csv";
    ASSERT_GIVES(solving("--within-period --tick 100") + " && " + exporting("tsnkit") + " && " + verify, 0,
                 "valid: 10 streams");
    EXPECT_GIVES("nowait gantt s.csv g/nowait-OFFSET.csv --network t.csv -o g/nowait-ROUTE.csv", 2,
                 "uses this file");
    EXPECT_GIVES("sed 2d g/nowait-ROUTE.csv > r.csv; " + verify + " --routes r.csv", 2,
                 "r.csv:2: stream '0': the route has a gap");
    EXPECT_GIVES("sed -i '2,$s/[0-9]*$/0/' g/nowait-OFFSET.csv; " + verify, 1, "collide");
    EXPECT_GIVES("mv r.csv g/nowait-ROUTE.csv; " + verify, 2, "nowait-ROUTE.csv:2: ");
}

}  // namespace
}  // namespace nowait
