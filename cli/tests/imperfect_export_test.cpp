#include <fmt/core.h>

#include "cli/tests/deployed.hpp"

namespace nowait {
namespace {

class ImperfectExport : public Deployed {
protected:
    /// For the case clock-swap, in which the stream cam is the second.
    [[nodiscard]] ReplayConditions with(Ticks a_lag, Ticks b_lag, std::int64_t cam_bytes) const {
        const Instance instance = scheduled_instance();
        ReplayConditions conditions{.size = [=](StreamId s) { return s == 1 ? cam_bytes : 64; }};
        const NameTable& nodes = instance.problem().timed().network.nodes();
        for (NodeId node = 0; node < nodes.size(); ++node) {
            conditions.lags.push_back((nodes[node] == "a" ? a_lag : 0) + (nodes[node] == "b" ? b_lag : 0));
        }
        return conditions;
    }
};

TEST_F(ImperfectExport, NoLatencyGrowsWithinTheBoundsAndSomeDoBeyond) {
    int late_for_clocks = 0;
    int late_for_sizes = 0;
    const int networks = 4 + static_cast<int>(rounds(20));
    for (int seed = 0; seed < networks; ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        draw_network(random, {400'000, 800'000, 1'200'000}, 16);
        const Ticks error = random.pick(std::array{1, 150, 400, 1000});
        const std::string format =
            std::array{"taprio --offload", "yang-xml", "yang-json --max-entries 5", "taprio --slack 0"}.at(
                seed % 4);
        const std::string rule = fmt::format(" --clock-error {}", error);
        ASSERT_GIVES(solve_with(rule) + " && " + export_with(format + " --class 5" += rule), 0);
        EXPECT_THAT(err(), Not(HasSubstr("slack of")));
        const Instance instance = scheduled_instance();
        for (int run = 0; run < 4; ++run) {
            const Replayed replayed = replay_export(draw_conditions(random, error));
            ASSERT_EQ(replayed.waits, 0);
            for (StreamId s = 0; s < instance.size(); ++s) {
                ASSERT_GT(replayed.largest_latency[s], 0);
                ASSERT_LE(replayed.largest_latency[s], instance.latency(s));
            }
        }
        late_for_clocks += replay_export(draw_conditions(random, 2 * error + 500)).waits > 0 ? 1 : 0;
        late_for_sizes += replay_export(draw_conditions(random, error, 100)).waits > 0 ? 1 : 0;
    }
    EXPECT_EQ(late_for_clocks, networks);
    EXPECT_EQ(late_for_sizes, networks);
}

TEST_F(ImperfectExport, OpensEarlyAndClosesLateForClocksAndSizes) {
    write("t.csv", two_switches());
    write("s.csv", "stream,src,dst,size,min_size,period\nf,a,b,230,105,100us\n");
    write("x.csv", "stream,frame,time\nf,0,10000\n");
    // On s1>s2 the smallest frame starts at 12,904 ns, and the largest ends at 15,904 ns.
    ASSERT_GIVES(export_with("yang-json --clock-error 300"), 0);
    EXPECT_THAT(exported_lists().at("s1>s2").entries,
                ElementsAre(GateEntry{0x7f, 12'604}, GateEntry{0x80, 3600}, GateEntry{0x7f, 83'796}));
    ASSERT_GIVES(export_with("yang-json --clock-error 300 --slack 20 --guard-band 4 --guard 1000"), 0);
    EXPECT_THAT(exported_lists().at("s1>s2").entries,
                ElementsAre(GateEntry{0x7f, 12'600}, GateEntry{0x80, 4624}, GateEntry{0x7f, 82'776}));
    // Without --ethernet, the window still holds the real frame and the error behind it.
    ASSERT_GIVES("nowait export s.csv x.csv --network t.csv --out g --format yang-json --clock-error 300", 0);
    EXPECT_THAT(exported_lists().at("s1>s2").entries, testing::Contains(GateEntry{0x80, 3600}));
}

TEST_F(ImperfectExport, WarnsOfFramesThatCanSwap) {
    take("examples/clock-swap");
    ASSERT_GIVES(export_with("taprio --offload --class 5"), 0);
    EXPECT_THAT(err(),
                HasSubstr("slack of 1000 ns on 1 link, such as s1>s2, where 'cam' follows 'ctl' after 0 ns"));
    EXPECT_LT(replay_export().largest_latency[0], 6000);
    EXPECT_EQ(replay_export(with(400, -400, 1500)).largest_latency[0] / 1000, 505);
    EXPECT_GT(replay_export(with(0, 0, 1400)).largest_latency[0], 500'000);
    EXPECT_GIVES(export_with("taprio --offload --clock-error 1us 2>&1"), 1, "collide on link s1>s2");

    ASSERT_GIVES("sed -i '1s/$/,min_size/; 3s/$/,1400/' s.csv && " + solve_with("--clock-error 1us"), 0);
    for (const std::string rule : {"", " --clock-error 1us"}) {
        ASSERT_GIVES(export_with("taprio --offload --class 5" + rule), 0);
        EXPECT_EQ(err(), "");
    }
    for (const std::int64_t bytes : {1400, 1450, 1500}) {
        EXPECT_EQ(replay_export(with(400, -400, bytes)).waits, 0);
        EXPECT_EQ(replay_export(with(-500, 500, bytes)).waits, 0);
    }
}

TEST_F(ImperfectExport, NamesTheStreamsWhoseDeadlinesTheSlackCanBreak) {
    take("examples/line");
    ASSERT_GIVES(solve_with("") + " && " + export_with("taprio --class 5"), 0);
    EXPECT_THAT(err(), HasSubstr("breaks the deadline of 3 streams: 'setpoint', 'position', 'trigger';"));
    // This frame takes 7,696 ns, and must have arrived by 9 us.
    write("t.csv", two_switches());
    write("s.csv", "stream,src,dst,size,period,due\nf,a,b,146,1ms,9us\n");
    write("x.csv", "stream,frame,time\nf,0,1000\n");
    ASSERT_GIVES(export_with("yang-xml --class 5 --slack 305"), 0);
    EXPECT_THAT(err(), HasSubstr("1 stream: 'f'; all deadlines bear a --slack of 304 ns"));
    ASSERT_GIVES(export_with("yang-xml --class 5 --slack 304"), 0);
    EXPECT_EQ(err(), "");
}

}  // namespace
}  // namespace nowait
