#include "core/formats/tests/samples.hpp"
#include "generators/generators.hpp"
#include "smt/z3/decide.hpp"
#include "smt/z3/z3_solver.hpp"
#include "solver/tests/drawn.hpp"

namespace nowait {
namespace {

using Tally = std::map<std::string, std::uint64_t>;

std::string verdict_by_z3(const Instance& instance, Encoding encoding) {
    std::optional<Schedule> schedule = decide(instance, {}, all_streams(instance), encoding);
    return schedule ? checked_verdict(instance, Feasible{*std::move(schedule)}) : "infeasible";
}

/// Every multiset of up to `most` rightward streams on 4 switches with periods 1, 2 and 4.
template <typename Visit>
void for_each_tiny(std::vector<SlotStream>& streams, std::size_t most, std::uint32_t first_kind,
                   const Visit& visit) {
    visit(streams);
    constexpr std::array<std::pair<std::uint32_t, std::uint32_t>, 6> ends{
        {{1, 2}, {1, 3}, {1, 4}, {2, 3}, {2, 4}, {3, 4}}};
    for (std::uint32_t kind = first_kind; kind < 18 && streams.size() < most; ++kind) {
        streams.push_back({ends.at(kind / 3).first, ends.at(kind / 3).second, Ticks{1} << (kind % 3)});
        for_each_tiny(streams, most, kind, visit);
        streams.pop_back();
    }
}

TEST(Agreement, OnEveryTinyInstance) {
    Tally tally;
    std::vector<SlotStream> none;
    const std::size_t most = rounds(10) == 10 ? 5 : 3;
    for_each_tiny(none, most, 0, [&](const std::vector<SlotStream>& streams) {
        const Instance instance(numbered(streams));
        const std::string truth = verdict_for(feasible_by_enumeration(streams).value());
        SCOPED_TRACE(++tally["all"]);
        ++tally[truth];
        ASSERT_EQ(verdict_by("exact", instance), truth);
        ASSERT_EQ(verdict_by("paper", instance), truth);
        if (streams.size() < most) {
            ASSERT_EQ(verdict_by_z3(instance, tally["all"] % 2 == 0 ? Encoding::cells : Encoding::ordering),
                      truth);
        }
    });
    EXPECT_EQ(tally["all"], most == 5 ? 33'649 : 1330);
    EXPECT_GT(std::min(tally["feasible"], tally["infeasible"]), tally["all"] / 20);
}

TEST(Agreement, OnSeededPowersOfTwo) {
    Tally tally;
    for (std::uint64_t seed = 0; seed < rounds(2400); ++seed) {
        SCOPED_TRACE(seed);
        const Instance instance(tiny_slot_problem(seed, PeriodFamily::powers_of_two, false));
        const std::string truth = verdict_by_z3(instance, Encoding::cells);
        ASSERT_EQ(verdict_by("exact", instance), truth);
        ASSERT_EQ(verdict_by("paper", instance), truth);
        if (const auto enumerated = feasible_by_enumeration(streams_of(instance))) {
            ASSERT_EQ(verdict_for(*enumerated), truth);
            ++tally[truth];
        }
    }
    EXPECT_GT(tally["feasible"] + tally["infeasible"], rounds(2000));
    EXPECT_GT(std::min(tally["feasible"], tally["infeasible"]), rounds(500));
}

TEST(Agreement, OnSeededHarmonicPeriods) {
    Tally tally;
    for (std::uint64_t seed = 0; seed < rounds(3000); ++seed) {
        const Instance instance(tiny_slot_problem(seed, PeriodFamily::harmonic, false));
        if (const auto enumerated = feasible_by_enumeration(streams_of(instance))) {
            ASSERT_EQ(verdict_by("exact", instance), verdict_for(*enumerated)) << "seed " << seed;
            ++tally[verdict_for(*enumerated)];
        }
    }
    EXPECT_GT(std::min(tally["feasible"], tally["infeasible"]), rounds(400));
}

TEST(Agreement, OnAnyPeriodsWithJitterBounds) {
    Tally tally;
    for (std::uint64_t seed = 0; seed < rounds(400); ++seed) {
        SCOPED_TRACE(seed);
        const Instance instance(
            {tiny_slot_problem(seed, static_cast<PeriodFamily>(seed % 3), true), {.strict = seed % 4 == 0}});
        if (const auto enumerated = feasible_by_enumeration(streams_of(instance), false, 20'000)) {
            const std::string truth = verdict_for(*enumerated);
            ASSERT_EQ(verdict_by_z3(instance, Encoding::cells), truth);
            ASSERT_EQ(verdict_by_z3(instance, Encoding::ordering), truth);
            ASSERT_EQ(verdict_by("auto", instance), truth);
            ++tally[truth];
        }
    }
    EXPECT_GT(std::min(tally["feasible"], tally["infeasible"]), rounds(80));
}

TEST(Agreement, OnTimedInstances) {
    Tally tally;
    for (std::uint64_t seed = 0; seed < rounds(800); ++seed) {
        SCOPED_TRACE(seed);
        const Instance instance = drawn_timed(seed);
        const std::string truth = verdict_by_z3(instance, Encoding::ordering);
        ASSERT_EQ(verdict_by("auto", instance), truth);
        ASSERT_THAT(verdict_by("exact", instance), testing::AnyOf(truth, "unknown"));
        if (instance.hyperperiod() <= 16) {
            ASSERT_EQ(verdict_by_z3(instance, Encoding::cells), truth);
        }
        ++tally[truth];
    }
    EXPECT_GT(std::min(tally["feasible"], tally["infeasible"]), rounds(160));
}

TEST(Agreement, OnTheEdgeCases) {
    for (const auto& [rows, truth] : {std::pair("", "feasible"),
                                      {"a,1,5,1\nb,5,1,1\nc,3,3,1\n", "feasible"},
                                      {"a,1,5,1\nb,4,5,64\n", "infeasible"},
                                      {"a,1,3,2\nb,2,3,32\nc,1,2,32\n", "feasible"}}) {
        for (const std::string_view method : {"auto", "exact", "paper", "z3"}) {
            EXPECT_EQ(verdict_by(method, slots(rows)), truth) << method << " on " << rows;
        }
    }
}

TEST(Z3, TellsWindowedFromStrict) {
    const std::string rows = "a,1,4,4\nb,2,3,2\nc,2,5,4\nd,3,6,4\ne,4,5,2\nspare,6,1,2\n";
    EXPECT_EQ(verdict_by("z3", slots(rows)), "feasible");
    const Instance strict = slots(rows, {.strict = true});
    EXPECT_EQ(verdict_by("z3", strict), "infeasible");
    EXPECT_THAT(minimal_refutation(strict, {}, {}).streams, ElementsAre(0, 1, 2, 3, 4));
}

TEST(Z3, RefutesAPigeonholeAndKeepsLargeConstants) {
    EXPECT_EQ(verdict_by("z3", Instance(generate_train({.streams = 40, .load = 5 * full_load / 4}))),
              "infeasible");
    EXPECT_EQ(verdict_by("z3", timed("f,a,b,100,8s\ng,a,c,100,16s,,5s\nh,a,c,100,16s\n")), "feasible");
}

TEST(Z3, IsStoppedWhileItBuildsTheModel) {
    const Outcome outcome = solve_z3(Instance(generate_random({.streams = 20'000})), {}, {Budget(0.2)});
    EXPECT_EQ(std::get<Undecided>(outcome).cause, Undecided::Cause::time);
}

}  // namespace
}  // namespace nowait
