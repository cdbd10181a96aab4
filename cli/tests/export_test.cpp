#include <fmt/core.h>

#include "cli/tests/gate_readers.hpp"
#include "cli/tests/program.hpp"
#include "core/formats/instance_file.hpp"
#include "core/model/random.hpp"

namespace nowait {
namespace {

class Export : public Program {
protected:
    /// Switches 0 to 2 in a line with stations 3 to 6, in TSNKit's timing, and streams with and without
    /// jitter.
    void draw_instance(std::uint64_t seed) {
        write("t.csv", cables({"0,1", "1,2", "3,0", "4,1", "5,2", "6,2"}));
        Random random(seed);
        std::string streams = "stream,src,dst,size,period,jitter\n";
        for (int s = 0; s < 10; ++s) {
            std::array stations{3, 4, 5, 6};
            random.shuffle(stations);
            const std::string listeners =
                s % 4 == 0 ? fmt::format("{}, {}", stations[1], stations[2]) : std::to_string(stations[1]);
            streams += fmt::format("{},{},\"[{}]\",{},{}us,15us\n", s, stations[0], listeners,
                                   25 * random.between(1, 12), random.pick(std::array{25, 40, 50, 200}));
        }
        write("s.csv", streams);
    }

    static bool is_open(const GateList& list, Ticks time, Ticks length) {
        Ticks begin = time - floor_mod(time, list.cycle);
        for (std::size_t i = 0; begin < time + length; i = (i + 1) % list.entries.size()) {
            begin += list.entries[i].interval;
            if (begin > time && list.entries[i].open_gates != 0x80) {
                return false;
            }
        }
        return true;
    }

    /// Every frame of the hyperperiod must find its own gate open, and all others closed.
    void replay(const std::map<std::string, GateList>& lists, bool switches_only) {
        const Instance instance = load_instance({path("s.csv"), path("t.csv")});
        const Schedule schedule = read_schedule(read_text(path("x.csv")), instance.problem()).schedule;
        for (StreamId s = 0; s < instance.size(); ++s) {
            const auto rows = static_cast<Ticks>(schedule.times(s).size());
            for (std::uint32_t k = switches_only ? 1 : 0; k < instance.footprint(s).size(); ++k) {
                const Hop hop = instance.footprint(s)[k];
                const GateList& list = lists.at(instance.link_name(hop.link));
                ASSERT_EQ(instance.hyperperiod() % list.cycle, 0);
                for (Ticks frame = 0; frame < instance.hyperperiod() / instance.period(s); ++frame) {
                    const Ticks time =
                        schedule.times(s)[frame % rows] + (frame - frame % rows) * instance.period(s);
                    ASSERT_TRUE(is_open(list, time + hop.start, hop.length))
                        << "stream " << s << ", hop " << k << ", frame " << frame;
                }
            }
        }
    }

    static void check_shape(const GateList& list, std::size_t most_entries, Ticks least_interval) {
        Ticks sum = 0;
        for (const GateEntry& entry : list.entries) {
            ASSERT_GE(entry.interval, least_interval);
            sum += entry.interval;
        }
        ASSERT_EQ(sum, list.cycle);
        ASSERT_LE(list.entries.size(), most_entries);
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
        draw_instance(seed);
        ASSERT_GIVES(solving(format == "tsnkit" ? "--within-period --tick 100" : ""), 0);
        if (format != "tsnkit") {  // A shift of the whole schedule makes windows wrap.
            ASSERT_GIVES(
                fmt::format("awk -F, -v OFS=, 'NR > 1 {{ $3 -= {} }} 1' x.csv > y.csv; mv y.csv x.csv",
                            seed * 137),
                0);
        }
        ASSERT_GIVES(
            exporting(fmt::format("{} --max-entries {} --guard-band {}", format, most, seed % 3 * 500)), 0,
            "left to other traffic");
        const auto lists = read_gate_lists(path("g"), format);
        for (const auto& [link, list] : lists) {
            check_shape(list, format == "tsnkit" ? SIZE_MAX : most, format == "taprio" ? 480 : 1);
        }
        replay(lists, format.starts_with("yang"));
    }
}

TEST_F(Export, YanglintAcceptsBothForms) {
    if (std::getenv("NOWAIT_PUBLIC_DATA") == nullptr) {
        GTEST_SKIP() << "NOWAIT_PUBLIC_DATA is not set";
    }
    const auto lint = [](const std::string& type) {
        return " && y=$NOWAIT_PUBLIC_DATA/yang && for f in g/[012].*; do yanglint -p \"$y\" -t " + type +
               " \"$y\"/{ieee802-dot1q-sched-bridge,ieee802-dot1q-sched,iana-if-type@*}.yang $f || exit 9; "
               "done";
    };
    draw_instance(1);
    ASSERT_GIVES(solving(), 0);
    for (const std::string format : {"yang-xml", "yang-json"}) {
        EXPECT_GIVES(exporting(format + " --base-time 1800000000.5s") + lint("config"), 0);
        EXPECT_GIVES(exporting(format + " --edit-config") + lint("edit"), 0);
        EXPECT_GIVES(exporting(format + " --edit-config") + lint("config"), 9)
            << "the check must be able to fail";
    }
}

TEST_F(Export, TcParsesEveryCommand) {
    draw_instance(1);
    // No such devices exist, so tc parses each command and then stops short of the kernel.
    ASSERT_GIVES(solving() +
                     "; awk -F'\"' 'NR == 1 { print \"link,interface\"; next } { print FS $2 FS "
                     "\",nowait-none\" NR }' t.csv > n.csv",
                 0);
    ASSERT_GIVES(
        exporting("taprio --interfaces n.csv") + " && ! grep -h 'tc qdisc' g/*.sh | grep -v nowait-none", 0);
    ASSERT_GIVES(
        "shellcheck g/*.sh && cat g/*.sh | grep -v '^set -e' | sh 2>&1 | sed 's/none[0-9]*//' | uniq -c", 0);
    EXPECT_EQ(out(), "     12 Cannot find device \"nowait-\"\n");
}

TEST_F(Export, KeepsNamesAsText) {
    write("t.csv", cables({"=a,../$(touch x)", "../$(touch x),<b&>"}));
    write("s.csv", "stream,src,dst,size,period\n@f,=a,<b&>,100,1ms\n");
    write("n.csv", "link,interface\n\"(=a, ../$(touch x))\",`>y`'\n");
    ASSERT_GIVES(solving() + " && " + exporting("yang-xml") + " && xmllint --noout g/*.xml", 0);
    ASSERT_GIVES(exporting("taprio --interfaces n.csv"), 0);
    EXPECT_GIVES("tc() { echo \"$4\"; }; for f in g/*.sh; do . \"$f\"; done", 0, "`>y`'\n");
    EXPECT_FALSE(exists("x") || exists("y"));
    EXPECT_THAT(read("g/injections.csv"), HasSubstr("\n'=a,`>y`','@f,0,0,1000000,7\n"));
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
