#include "algorithms/exact/exact.hpp"

#include "algorithms/exact/convert.hpp"
#include "algorithms/exact/fair_share.hpp"
#include "core/formats/explanation.hpp"
#include "core/formats/tests/samples.hpp"
#include "generators/generators.hpp"
#include "solver/tests/drawn.hpp"

#include <algorithm>

namespace nowait {
namespace {

TEST(FairShare, RoundsEveryPortToANeighbouringWholeNumber) {
    for (std::uint64_t seed = 0; seed < rounds(2000); ++seed) {
        Random random(seed);
        std::vector<Bundle> bundles(random.below(30));
        for (Bundle& bundle : bundles) {
            const std::uint32_t begin = random.below(11U);
            bundle = {begin, begin + 1 + random.below(11 - begin), 1 + random.below(9U)};
        }
        const std::uint32_t denominator = 2 + random.below(12U);
        const std::uint32_t numerator = 1 + random.below(denominator - 1);
        FairShare share(12);
        const auto taken = share.take(bundles, numerator, denominator);
        std::vector<Ticks> excess(11);
        for (std::size_t i = 0; i < bundles.size(); ++i) {
            ASSERT_LE(taken[i], bundles[i].count) << "seed " << seed;
            for (std::uint32_t port = bundles[i].begin; port < bundles[i].end; ++port) {
                excess[port] += Ticks{taken[i]} * denominator - Ticks{bundles[i].count} * numerator;
            }
        }
        ASSERT_LT(std::max(std::ranges::max(excess), -std::ranges::min(excess)), denominator)
            << "seed " << seed;
    }
}

TEST(Exact, FillsEveryPortAndRefutesOneStreamMore) {
    const std::vector<std::vector<Ticks>> period_sets{{4, 8, 16, 32}, {2, 64},      {3, 6, 30, 210},
                                                      {83, 166, 332}, {2, 22, 286}, {10, 100, 1000}};
    for (std::uint64_t seed = 0; seed < rounds(300); ++seed) {
        const std::vector<Ticks>& periods = period_sets[seed % period_sets.size()];
        std::vector<SlotStream> streams = generate_tight({700, 32, seed, periods}).streams;
        ASSERT_EQ(verdict_by("exact", Instance(numbered(streams))), "feasible") << "seed " << seed;
        streams.push_back({5, 4, periods.back()});
        ASSERT_EQ(verdict_by("exact", Instance(numbered(streams))), "infeasible") << "seed " << seed;
    }
}

TEST(Exact, GivesTheSameScheduleOnAnyNumberOfThreads) {
    for (const std::vector<Ticks>& periods : {std::vector<Ticks>{}, {3000, 9000, 45'000, 90'000}}) {
        const Instance instance(generate_random({.streams = 20'000, .periods = periods, .load = full_load}));
        const Outcome alone = solve_exact(instance, {.threads = 1});
        ASSERT_EQ(checked_verdict(instance, alone), "feasible");
        for (const unsigned threads : {2, 3, 8}) {
            EXPECT_TRUE(std::get<Feasible>(solve_exact(instance, {.threads = threads})).schedule.to_lists() ==
                        std::get<Feasible>(alone).schedule.to_lists())
                << threads;
        }
    }
}

TEST(Exact, LetsEachDirectionHaveItsOwnPeriods) {
    EXPECT_EQ(verdict_by("exact", slots("a,1,3,2\nb,2,3,4\nc,3,1,3\nd,2,1,9\n")), "feasible");
}

TEST(Exact, SaysWhatItDoesNotCover) {
    EXPECT_THAT(std::get<Unsupported>(solve_exact(slots("a,1,3,4\nb,2,3,6\n"))).reason,
                HasSubstr("not harmonic"));
    EXPECT_THAT(std::get<Unsupported>(solve_exact(slots("a,1,3,4,1\nb,2,3,8\n"))).reason,
                HasSubstr("jitter"));
    EXPECT_EQ(verdict_by("paper", slots("a,1,3,3\nb,2,3,6\n")), "unknown");
    EXPECT_EQ(verdict_by("paper", slots("a,1,3,3\nb,2,3,3\nc,1,4,3\n")), "feasible")
        << "the baby case takes any period";
}

TEST(Exact, CarriesOverToATimedLineAtFullLoad) {
    std::vector<std::string> ends;
    for (int k = 1; k <= 8; ++k) {
        ends.push_back("s" + std::to_string(k) + ",s" + std::to_string(k + 1));
    }
    ends.insert(ends.end(), {"a,s1", "b,s9"});
    std::string rows;
    int number = 0;
    for (const SlotStream& stream : generate_tight({200, 9, 1, {8, 16, 32}}).streams) {
        rows += std::to_string(number++) + ",s" + std::to_string(stream.src) + ",s" +
                std::to_string(stream.dst) + ",125," + std::to_string(stream.period) + "us,,1s\n";
    }
    EXPECT_EQ(verdict_by("exact", timed(rows, cables(ends, "1,1234,56"))), "feasible");
}

TEST(Paper, FillsEveryPort) {
    EXPECT_EQ(verdict_by("paper", Instance(generate_tight({300, 12, 1, {4, 8, 32}}))), "feasible");
}

TEST(Overload, NamesThePortItsLoadItsStreamsAndWhatMustGo) {
    const Instance instance = slots("light,3,1,8\nheavy,3,2,1\nmiddle,4,2,4\nother,1,4,2\n");
    EXPECT_EQ(explain(instance, std::get<Infeasible>(find_method("exact").solve(instance, {}).outcome)),
              "port 3>2 is overloaded: its load is 137.5% (11 of 8 slots, from 3 streams)\n"
              "heaviest streams: 'heavy' (100%), 'middle' (25%), 'light' (12.5%)\n"
              "at least 37.5% of the port's time (3 of 8 slots) must go, for instance the heaviest stream");
}

TEST(Overload, IsNeverRoundedToAllOrNothing) {
    EXPECT_EQ(percent(1'000'001, 1'000'000), "100.0001%");
    EXPECT_EQ(percent(2, 1'000'003), "0.0002%");
}

TEST(Convert, TakesTheShortestSlotThatDividesAllPeriods) {
    const Instance instance = timed("f,a,b,500,500us\ng,c,a,100,1ms\nh,b,c,100,2ms\n");
    EXPECT_THAT(convert_to_slots(instance, false).problem.streams,
                ElementsAre(SlotStream{1, 2, 83}, SlotStream{2, 1, 166}, SlotStream{2, 2, 332}));
    EXPECT_THAT(convert_to_slots(instance, true).problem.streams,
                ElementsAre(SlotStream{1, 2, 64}, SlotStream{2, 1, 128}, SlotStream{2, 2, 256}));
}

TEST(Convert, RefusesARingAndNeverRounds) {
    EXPECT_REFUSED(convert_to_slots(timed("f,a,b,100,1ms\n", ring_of_three()), false), "a ring");
    EXPECT_REFUSED(convert_to_slots(timed("f,a,b,100,1ms\ng,a,b,100,3ms\n"), true), "never rounded");
    EXPECT_REFUSED(convert_to_slots(timed("f,a,b,100,10000\ng,a,b,100,10001\n"), false), "no slot holds");
}

}  // namespace
}  // namespace nowait
