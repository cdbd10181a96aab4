#include "core/verify/verify.hpp"

#include "core/formats/route_text.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/verify/certificates.hpp"
#include "solver/schedule_file.hpp"
#include "solver/tests/drawn.hpp"

namespace nowait {
namespace {

std::string faults_of(const Instance& instance, const std::string& rows) {
    std::string text;
    for (const Fault& fault :
         judge_schedule(instance.problem(), {"x.csv", "stream,frame,time,route\n" + rows}).faults) {
        text.append(fault.kind).append(": ").append(fault.message) += '\n';
    }
    return text;
}

bool confirms(const Instance& instance, const Certificate& certificate) {
    return check_certificate(instance.problem(), {certificate}).result == CertificateCheck::Result::confirmed;
}

TEST(Verifier, RefusesEveryKindOfDamage) {
    const Instance instance = slots("a,1,3,4,1\nb,2,3,8\nc,3,1,16\n");
    const std::string rest = "b,0,4\nc,0,0\n";
    EXPECT_EQ(faults_of(instance, "a,0,0\na,1,5\n" + rest), "");
    EXPECT_EQ(faults_of(instance, "a,0,3\n" + rest),
              "collision: streams 'a' and 'b' collide on port 2>3 at time 4\n");
    EXPECT_EQ(faults_of(instance, rest), "missing: stream 'a' has no rows\n");
    EXPECT_THAT(faults_of(instance, "a,0,4\n" + rest),
                HasSubstr("window: stream 'a' injects frame 0 at time 4"));
    EXPECT_THAT(faults_of(instance, "a,0,-4\n" + rest), HasSubstr("window: "));
    EXPECT_THAT(faults_of(instance, "a,0,0\na,1,6\n" + rest),
                HasSubstr("jitter: stream 'a' has a jitter of 2"));
    EXPECT_THAT(faults_of(instance, "a,0,0\na,1,4\na,2,8\n" + rest), HasSubstr("repeat: "));
    EXPECT_THAT(faults_of(instance, "a,0,0\na,0,0\n" + rest), HasSubstr("two rows for frame 0"));
    EXPECT_THAT(faults_of(instance, "a,1,4\n" + rest), HasSubstr("no row for frame 0"));
    EXPECT_THAT(faults_of(instance, "a,0,0\nz,0,0\n" + rest), HasSubstr("x.csv:3: unknown stream 'z'"));
    EXPECT_THAT(faults_of(slots("a,1,3,4\nb,2,3,8\nc,3,1,16\n", {.strict = true}), "a,0,0\na,1,5\n" + rest),
                HasSubstr("jitter: "));
}

TEST(Verifier, SeesAFrameThatWrapsPastTheCycleOrStartsBeforeIt) {
    const Instance instance = timed("f,a,b,100,10000\ng,a,c,100,10000\n");
    EXPECT_THAT(faults_of(instance, "f,0,9500\ng,0,299\n"), HasSubstr("collide on link a>s1 at time 299"));
    EXPECT_EQ(faults_of(instance, "f,0,9500\ng,0,300\n"), "");
    EXPECT_THAT(faults_of(instance, "f,0,-500\ng,0,299\n"), HasSubstr("collide"));
    EXPECT_EQ(faults_of(instance, "f,0,-500\ng,0,300\n"), "");
}

TEST(Verifier, CountsTheLatencyToTheLastBit) {
    EXPECT_EQ(faults_of(timed("f,a,b,100,1ms,6400\n"), "f,0,0\n"), "");
    EXPECT_THAT(faults_of(timed("f,a,b,100,1ms,6399\n"), "f,0,0\n"), HasSubstr("deadline: "));
    const Instance confined =
        timed("f,a,b,100,10000\n", two_switches(), {.within_period = true, .tick = 100});
    EXPECT_EQ(faults_of(confined, "f,0,3600\n"), "");
    EXPECT_THAT(faults_of(confined, "f,0,3700\n"), HasSubstr("window: "));
    EXPECT_THAT(faults_of(confined, "f,0,50\n"), HasSubstr("tick: "));
}

TEST(Verifier, WantsTheGapBetweenFrames) {
    const Instance instance = bench(bench_streams(
        R"(}, "g": {"sources": ["a"], "destinations": ["b"], "cycle_time_ns": 100000, "frame_size_b": 100)"));
    EXPECT_THAT(faults_of(instance, "f,0,0\ng,0,959\n"), HasSubstr("collide"));
    EXPECT_EQ(faults_of(instance, "f,0,0\ng,0,960\n"), "");
}

TEST(Verifier, FindsOneMeetingInAVastHyperperiod) {
    const Instance instance = timed("f,a,b,100,100000007\ng,a,c,100,100000037\n");
    EXPECT_THAT(faults_of(instance, "f,0,0\ng,0,50000000\n"), HasSubstr("collide"));
}

TEST(Verifier, FollowsTheRouteThatTheScheduleStates) {
    const Instance instance = timed("f,a,b,100,1ms,7000\n", ring_of_three());
    EXPECT_EQ(faults_of(instance, "f,0,0,a>s1|s1>s2|s2>b\n"), "");
    EXPECT_THAT(faults_of(instance, "f,0,0,a>s1|s1>s3|s3>s2|s2>b\n"), HasSubstr("latency of 9200 ns"));
    EXPECT_REFUSED(faults_of(instance, "f,0,0,a>s1|s3>s2|s2>b\n"),
                   "x.csv:2: stream 'f': the route has a gap");
}

TEST(Verifier, RefusesRoutesThatAreNoTrees) {
    const Instance instance = timed("f,a,b,100,1ms\n", ring_of_three());
    const auto faults_on = [&](const std::string& route) {
        Schedule schedule(Times{{0}});
        Routes routes;
        routes.set(0, parse_route(instance.problem().timed().network, route));
        schedule.set_routes(std::move(routes));
        return find_faults(instance.problem(), schedule).size();
    };
    EXPECT_EQ(faults_on("a>s1>s3>s2>b"), 0);
    for (const char* route :
         {"a>s1>s2", "s1>s2>b", "a>s1>s2>b|s1>s3", "a>s1>s2>b|s1>s3>s2", "s2>b|a>s1>s2", "a>s1>s2>b>s2"}) {
        EXPECT_EQ(faults_on(route), 1) << route;
    }
}

/// Starts from a method's schedule where there is one, and nudges rows until few stay valid.
void hold_against_naive_replay(const Instance& instance, std::uint64_t seed,
                               std::array<std::uint64_t, 2>& seen) {
    const Answer answer = find_method(seed % 2 == 0 ? "first-fit" : "exact").solve(instance, {});
    const auto* found = std::get_if<Feasible>(&answer.outcome);
    Times times = found != nullptr ? found->schedule.to_lists() : Times(instance.size(), {0});
    Random random(seed);
    for (int nudges = 0; nudges < 8 && !times.empty(); ++nudges) {
        const bool is_valid = valid_by_replay(instance, times);
        ASSERT_EQ(find_faults(instance.problem(), Schedule(times)).empty(), is_valid)
            << "seed " << seed << ", nudge " << nudges;
        ++seen.at(is_valid ? 1 : 0);
        const StreamId s = random.below(instance.size());
        if (random.below(4) == 0) {
            times[s].push_back(times[s].back() + instance.period(s));
        }
        times[s][random.below(times[s].size())] += random.between(-3, 3);
    }
}

TEST(Verifier, AgreesWithANaiveReplayOfSlots) {
    std::array<std::uint64_t, 2> seen{};
    for (std::uint64_t seed = 0; seed < rounds(5000); ++seed) {
        hold_against_naive_replay(
            Instance(tiny_slot_problem(seed, static_cast<PeriodFamily>(seed % 3), true)), seed, seen);
    }
    EXPECT_THAT(seen, testing::Each(testing::Gt(rounds(2000))));
}

TEST(Verifier, AgreesWithANaiveReplayOfNanoseconds) {
    std::array<std::uint64_t, 2> seen{};
    for (std::uint64_t seed = 0; seed < rounds(5000); ++seed) {
        hold_against_naive_replay(drawn_timed(seed), seed, seen);
    }
    EXPECT_THAT(seen, testing::Each(testing::Gt(rounds(2000))));
}

TEST(Certificates, OfOverloadAreRecomputed) {
    const Instance instance = slots("a,1,3,2\nb,2,3,2\nc,2,4,4\nd,1,2,4\n");
    EXPECT_TRUE(confirms(instance, Overload{1, 5, {0, 1, 2}}));
    EXPECT_FALSE(confirms(instance, Overload{1, 6, {0, 1, 2}}));
    EXPECT_FALSE(confirms(instance, Overload{1, 4, {0, 1}}));
    EXPECT_FALSE(confirms(instance, Overload{1, 6, {0, 1, 1}}));
    EXPECT_FALSE(confirms(instance, Overload{1, 5, {0, 1, 3}}));
    EXPECT_FALSE(confirms(instance, SmtRefutation{{0, 1, 2}}));
}

TEST(Certificates, OfTheTimedModelAreRecomputed) {
    EXPECT_TRUE(confirms(timed("f,a,b,100,1ms,6399\n"), TooSlow{0, 6400, 6399}));
    EXPECT_FALSE(confirms(timed("f,a,b,100,1ms,6400\n"), TooSlow{0, 6400, 6399}));
    EXPECT_TRUE(confirms(timed("f,a,b,100,3000\ng,a,c,100,4500\n"), PairClash{0, 1, 0}));
    EXPECT_FALSE(confirms(timed("f,a,b,100,3200\ng,a,c,100,4800\n"), PairClash{0, 1, 0}));
    EXPECT_FALSE(confirms(timed("f,a,b,100,3000,,100\ng,a,c,100,4500\n"), PairClash{0, 1, 0}));
    EXPECT_TRUE(confirms(timed("f,a,b,100,3050\n", two_switches(), {.tick = 100}), OffTick{0}));
    EXPECT_FALSE(confirms(timed("f,a,b,100,3000\n", two_switches(), {.tick = 100}), OffTick{0}));
}

TEST(Certificates, OfPackingAreRecomputed) {
    const std::string others = "g,a,b,100,4000\nh,a,b,100,4000\ni,a,b,100,4000\n";
    const Instance instance = timed("f,a,b,100,2000\n" + others);
    EXPECT_TRUE(confirms(instance, BadPacking{0, 0, 1600, 4000}));
    EXPECT_FALSE(confirms(instance, BadPacking{0, 0, 1599, 4000}));
    EXPECT_FALSE(confirms(instance, BadPacking{0, 0, 2000, 4000}));
    EXPECT_FALSE(confirms(instance, BadPacking{0, 1, 3200, 4000}));
    EXPECT_FALSE(confirms(timed("f,a,b,100,2000,,400\n" + others), BadPacking{0, 0, 1600, 4000}));
}

}  // namespace
}  // namespace nowait
