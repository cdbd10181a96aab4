#include "core/devices/gate_lists.hpp"

#include <fmt/core.h>

#include "core/devices/deployment.hpp"
#include "core/formats/tests/samples.hpp"

namespace nowait {
namespace {

/// Rows may end with a burst and a priority.
Problem problem_of(const std::string& rows, const std::string& topology = two_switches()) {
    return read_tsnkit_streams({"s.csv", "stream,src,dst,size,period,burst,priority,jitter\n" + rows},
                               read_tsnkit_topology({"t.csv", topology}))
        .problem();
}

std::vector<GateList> lists_of(const Problem& problem, const Times& times, const GateOptions& options = {},
                               const TrafficOptions& traffic = {}) {
    const Schedule schedule(times);
    return derive_gate_lists(Traffic(problem, schedule, traffic), options);
}

/// The list of the link from a to s1, on which 125 B take 1,000 ns.
std::string first_list(const std::string& streams, const Times& times, const GateOptions& options = {},
                       const TrafficOptions& traffic = {}) {
    const GateList list = lists_of(problem_of(streams), times, options, traffic).front();
    std::string text =
        fmt::format("{}{}:", list.cycle, list.start == 0 ? "" : fmt::format(" from {}", list.start));
    for (const GateEntry& entry : list.entries) {
        text += fmt::format(" {:02x}/{}", entry.open_gates, entry.interval);
    }
    return text;
}

TEST(GateLists, SplitAWindowThatWraps) {
    EXPECT_EQ(first_list("f,a,b,125,10us\n", {{9600}}), "10000: 80/600 7f/9000 80/400");
    EXPECT_EQ(first_list("f,a,b,125,10us\n", {{-400}}), "10000: 80/600 7f/9000 80/400");
}

TEST(GateLists, StartWithAWindowWhereNoneMayBeSplit) {
    EXPECT_EQ(first_list("f,a,b,125,10us\n", {{9600}}, {.starts_with_window = true}),
              "10000 from 9600: 80/1000 7f/9000");
    // The slack leaves no gap, and the one entry still ends between two frames.
    EXPECT_EQ(first_list("f,a,b,125,10us\n", {{9600}}, {.slack = 20'000, .starts_with_window = true}),
              "10000 from 9600: 80/10000");
    EXPECT_EQ(first_list("f,a,b,125,2us,,2\ng,a,b,125,2us\n", {{500}, {1500}}, {.starts_with_window = true}),
              "2000 from 500: 04/1000 80/1000");
}

TEST(GateLists, JoinAdjacentWindowsAndTakeTheShortestCycle) {
    EXPECT_EQ(first_list("f,a,b,125,10us\ng,a,b,125,10us\nother,b,a,125,1ms\n", {{0}, {1000}, {0}}),
              "10000: 80/2000 7f/8000");
    EXPECT_EQ(first_list("f,a,b,125,10us\ng,a,b,125,10us\n", {{100}, {5100}}),
              "5000: 7f/100 80/1000 7f/3900");
}

TEST(GateLists, FollowTheOptions) {
    const std::string one = "f,a,b,125,10us\n";
    EXPECT_EQ(first_list(one, {{0}}, {}, {.default_class = 2}), "10000: 04/1000 fb/9000");
    EXPECT_EQ(first_list(one, {{100}}, {.guard_band = 300}), "10000: 80/1100 7f/8700 80/200");
    EXPECT_EQ(first_list(one, {{100}}, {.slack = 300}), "10000: 7f/100 80/1300 7f/8600");
    EXPECT_EQ(first_list(one, {{100}}, {.min_interval = 480}), "10000: 80/1100 7f/8900");
    EXPECT_EQ(first_list(one, {{100}}, {.all_open = true}), "1000000: ff/1000000");
}

TEST(GateLists, RoundOutwardsToTheGateClockAndKeepTheCycle) {
    EXPECT_EQ(first_list("f,a,b,125,10us\n", {{350}}, {.gate_clock = 200}), "10000: 7f/200 80/1200 7f/8600");
    EXPECT_REFUSED(first_list("f,a,b,125,10us\n", {{0}}, {.gate_clock = 300}),
                   "link a>s1: its cycle of 10000 ns is no multiple of the gate clock of 300 ns");
}

TEST(GateLists, HoldTheRealFrameOnEthernet) {
    EXPECT_EQ(first_list("f,a,b,10,10us\n", {{0}}, {}, {.is_on_ethernet = true}), "10000: 80/672 7f/9328");
}

TEST(GateLists, OpenEachStreamsOwnClassForItsWholeBurst) {
    const std::string two = "f,a,b,125,10us,3,2\ng,a,b,125,10us\n";
    EXPECT_EQ(first_list(two, {{0}, {3000}}), "10000: 04/3000 80/1000 7b/6000");
    EXPECT_EQ(first_list(two, {{0}, {3000}}, {.slack = 1}), "10000: 84/4001 7b/5999");
    EXPECT_EQ(first_list(two, {{0}, {3000}}, {.max_entries = 2}), "10000: 84/4000 7b/6000");
    EXPECT_EQ(first_list(two, {{0}, {5000}}, {}, {.default_class = 5}),
              "10000: 04/3000 db/2000 20/1000 db/4000");
}

TEST(GateLists, MapEachPriorityToAClassThatThePortHas) {
    const std::string topology = "link,rate,q_num\n\"(a, s)\",1,4\n\"(s, b)\",1,8\n";
    const Problem problem = problem_of("f,a,b,125,10us\n", topology);
    EXPECT_THAT(lists_of(problem, {{0}})[0].class_of, ElementsAre(0, 1, 2, 2, 2, 2, 2, 3));
    // The stream has one priority on both ports.
    const std::vector<GateList> lists = lists_of(problem, {{0}}, {}, {.default_class = 3});
    EXPECT_THAT(lists[0].class_of, ElementsAre(0, 1, 2, 3, 2, 2, 2, 2));
    EXPECT_THAT(lists[1].class_of, ElementsAre(0, 1, 2, 3, 4, 5, 6, 7));
    // Priorities that the port has no classes for take its highest, and leave class 0 to other traffic.
    const Problem four =
        problem_of("f,a,b,125,1ms,,6\ng,a,b,125,1ms,,5\nh,a,b,125,1ms,,4\ni,a,b,125,1ms,,1\n", topology);
    EXPECT_THAT(lists_of(four, {{0}, {1000}, {2000}, {3000}})[0].class_of,
                ElementsAre(0, 1, 0, 0, 1, 2, 3, 0));
}

TEST(GateLists, KeepEveryGateOpenOnAnIdlePort) {
    const Problem problem = problem_of("f,a,b,125,1ms\n", two_switches("10 Mbit/s,0,0"));
    const GateList idle = lists_of(problem, {{0}}, {.gate_clock = 8})[1];
    EXPECT_THAT(idle.entries, ElementsAre(GateEntry{0xff, 13'000'000})) << "it holds ten full frames";
}

TEST(GateLists, CloseTheSmallestGapsFirst) {
    const std::string three = "f,a,b,125,20us\ng,a,b,125,20us\nh,a,b,125,20us\n";
    const Times times{{0}, {7000}, {9000}};
    EXPECT_EQ(first_list(three, times, {.max_entries = 6}),
              "20000: 80/1000 7f/6000 80/1000 7f/1000 80/1000 7f/10000");
    EXPECT_EQ(first_list(three, times, {.max_entries = 5}), "20000: 80/1000 7f/6000 80/3000 7f/10000");
    EXPECT_EQ(first_list(three, times, {.max_entries = 2}), "20000: 80/10000 7f/10000");
    EXPECT_EQ(first_list(three, times, {.max_entries = 1}), "20000: 80/20000");
}

TEST(GateLists, Fit125MicrosecondsBeside128Milliseconds) {
    EXPECT_EQ(first_list("f,a,b,125,125us\ng,a,b,125,128ms\n", {{0}, {1000}}, {.max_entries = 30}),
              "125000: 80/2000 7f/123000");
}

TEST(GateLists, SpanACycleLongerThanTheHyperperiod) {
    EXPECT_EQ(first_list("f,a,b,125,10us,,,2us\n", {{0, 11'000}}), "20000: 80/1000 7f/10000 80/1000 7f/8000");
}

TEST(GateLists, OpenEveryBranchOfAMulticast) {
    const std::vector<GateList> lists = lists_of(problem_of("f,a,\"[b, c]\",125,10us\n"), {{0}});
    for (const LinkId branch : {4, 6}) {
        EXPECT_THAT(lists[branch].entries,
                    ElementsAre(GateEntry{0x7f, 6000}, GateEntry{0x80, 1000}, GateEntry{0x7f, 3000}));
    }
}

TEST(GateLists, LeaveOtherTrafficOnlyTheGapsThatHoldAFullFrame) {
    const auto room = [](const std::vector<GateEntry>& entries) {
        const Room left = room_for_others({.cycle = 30'000, .scheduled = 0x80, .entries = entries}, Link{});
        return std::pair(left.usable, left.longest_gap);
    };
    EXPECT_EQ(room({{0x80, 17'665}, {0x7f, 12'335}}), std::pair(0L, 12'335L));
    EXPECT_EQ(room({{0x7f, 336}, {0x80, 1000}, {0x7f, 664}, {0x80, 16'000}, {0x7f, 12'000}}),
              std::pair(12'336L, 12'336L));
    EXPECT_EQ(room({{0xff, 30'000}}), std::pair(30'000L, 30'000L));
}

std::vector<StreamAddress> addresses_from(const std::string& rows) {
    const Schedule schedule(Times{{0}, {1000}, {2000}, {3000}});
    const Traffic traffic(problem_of("f,a,b,125,1ms\ng,a,c,125,1ms\nh,a,b,125,1ms\nm,a,\"[b, c]\",125,1ms\n"),
                          schedule);
    return read_addresses({"a.csv", "stream,address,vlan\n" + rows}, traffic);
}

TEST(Addresses, ComeFromTheUserOrAvoidTheUsers) {
    EXPECT_THAT(addresses_from("f,03-4E-57-00-00-02\nh,,7\n"),
                ElementsAre(StreamAddress{0x034e57000002, 2}, StreamAddress{0x034e57000005, 2},
                            StreamAddress{0x034e57000003, 7}, StreamAddress{0x034e57000004, 2}));
}

TEST(Addresses, AreSharedOnlyByStreamsThatGoTheSameWay) {
    EXPECT_EQ(
        addresses_from("f,02:00:00:00:00:0b\nh,02:00:00:00:00:0b\ng,02:00:00:00:00:0b,3\n")[2].mac_text(),
        "02:00:00:00:00:0b");
    EXPECT_REFUSED(
        addresses_from("f,02:00:00:00:00:0b\ng,02:00:00:00:00:0b\n"),
        "a.csv:3: streams 'f' and 'g' share the address 02:00:00:00:00:0b in VLAN 2, but part ways "
        "at switch 's2'");
}

TEST(Addresses, AreRefusedWithTheCause) {
    EXPECT_REFUSED(addresses_from("f,02:00:00:00:0b\n"), "is no MAC address");
    EXPECT_REFUSED(addresses_from("f,02:00:00:00:00:0g\n"), "is no MAC address");
    EXPECT_REFUSED(addresses_from("f,01:80:c2:00:00:0e\n"), "is reserved");
    EXPECT_REFUSED(addresses_from("m,02:00:00:00:00:0b\n"), "the stream has 2 listeners");
    EXPECT_REFUSED(addresses_from("f,,1\n"), "VLAN 1 carries the untagged traffic");
    EXPECT_REFUSED(addresses_from("f,,2\nf,,3\n"), "line 2 has stream 'f' already");
    EXPECT_REFUSED(addresses_from("x,,2\n"), "there is no stream 'x'");
}

TEST(Interfaces, PairParallelLinksInOrderAndNameTheEndOfALinkWithNoneBack) {
    const Network network = read_tsnkit_topology(
        {"t.csv",
         "link,rate\n\"(a, s)\",1\n\"(s, t)\",1\n\"(s, t)\",1\n\"(t, b)\",1\n\"(t, s)\",1\n\"(t, s)\",1\n"});
    EXPECT_THAT(pair_interfaces(network, default_interfaces(network)).far,
                ElementsAre("swp2", "swp1", "swp2", "eth0", "swp0", "swp1"));
}

}  // namespace
}  // namespace nowait
