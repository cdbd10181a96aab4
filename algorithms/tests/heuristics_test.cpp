#include "algorithms/heuristics/ejection.hpp"
#include "algorithms/heuristics/first_fit.hpp"
#include "algorithms/heuristics/shedding.hpp"
#include "algorithms/heuristics/sorted_list.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/model/routing.hpp"
#include "core/verify/verify.hpp"
#include "generators/generators.hpp"
#include "generators/planted.hpp"
#include "solver/tests/drawn.hpp"

namespace nowait {
namespace {

Instance tight(std::uint64_t seed, int percent) {
    return Instance(generate_tight({1100, 32, seed, {32, 64, 128, 256, 512}, percent * full_load / 100}));
}

Schedule searched(const Instance& instance, const SearchPlan& plan, std::int64_t work,
                  std::uint64_t seed = 1) {
    return search_by_ejection(instance, place_strictly(instance, packing_order(instance), {}), plan,
                              {.budget = Budget().at_most_work(work), .seed = seed});
}

TEST(FirstFit, IsStrictlyPeriodicAt85Percent) {
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
        const Instance instance = tight(seed, 85);
        const Outcome outcome = solve_first_fit(instance);
        ASSERT_EQ(checked_verdict(instance, outcome), "feasible") << "seed " << seed;
        EXPECT_EQ(summarise_jitter(instance.problem(), std::get<Feasible>(outcome).schedule).largest, 0);
    }
}

TEST(Searches, SolveWhatFirstFitCannot) {
    for (const Strategy strategy : {Strategy::tabu, Strategy::anneal}) {
        for (std::uint64_t seed = 0; seed < rounds(10); ++seed) {
            const Instance instance = tight(seed, 97);
            ASSERT_EQ(verdict_by("first-fit", instance), "unknown") << "seed " << seed;
            EXPECT_EQ(checked_verdict(instance, Feasible{searched(instance, {strategy, true}, 200'000'000)}),
                      "feasible")
                << "seed " << seed;
        }
    }
}

TEST(Searches, FollowTheirSeed) {
    const Instance instance = tight(1, 98);
    const SearchPlan plan{Strategy::anneal, true};
    EXPECT_TRUE(searched(instance, plan, 1'000'000, 5).to_lists() ==
                searched(instance, plan, 1'000'000, 5).to_lists());
    EXPECT_FALSE(searched(instance, plan, 1'000'000, 5).to_lists() ==
                 searched(instance, plan, 1'000'000, 6).to_lists());
}

TEST(Heuristics, KeepEveryRuleInWhatTheyPlace) {
    std::uint64_t complete = 0;
    for (std::uint64_t seed = 0; seed < rounds(3000); ++seed) {
        const Instance instance =
            seed % 2 == 0
                ? drawn_timed(seed)
                : Instance({tiny_slot_problem(seed, PeriodFamily::any, true), {.strict = seed % 5 == 0}});
        ASSERT_THAT(verdict_by("first-fit", instance), testing::AnyOf("feasible", "unknown"))
            << "seed " << seed;
        for (const Strategy strategy : {Strategy::tabu, Strategy::anneal}) {
            const std::string verdict = checked_verdict(
                instance, heuristic_outcome(searched(instance, {strategy, true}, 20'000), {}));
            ASSERT_THAT(verdict, testing::AnyOf("feasible", "unknown")) << "seed " << seed;
            complete += verdict == "feasible" ? 1 : 0;
        }
    }
    EXPECT_GT(complete, rounds(2000));
}

TEST(Heuristics, NeverCallAnInstanceInfeasible) {
    for (const std::string_view method : {"first-fit", "tabu", "anneal"}) {
        EXPECT_EQ(verdict_by(method, slots("a,1,2,1\nb,1,2,2\n")), "unknown") << method;
        EXPECT_EQ(verdict_by(method, tight(1, 110), {Budget(0.05)}), "unknown") << method;
    }
}

TEST(Searches, RerouteWhereBalancedRoutesAreNotEnough) {
    const Instance instance(
        generate_planted("ring", {.streams = 150, .switches = 6, .fullness = 9 * full_load / 10}).problem);
    ASSERT_EQ(verdict_by("first-fit", instance), "unknown");
    const auto search = [&] {
        return search_by_ejection(instance, place_strictly(instance, packing_order(instance), {}), {}, {});
    };
    Schedule schedule = search();
    EXPECT_GT(count_rerouted(schedule.routes(), instance.routes(), instance.size()), 0);
    EXPECT_TRUE(schedule.to_lists() == search().to_lists());
    EXPECT_EQ(checked_verdict(instance, Feasible{std::move(schedule)}), "feasible");
}

TEST(SortedList, AgreesWithASetAcrossItsBlocks) {
    SortedList<Range, &Range::begin> list;
    std::set<Ticks> keys;
    Random random(1);
    for (int step = 0; step < 20'000; ++step) {
        const Ticks key = random.below(3000);
        const auto place = list.lower_bound(key);
        const auto expected = keys.lower_bound(key);
        ASSERT_EQ(list.is_end(place) ? -1 : list[place].begin, expected == keys.end() ? -1 : *expected);
        // It grows for the first half of the steps, and then shrinks to nothing.
        if (step < 10'000 && keys.insert(key).second) {
            list.insert(place, {key, key});
        } else if (step >= 10'000 && expected != keys.end()) {
            keys.erase(expected);
            list.erase(place);
        }
        ASSERT_EQ(list.size(), keys.size());
    }
}

TEST(Shedding, PlacesMoreStreamsThanFirstFit) {
    const Instance instance = tight(1, 100);
    const std::vector<OrderedStream> order = packing_order(instance);
    const Schedule most = place_most(instance, order, {});
    EXPECT_LT(most.unplaced().size(), place_strictly(instance, order, {}).unplaced().size());
    EXPECT_THAT(find_faults(instance.problem(), most, {.allow_missing = true}), IsEmpty());
}

}  // namespace
}  // namespace nowait
