#include "core/devices/gate_lists.hpp"

#include <fmt/core.h>

#include "core/formats/tests/samples.hpp"

namespace nowait {
namespace {

/// The list of the link from a to s1, on which 125 B take 1,000 ns.
std::string first_list(const std::string& streams, const Times& times, const GateOptions& options = {}) {
    const GateList list = derive_gate_lists(timed(streams), Schedule(times), options).front();
    std::string text = fmt::format("{}:", list.cycle);
    for (const GateEntry& entry : list.entries) {
        text += fmt::format(" {:02x}/{}", entry.open_gates, entry.interval);
    }
    return text;
}

TEST(GateLists, SplitAWindowThatWraps) {
    EXPECT_EQ(first_list("f,a,b,125,10us\n", {{9600}}), "10000: 80/600 7f/9000 80/400");
    EXPECT_EQ(first_list("f,a,b,125,10us\n", {{-400}}), "10000: 80/600 7f/9000 80/400");
}

TEST(GateLists, JoinAdjacentWindowsAndTakeTheShortestCycle) {
    EXPECT_EQ(first_list("f,a,b,125,10us\ng,a,b,125,10us\nother,b,a,125,1ms\n", {{0}, {1000}, {0}}),
              "10000: 80/2000 7f/8000");
    EXPECT_EQ(first_list("f,a,b,125,10us\ng,a,b,125,10us\n", {{100}, {5100}}),
              "5000: 7f/100 80/1000 7f/3900");
}

TEST(GateLists, FollowTheOptions) {
    const std::string one = "f,a,b,125,10us\n";
    EXPECT_EQ(first_list(one, {{0}}, {.scheduled_class = 2}), "10000: 04/1000 fb/9000");
    EXPECT_EQ(first_list(one, {{100}}, {.guard_band = 300}), "10000: 80/1100 7f/8700 80/200");
    EXPECT_EQ(first_list(one, {{100}}, {.min_interval = 480}), "10000: 80/1100 7f/8900");
    EXPECT_EQ(first_list(one, {{100}}, {.all_open = true}), "1000000: ff/1000000");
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

TEST(GateLists, OpenEveryBranchOfAMulticast) {
    const std::vector<GateList> lists =
        derive_gate_lists(timed("f,a,\"[b, c]\",125,10us\n"), Schedule(Times{{0}}));
    for (const LinkId branch : {4, 6}) {
        EXPECT_THAT(lists[branch].entries,
                    ElementsAre(GateEntry{0x7f, 6000}, GateEntry{0x80, 1000}, GateEntry{0x7f, 3000}));
    }
}

}  // namespace
}  // namespace nowait
