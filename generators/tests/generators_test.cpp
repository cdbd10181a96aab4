#include "generators/generators.hpp"

#include "algorithms/bounds/loads.hpp"
#include "core/formats/tests/samples.hpp"
#include "generators/loaded.hpp"
#include "solver/tests/drawn.hpp"

#include <algorithm>

namespace nowait {
namespace {

TEST(Generators, MeetTheRequestInFull) {
    for (std::uint64_t seed = 0; seed < rounds(360); ++seed) {
        const std::int64_t streams = std::array{128, 256, 1100}.at(seed / 3 % 3);
        const std::int64_t load = std::array{50, 85, 100, 110}.at(seed / 9 % 4) * full_load / 100;
        SCOPED_TRACE(seed);
        const Instance instance(generate(generator_names.at(seed % 3), {streams, 32, seed, {}, load}));
        ASSERT_EQ(instance.size(), streams);
        ASSERT_LE(instance.problem().switches(), 32);
        const double peak =
            static_cast<double>(peak_demand(instance)) / static_cast<double>(instance.hyperperiod());
        ASSERT_NEAR(peak, static_cast<double>(load) / full_load, load == full_load ? 0 : 0.01);
    }
}

TEST(Generators, FitByDefault) {
    for (const std::string_view kind : generator_names) {
        for (const std::int64_t streams : {3, 8, 40, 5000}) {
            EXPECT_EQ(verdict_by("exact", Instance(generate(kind, {.streams = streams}))), "feasible")
                << kind << streams;
        }
    }
}

TEST(Generators, GiveTheSameStreamsEverywhere) {
    const auto digest = [](std::string_view kind, std::uint64_t seed) {
        std::uint64_t sum = 0;
        for (const SlotStream& stream : generate(kind, {200, 16, seed, {}, 900'000}).streams) {
            sum = (sum * 31 + std::uint64_t{stream.src} * 17 + stream.dst + stream.period) % 1'000'003;
        }
        return sum;
    };
    EXPECT_THAT((std::array{digest("random", 1), digest("train", 1), digest("tight", 1)}),
                ElementsAre(399'200, 994'548, 986'731));
    EXPECT_NE(digest("random", 1), digest("random", 2));
}

TEST(Tight, FillsEveryPortOfBothDirections) {
    const Instance instance(generate_tight({300, 8, 1, {6, 12, 60}}));
    EXPECT_EQ(std::ranges::count(link_demands(instance), instance.hyperperiod()), 14);
}

TEST(Train, SendsMostStreamsToOrFromTheController) {
    const std::vector<SlotStream> streams = generate_train({.streams = 1000}).streams;
    EXPECT_GT(
        std::ranges::count(streams, 1, &SlotStream::src) + std::ranges::count(streams, 1, &SlotStream::dst),
        750);
}

TEST(Train, HasATimedFormThatCanBeScheduled) {
    const Instance instance(generate_timed_train({.streams = 200, .switches = 12, .cars = 6}));
    EXPECT_TRUE(instance.problem().timed().network.nodes().find("car6-sw2"));
    EXPECT_EQ(verdict_by("auto", instance), "feasible");
}

TEST(RealTraffic, MeetsItsLoadOnEveryShape) {
    for (const std::string_view shape : loaded_shapes) {
        for (const std::int64_t percent : {30, 100, 120}) {
            const Instance instance(generate_loaded(shape, {.streams = 300,
                                                            .switches = 12,
                                                            .periods = {10, 20, 50},
                                                            .load = percent * full_load / 100,
                                                            .sizes = Range{100, 201}}));
            const double asked = static_cast<double>(percent) / 100;
            EXPECT_THAT(peak_load(instance), testing::AllOf(testing::Le(asked), testing::Gt(0.999 * asked)))
                << shape;
            const auto [smallest, largest] =
                std::ranges::minmax(instance.problem().timed().streams, {}, &TimedStream::bytes);
            EXPECT_THAT((std::array{smallest.bytes, largest.bytes}),
                        ElementsAre(testing::AllOf(testing::Ge(100), testing::Lt(105)),
                                    testing::AllOf(testing::Gt(195), testing::Le(200))));
            const auto [shortest, longest] =
                std::ranges::minmax(instance.problem().timed().streams, {}, &TimedStream::period);
            EXPECT_EQ(longest.period, 5 * shortest.period);
        }
    }
}

TEST(Generators, RefuseWhatCannotBeMet) {
    EXPECT_REFUSED(generate_loaded("line", {.streams = 1, .sizes = Range{1, 2}}),
                   "cannot reach a load of 50%");
    EXPECT_REFUSED(generate_random({1000, 2, 1, {4}, full_load}), "cannot reach a load of 100%");
    EXPECT_REFUSED(generate_tight({3, 8, 1, {64}}), "too few streams");
    EXPECT_REFUSED(generate_tight({1000, 3, 1, {4}}), "too many streams");
    EXPECT_REFUSED(generate_tight({100, 8, 1, {4, 6}}), "harmonic");
    EXPECT_REFUSED(generate_train({.switches = 4, .cars = 5}), "one switch per car");
}

}  // namespace
}  // namespace nowait
