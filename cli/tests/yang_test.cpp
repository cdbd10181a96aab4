// The YANG exports, held against the IEEE's modules by yanglint and by a NETCONF server.
#include <fmt/core.h>

#include <map>

#include "cli/tests/program.hpp"

namespace nowait {
namespace {

/// The parameter is the year of the revision.
class Yang : public Program, public testing::WithParamInterface<std::string> {
protected:
    void SetUp() override {
        if (std::getenv("NOWAIT_PUBLIC_DATA") == nullptr) {
            GTEST_SKIP() << "NOWAIT_PUBLIC_DATA is not set";
        }
        write("t.csv", two_switches());
        write("s.csv",
              "stream,src,dst,size,period,priority\nf,a,b,105,1ms,5\ng,a,b,105,1ms,1\nh,a,b,105,1ms,5\n");
        write("x.csv", "stream,frame,time\nf,0,0\ng,0,100000\nh,0,200000\n");
        // yanglint knows NETCONF's operations, once a module has claimed their namespace.
        write("ietf-netconf.yang",
              "module ietf-netconf { namespace 'urn:ietf:params:xml:ns:netconf:base:1.0'; prefix nc; }");
    }

    static std::string modules(const std::string& year = GetParam()) {
        return fmt::format("\"$NOWAIT_PUBLIC_DATA\"/yang{}", year == "2023" ? "" : "-" + year);
    }

    static std::string exporting(const std::string& folder, const std::string& options) {
        return fmt::format(
            "nowait export s.csv x.csv --network t.csv --yang-revision {} --out {} --format {} >/dev/null",
            GetParam(), folder, options);
    }

    /// Prints the document as yanglint has understood it.
    static std::string linting(const std::string& file, const std::string& type,
                               const std::string& year = GetParam()) {
        return fmt::format(
            "yanglint -p {0} -t {1} -f json "
            "{0}/{{iana-if-type*,ieee802-dot1q-bridge,ieee802-dot1q-sched*}}.yang "
            "ietf-netconf.yang {2}",
            modules(year), type, file);
    }

    /// Reads the values of some leaves from XML or JSON, in their order.
    static std::string values_of(const std::string& leaves) {
        return fmt::format(R"( | grep -oP '[<"]({})(>|": "?)\K[0-9]+' | xargs)", leaves);
    }
};

TEST_P(Yang, YanglintReadsTheSameFromBothForms) {
    ASSERT_GIVES(
        exporting("g", "yang-xml --base-time 1800000000.5s") + " && " + linting("g/s1.xml", "config"), 0);
    const std::string from_xml = out();
    ASSERT_GIVES(
        exporting("g", "yang-json --base-time 1800000000.5s") + " && " + linting("g/s1.json", "config"), 0);
    EXPECT_EQ(out(), from_xml);
    write("read.json", from_xml);
    // The port towards the talker is idle. On the other, each frame starts after 840 ns and 2 us.
    EXPECT_GIVES("cat read.json" + values_of("time-interval-value"), 0,
                 "1000000 2840 2000 98000 2000 98000 2000 795160\n");
    EXPECT_GIVES("cat read.json" + values_of("gate-states-value"), 0, "255 221 32 221 2 221 32 221\n");
    EXPECT_GIVES("cat read.json" + values_of("seconds|nanoseconds|fractional-seconds"), 0,
                 "1800000000 500000000 1800000000 500000000\n");
}

TEST_P(Yang, YanglintAcceptsEditsAndRefusesOtherRevisions) {
    for (const std::string form : {"xml", "json"}) {
        EXPECT_GIVES(
            exporting("g", "yang-" + form + " --edit-config") + " && " + linting("g/s2." + form, "edit"), 0);
    }
    for (const std::string year : {"2018", "2020", "2023"}) {
        EXPECT_EQ(run(linting("g/s2.xml", "edit", year)) == 0, year == GetParam()) << year << err();
    }
}

TEST_P(Yang, AnEditReplacesWhatHoldsEachList) {
    const std::map<std::string, std::string> replaced{{"2018", "gate-parameters\n"},
                                                      {"2020", "traffic-class-v2 admin-control-list\n"},
                                                      {"2023", "admin-control-list\n"}};
    ASSERT_GIVES(
        exporting("g", "yang-xml --edit-config") +
            R"( && grep -oP '<\K\S+(?= .*nc:operation="replace")' g/s2.xml | awk '!seen[$0]++' | xargs)",
        0);
    EXPECT_EQ(out(), replaced.at(GetParam()));
}

INSTANTIATE_TEST_SUITE_P(Revision, Yang, testing::Values("2018", "2020", "2023"),
                         [](const auto& named) { return named.param; });

/// netconfd 2.13 compares identities as text, under prefixes of its own. The conditions of the older modules
/// are then never true, and it drops what they guard.
using YangOnAServer = Yang;

TEST_P(YangOnAServer, AShortListReplacesALongOne) {
    // A device knows its own limits, which the server is told with a first document.
    ASSERT_GIVES(exporting("device", "yang-xml --max-entries 100") + " && " +
                     exporting("long", "yang-xml --edit-config") + " && " +
                     exporting("short", "yang-xml --edit-config --max-entries 3") +
                     " && sed -i -E 's/(supported-interval-max>)[0-9]+/\\11000000/' device/s1.xml"
                     " && sed 's/ nc:operation=\"replace\"//' short/s1.xml > merge.xml",
                 0);
    const std::string entries = values_of("index|time-interval-value|gate-states-value");
    const auto loading = [](const std::string& files) {
        return fmt::format(
            "python3 '{}/cli/tests/netconf_edits.py' {} device/s1.xml {} > running.xml && cat running.xml",
            NOWAIT_SOURCE, modules(), files);
    };
    const auto sorted = [&](const std::string& command) {  // A server may put leaves in any order.
        EXPECT_GIVES("set -o pipefail; " + command + entries + " -n 1 | sort -n", 0, "255\n");
        return out();
    };
    const std::string short_list = sorted("cat short/s1.xml");
    const std::string long_list = sorted("cat long/s1.xml");
    ASSERT_LT(short_list.size(), long_list.size());
    EXPECT_EQ(sorted(loading("long/s1.xml")), long_list);
    EXPECT_EQ(sorted(loading("long/s1.xml short/s1.xml")), short_list);
    EXPECT_NE(sorted(loading("long/s1.xml merge.xml")), short_list) << "a merge keeps the long list's tail";
}

INSTANTIATE_TEST_SUITE_P(Revision, YangOnAServer, testing::Values("2023"),
                         [](const auto& named) { return named.param; });

using YangRevisions = Program;

TEST_F(YangRevisions, EachGivesThePrioritiesTheirClasses) {
    write("t.csv", "link,rate,q_num\n\"(a, s)\",1,2\n\"(s, b)\",1,2\n");
    write("s.csv", "stream,src,dst,size,period\nf,a,b,105,1ms\n");
    write("x.csv", "stream,frame,time\nf,0,0\n");
    const std::string exporting = "nowait export s.csv x.csv --network t.csv --out g --format ";
    const std::string squeezed = " && tr -d ' \"\\n' < g/s.json";
    ASSERT_GIVES(exporting + "yang-json --yang-revision 2018" + squeezed, 0,
                 "{priority:6,available-traffic-class:[{num-traffic-class:2,traffic-class:0}]},"
                 "{priority:7,available-traffic-class:[{num-traffic-class:2,traffic-class:1}]}]");
    EXPECT_THAT(out(), HasSubstr("admin-control-list-length:3,"));
    EXPECT_GIVES(exporting + "yang-json --yang-revision 2020" + squeezed, 0,
                 "{index:6,priority:6}]},{traffic-class:1,priority:[{index:0,priority:7}]}]");
    EXPECT_GIVES(exporting + "yang-json" + squeezed, 0, "priority6:0,priority7:1}");
    EXPECT_GIVES(exporting + "yang-xml --yang-revision 2019", 2, "2018, 2020");
    EXPECT_GIVES(exporting + "taprio --yang-revision 2018", 2, "cannot honour --yang-revision");
}

}  // namespace
}  // namespace nowait
