#include "algorithms/heuristics/first_fit.hpp"
#include "algorithms/heuristics/gap_filling.hpp"
#include "algorithms/heuristics/search.hpp"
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

TEST(Searches, LeaveOutFewStreamsOfALargeFullInstance) {
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
        const Instance instance({generate_tight({5000, 32, seed}), {.strict = true}});
        const Schedule greedy = place_strictly(instance, packing_order(instance), {});
        const Schedule most = searched(instance, {}, 5'000'000);
        EXPECT_LT(10 * most.unplaced().size(), greedy.unplaced().size()) << "seed " << seed;
        EXPECT_THAT(find_faults(instance.problem(), most, {.allow_missing = true}), IsEmpty());
    }
}

/// Either model, and now and then with the first stream kept.
Instance drawn_for_gaps(std::uint64_t seed) {
    Instance instance =
        seed % 2 == 0 ? drawn_timed(seed) : Instance(tiny_slot_problem(seed, PeriodFamily::any, true));
    Times times = place_strictly(instance, packing_order(instance), {}).to_lists();
    for (std::size_t s = 1; s < times.size(); ++s) {
        times[s].clear();
    }
    return seed % 5 < 2 ? Instance(instance.problem().keeping(Schedule(times))) : std::move(instance);
}

TEST(GapFilling, KeepsEveryRuleAndNeverLosesAStream) {
    const Budget budget;
    std::uint64_t gained = 0;
    for (std::uint64_t seed = 0; seed < rounds(1500); ++seed) {
        const Instance instance = drawn_for_gaps(seed);
        Placement placement(instance, place_strictly(instance, {}, budget), seed % 7 == 0, budget);
        Random random(seed);
        GapFilling filling(instance, placement, random, budget);
        for (int move = 0; move < 200 && !placement.waiting().empty(); ++move) {
            const StreamId before = placement.complete_streams();
            filling.move();
            ASSERT_GE(placement.complete_streams(), before) << "seed " << seed;
            gained += placement.complete_streams() - before;
        }
        placement.remember();
        ASSERT_THAT(find_faults(instance.problem(), placement.remembered(), {.allow_missing = true}),
                    IsEmpty())
            << "seed " << seed;
    }
    EXPECT_GT(gained, rounds(2000));
}

TEST(GapFilling, LetsAHeavyStreamGiveWayToLightOnes) {
    const Instance instance = slots("heavy,1,3,1\na,1,2,4\nb,1,2,4\nc,2,3,4\nd,1,3,4\n", {.strict = true});
    const Budget budget;
    Placement placement(instance, Schedule(Times{{0}, {}, {}, {}, {}}), false, budget);
    Random random(1);
    GapFilling filling(instance, placement, random, budget);
    for (int move = 0; move < 100; ++move) {
        filling.move();
    }
    placement.remember();
    EXPECT_THAT(placement.remembered().unplaced(), ElementsAre(0));
}

TEST(Placement, SlidesAStreamUntilItTouchesAnother) {
    // Frames of 800 ns, on one route.
    const Instance instance = timed("f,a,b,100,10000,,0\ng,a,b,100,10000,,0\n");
    const auto slid = [&](Ticks time, SlideDirection direction) {
        Placement placement(instance, Schedule(Times{{3000}, {time}}), false, {});
        placement.slide(1, direction, {});
        return placement.jobs()[1].time;
    };
    EXPECT_EQ(slid(4000, SlideDirection::earlier), 3800);
    EXPECT_EQ(slid(1000, SlideDirection::later), 2200);
    EXPECT_EQ(slid(4000, SlideDirection::later), 5600);
    EXPECT_EQ(slid(1000, SlideDirection::earlier), 0);
}

TEST(Occupancy, ListsExactlyTheTimesThatNoJobHolds) {
    const Budget budget;
    for (std::uint64_t seed = 0; seed < rounds(500); ++seed) {
        const Instance instance = drawn_for_gaps(seed);
        const Schedule placed = place_strictly(instance, packing_order(instance), budget);
        const Placement placement(instance, placed, false, budget);
        const Ticks span = instance.cycle();
        for (LinkId link = 0; link < instance.link_count(); ++link) {
            std::vector<int> uses(span);
            for (const Range& gap : placement.occupancy().gaps_on(link, span, budget)) {
                std::for_each(uses.begin() + gap.begin, uses.begin() + gap.end, [](int& count) { ++count; });
            }
            for (StreamId s = 0; s < instance.size(); ++s) {
                const Hop hop = instance.footprint(s).hop_on(link);
                for (Ticks time = 0; time < span && !placed.times(s).empty(); ++time) {
                    const Ticks since_start =
                        floor_mod(time - placed.times(s)[0] - hop.start, instance.period(s));
                    uses[time] += since_start < hop.length ? 1 : 0;
                }
            }
            ASSERT_EQ(std::ranges::count(uses, 1), span) << "seed " << seed;
        }
    }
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

}  // namespace
}  // namespace nowait
