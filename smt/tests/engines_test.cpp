// SAT, the ILP and Z3's one-sided encodings against enumeration.
#include <fmt/core.h>

#include <map>

#include "core/formats/certificate_json.hpp"
#include "core/formats/tests/samples.hpp"
#include "generators/generators.hpp"
#include "smt/ilp/ilp_solver.hpp"
#include "smt/sat/sat_solver.hpp"
#include "smt/z3/one_sided.hpp"
#include "solver/tests/drawn.hpp"

namespace nowait {
namespace {

Instance drawn_slots(std::uint64_t seed) {
    return Instance({tiny_slot_problem(seed, static_cast<PeriodFamily>(seed % 3), seed % 2 == 0),
                     {.strict = seed % 5 == 0}});
}

TEST(Engines, AgreeWithEnumerationOnSlots) {
    std::map<std::string, std::uint64_t> tally;
    for (std::uint64_t seed = 0; seed < rounds(1500); ++seed) {
        SCOPED_TRACE(seed);
        const Instance instance = drawn_slots(seed);
        const std::optional<bool> truth = feasible_by_enumeration(streams_of(instance));
        if (!truth) {
            continue;
        }
        ++tally[verdict_for(*truth)];
        ASSERT_EQ(verdict_by("sat", instance), verdict_for(*truth));
        const auto by_cbc =
            solve_ilp(instance, {.budget = Budget().at_most_work(10'000'000), .stays_in_process = true});
        if (const auto* found = std::get_if<Feasible>(&by_cbc)) {
            ASSERT_TRUE(valid_by_replay(instance, found->schedule.to_lists()));
            ++tally["CBC finds"];
        } else if (std::holds_alternative<ClaimedInfeasible>(by_cbc)) {
            ASSERT_FALSE(*truth);
            ++tally["CBC refutes"];
        }
    }
    EXPECT_GT(std::min(tally["feasible"], tally["infeasible"]), rounds(300));
    EXPECT_GT(std::min(tally["CBC finds"], tally["CBC refutes"]), rounds(100));
}

TEST(Engines, OneSidedEncodingsKeepToTheirSide) {
    std::map<std::string, std::uint64_t> tally;
    for (std::uint64_t seed = 0; seed < rounds(150); ++seed) {
        SCOPED_TRACE(seed);
        const Instance instance = seed % 3 == 1 ? drawn_timed(seed) : drawn_slots(seed);
        if (refute_link_by_link(instance)) {
            ASSERT_EQ(verdict_by("sat", instance), "infeasible");
            ++tally["refuted"];
        }
        if (suits_bit_vectors(instance)) {
            const std::optional<Schedule> schedule = find_strict_by_bit_vectors(instance);
            ASSERT_EQ(verdict_for(schedule.has_value()),
                      verdict_by("sat", Instance(instance.problem().under({.strict = true}))));
            ASSERT_TRUE(!schedule || valid_by_replay(instance, schedule->to_lists()));
            tally["found"] += schedule ? 1 : 0;
        }
    }
    EXPECT_GE(std::min(tally["refuted"], tally["found"]), rounds(20));
}

TEST(Engines, PlaceStreamsRoundKeptTimesOfAWallClock) {
    const Problem problem = timed("f,a,b,100,4000\ng,a,c,100,8000,,3000\nh,a,c,200,8000\n").problem();
    const Instance instance(problem.keeping(Schedule(Times{{1'700'000'000'000'000'000}, {}, {}})));
    for (const std::string_view method : {"sat", "ilp"}) {
        const Outcome outcome = find_method(method).solve(instance, {}).outcome;
        EXPECT_EQ(objection_to(instance.problem(), outcome).value_or(std::string(verdict_of(outcome))),
                  "feasible")
            << method;
    }
}

TEST(Engines, Z3DecidesATrainOf128Streams) {
    EXPECT_EQ(verdict_by("z3", Instance(generate_train({.streams = 128, .load = full_load / 2}))),
              "feasible");
    EXPECT_EQ(verdict_by("z3", Instance(generate_train({.streams = 128, .load = full_load * 5 / 4}))),
              "infeasible");
}

TEST(Sat, RefusesALargeFormulaBeforeBuildingIt) {
    const Outcome outcome =
        find_method("sat").solve(Instance(generate_random({.streams = 5000, .load = full_load})), {}).outcome;
    EXPECT_THAT(std::get<Undecided>(outcome).reason, HasSubstr("limit of 10000000 clauses"));
}

TEST(Sat, RoundsJitterBoundsToTheGridWithoutLosingAnAnswer) {
    // The two fit from a jitter of 16 ns on, and every time but the bound is a multiple of 8 ns.
    for (const int jitter : {1, 7, 9, 15, 16, 17}) {
        const Instance instance =
            timed(fmt::format("f,a,b,3,80,,{}\ng,a,b,4,120\n", jitter), cables({"a,b"}, "1,0,0"));
        EXPECT_EQ(verdict_by("sat", instance), verdict_for(jitter >= 16)) << jitter;
    }
    EXPECT_EQ(verdict_by("sat", timed("f,a,b,1000,200us,,1s\ng,a,b,500,300us,,1s\nh,a,c,500,1200us,,1s\n")),
              "feasible");
}

TEST(Sat, SolvesALargeFormulaInAProcessOfItsOwn) {
    // The delay of 1 ns makes every nanosecond of the periods a value of its own.
    const std::string fitting = "f,a,b,501,20us\ng,a,b,502,20us\nh,a,b,503,40us\n";
    EXPECT_EQ(verdict_by("sat", timed(fitting, cables({"a,s", "s,b"}, "1,1,0"))), "feasible");
}

TEST(Sat, RefutesTheCrowdedPartOfALargeInstance) {
    std::string rows = read_bytes(NOWAIT_SOURCE "/examples/loads-mislead.csv");
    rows.erase(0, rows.find("a,1"));
    for (int s = 0; s < (rounds(10) == 10 ? 20'000 : 2000); ++s) {
        rows +=
            fmt::format("filler{},{},{},{}\n", s, 7 + s % 20, 8 + s % 20 + s % 7, s % 3 == 0 ? 6000 : 12'000);
    }
    const Instance instance = slots(rows);
    const Answer answer = find_method("auto").solve(instance, {Budget(600)});
    ASSERT_EQ(checked_verdict(instance, answer.outcome), "infeasible");
    EXPECT_EQ(std::get<SatRefutation>(std::get<Infeasible>(answer.outcome).certificate).streams.size(), 9);
}

}  // namespace
}  // namespace nowait
