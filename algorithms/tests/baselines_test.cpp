// The published heuristics, against plain versions of their parts and against enumeration.
#include "algorithms/baselines/durr_nayak.hpp"
#include "algorithms/baselines/reusch.hpp"
#include "algorithms/baselines/timetabling.hpp"
#include "algorithms/heuristics/construction.hpp"
#include "algorithms/routing/shortest_paths.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/model/flowspan.hpp"
#include "core/model/routing.hpp"
#include "core/verify/verify.hpp"
#include "generators/generators.hpp"
#include "generators/planted.hpp"
#include "solver/tests/drawn.hpp"

namespace nowait {
namespace {

const Schedule& schedule_in(const Outcome& outcome) {
    const auto* found = std::get_if<Feasible>(&outcome);
    return found != nullptr ? found->schedule : std::get<Undecided>(outcome).partial;
}

/// Either model under any rules. Now and then every other stream keeps the place that first fit gives it.
Instance drawn_for_baselines(std::uint64_t seed) {
    Instance usual = seed % 3 == 0
                         ? Instance(tiny_slot_problem(seed, PeriodFamily::any, true))
                         : Instance({seed % 3 == 1 ? tiny_timed_problem(seed) : tiny_routed_problem(seed),
                                     tiny_timed_rules(seed)});
    if (seed % 4 != 0) {
        return usual;
    }
    const Outcome outcome = solve_first_fit(usual);
    Times times = schedule_in(outcome).to_lists();
    for (std::size_t s = 0; s < times.size(); s += 2) {
        times[s].clear();
    }
    Schedule kept(times);
    kept.set_routes(schedule_in(outcome).routes());
    return Instance(usual.problem().keeping(std::move(kept)));
}

/// Asks the verifier about every offset of every stream in turn.
Times timetabled_plainly(const Instance& routed, const std::vector<StreamId>& order) {
    Times times = routed.problem().kept().to_lists();
    times.resize(routed.size());
    for (const StreamId s : order) {
        for (Ticks offset = routed.offsets(s).begin; offset < routed.offsets(s).end; ++offset) {
            times[s] = {offset};
            Schedule schedule(times);
            schedule.set_routes(routed.routes());
            if (find_faults(routed.problem(), schedule, {.max_faults = 1, .allow_missing = true}).empty()) {
                break;
            }
            times[s].clear();
        }
    }
    return times;
}

/// The streams left out and the flowspan.
std::pair<std::size_t, Ticks> score_of(const Instance& instance, const Schedule& schedule) {
    return {schedule.unplaced().size(), flowspan_of(instance, schedule)};
}

std::pair<std::size_t, Ticks> score_of(const Instance& instance, const std::vector<StreamId>& order) {
    const Budget budget;
    Timetabling timetabling(instance, false, budget);
    timetabling.start(order);
    return score_of(instance, timetabling.solution().schedule(instance));
}

Instance crowded_ring(std::uint64_t seed, int percent) {
    return Instance(
        generate_planted("ring",
                         {.streams = 60, .switches = 6, .seed = seed, .fullness = percent * full_load / 100})
            .problem);
}

TEST(Flowspan, IsTheLatestEndCountedFromEachFramesPeriod) {
    const Instance instance = slots("a,1,4,4\nb,2,3,8\nc,1,2,8\n");
    EXPECT_EQ(flowspan_of(instance, Schedule(Times{{0, 7}, {2}, {}})), 6);
    EXPECT_EQ(flowspan_of(instance, Schedule(Times{{0}, {8}, {1}})), 9);
    EXPECT_EQ(flowspan_of(instance, Schedule(Times{{}, {}, {}})), 0);
    // Three links of 800 ns, and two switches of 2000 ns.
    EXPECT_EQ(flowspan_of(timed("f,a,b,100,100000,,0\n"), Schedule(Times{{50}})), 6450);
}

TEST(Timetabling, GivesEachStreamTheFirstOffsetThatTheVerifierAccepts) {
    const Budget budget;
    for (std::uint64_t seed = 0; seed < rounds(1500); ++seed) {
        const Instance instance = drawn_for_baselines(seed);
        std::vector<StreamId> order = new_streams(instance);
        Random(seed).shuffle(order);
        const Times expected = timetabled_plainly(instance, order);
        // Routes that may change rule out bitsets.
        for (const bool routes_change : {false, true}) {
            Timetabling timetabling(instance, routes_change, budget);
            timetabling.start(order);
            ASSERT_EQ(timetabling.solution().schedule(instance).to_lists(), expected) << "seed " << seed;
        }
    }
}

TEST(Timetabling, GivesANeighbourTheOffsetsOfAFreshStart) {
    const Budget budget;
    for (std::uint64_t seed = 0; seed < rounds(300); ++seed) {
        const Instance instance = seed % 30 == 0 ? Instance(generate_tight({200, 12, seed, {32, 96, 192}}))
                                                 : drawn_for_baselines(seed);
        std::vector<StreamId> order = new_streams(instance);
        Timetabling reused(instance, seed % 4 == 2, budget);
        Timetabling fresh(instance, false, budget);
        reused.start(order);
        Random random(seed);
        for (int step = 0; step < 30 && order.size() > 1; ++step) {
            const std::size_t later = 1 + random.below(order.size() - 1);
            const std::size_t earlier = random.below(later);
            const bool swaps = random.below(2) == 0;
            const bool is_abandoned = random.below(3) == 0;
            if (!reused.try_move({swaps ? OrderMove::Kind::swap : OrderMove::Kind::insert, earlier, later},
                                 [&](StreamId s, Ticks) { return !is_abandoned || s != order[earlier]; })) {
                continue;
            }
            reused.accept();
            for (std::size_t k = earlier; k < (swaps ? earlier + 1 : later); ++k) {
                std::swap(order[k], order[later]);
            }
            fresh.start(order);
            ASSERT_EQ(reused.solution().order, order) << "seed " << seed;
            ASSERT_EQ(reused.solution().offsets, fresh.solution().offsets) << "seed " << seed;
        }
    }
}

TEST(ShortestPaths, AreTheShortestOfAllPaths) {
    const Budget budget;
    std::uint64_t full_lists = 0;
    for (std::uint64_t seed = 0; seed < rounds(1000); ++seed) {
        const Instance instance(tiny_routed_problem(seed));
        const TimedProblem& problem = instance.problem().timed();
        if (problem.path_of(0).listeners.size() > 1 || !problem.path_of(0).given_route.empty()) {
            continue;
        }
        std::vector<Route> all = all_trees(problem, 0);
        std::ranges::stable_sort(all, {}, &Route::size);
        const std::vector<LinkPath> found =
            ShortestPaths(problem.network, budget)
                .starting_with({instance.routes()[0].begin(), instance.routes()[0].end()}, 3);
        ASSERT_EQ(found.size(), std::min<std::size_t>(all.size(), 3)) << "seed " << seed;
        for (std::size_t k = 0; k < found.size(); ++k) {
            ASSERT_EQ(found[k].size(), all[k].size()) << "seed " << seed;
            ASSERT_EQ(std::ranges::count(found, found[k]), 1) << "seed " << seed;
            ASSERT_EQ(ordered_route(problem.network, problem.path_of(0), found[k]), found[k]);
        }
        full_lists += all.size() > 3 ? 1 : 0;
    }
    EXPECT_GT(full_lists, rounds(10));
}

TEST(PublishedHeuristics, KeepEveryRuleWhereverTheBudgetEnds) {
    for (const auto solve : {solve_durr_nayak, solve_reusch}) {
        std::uint64_t complete = 0;
        for (std::uint64_t seed = 0; seed < rounds(3000); ++seed) {
            const Instance instance = drawn_for_baselines(seed);
            const std::int64_t work = seed % 5 == 0 ? Random(seed).below(300) : 20'000;
            const Outcome outcome = solve(instance, {.budget = Budget().at_most_work(work), .seed = seed});
            ASSERT_THAT(checked_verdict(instance, outcome), testing::AnyOf("feasible", "unknown"))
                << "seed " << seed;
            ASSERT_EQ(schedule_in(outcome).size(), instance.size());
            for (const StreamId s : new_streams(instance)) {
                ASSERT_LE(schedule_in(outcome).times(s).size(), 1) << "seed " << seed;
            }
            complete += is_decided(outcome) ? 1 : 0;
        }
        EXPECT_GT(complete, rounds(600));
    }
}

TEST(PublishedHeuristics, FindNearlyEveryStrictScheduleThatEnumerationFinds) {
    for (const auto solve : {solve_durr_nayak, solve_reusch}) {
        std::uint64_t exist = 0;
        std::uint64_t found = 0;
        for (std::uint64_t seed = 0; seed < rounds(1000); ++seed) {
            const Instance instance(tiny_slot_problem(seed, PeriodFamily::harmonic, false));
            const std::optional<bool> exists = feasible_by_enumeration(streams_of(instance), true);
            const bool is_found = is_decided(solve(instance, {Budget().at_most_work(200'000)}));
            ASSERT_FALSE(is_found && exists == false) << "seed " << seed;
            exist += exists == true ? 1 : 0;
            found += exists == true && is_found ? 1 : 0;
        }
        EXPECT_GT(exist, rounds(200));
        EXPECT_GE(found, exist * 97 / 100);
    }
}

TEST(PublishedHeuristics, FollowTheirSeed) {
    const Instance instance = crowded_ring(1, 100);
    for (const auto solve : {solve_durr_nayak, solve_reusch}) {
        const auto times = [&](std::uint64_t seed) {
            return schedule_in(solve(instance, {.budget = Budget().at_most_work(5'000'000), .seed = seed}))
                .to_lists();
        };
        EXPECT_TRUE(times(5) == times(5));
        EXPECT_TRUE(solve == solve_durr_nayak || times(5) != times(6));
    }
    EXPECT_NE(durr_nayak_starts(instance, {.seed = 5}), durr_nayak_starts(instance, {.seed = 6}));
}

TEST(DurrNayak, ShortensTheFlowspanOfAllItsStartingOrders) {
    for (std::uint64_t seed = 1; seed <= 1 + rounds(2); ++seed) {
        const Instance instance = crowded_ring(seed, 30);
        const Outcome outcome = solve_durr_nayak(instance, {});
        ASSERT_EQ(checked_verdict(instance, outcome), "feasible");
        for (const std::vector<StreamId>& order : durr_nayak_starts(instance, {})) {
            EXPECT_LT(score_of(instance, schedule_in(outcome)), score_of(instance, order)) << "seed " << seed;
        }
    }
}

TEST(DurrNayak, FindsTheBestOrderOfTinyInstances) {
    std::uint64_t needs_search = 0;
    std::uint64_t found = 0;
    for (std::uint64_t seed = 0; seed < rounds(3000); ++seed) {
        const Instance instance(tiny_timed_problem(seed));
        std::vector<StreamId> order = new_streams(instance);
        auto best = score_of(instance, order);
        while (std::next_permutation(order.begin(), order.end())) {
            best = std::min(best, score_of(instance, order));
        }
        const auto reached = score_of(instance, schedule_in(solve_durr_nayak(instance, {})));
        ASSERT_GE(reached, best) << "seed " << seed;
        if (std::ranges::none_of(durr_nayak_starts(instance, {}),
                                 [&](const auto& start) { return score_of(instance, start) == best; })) {
            ++needs_search;
            found += reached == best ? 1 : 0;
        }
    }
    EXPECT_GT(needs_search, rounds(30));
    EXPECT_GE(found, needs_search * 8 / 10);
}

TEST(Reusch, TakesTheOtherRouteOnlyWhereItMay) {
    const std::string square = cables({"a,s1", "b,s1", "s1,s2", "s1,s3", "s2,s4", "s3,s4", "s4,y", "s4,z"});
    const std::string streams = "one,a,y,1500,20 us,,0\ntwo,b,z,1500,20 us,,0\n";
    const Instance instance = timed(streams, square);
    const Outcome outcome = solve_reusch(instance, {});
    ASSERT_EQ(checked_verdict(instance, outcome), "feasible");
    EXPECT_EQ(count_rerouted(schedule_in(outcome).routes(), instance.routes(), 2), 1);
    EXPECT_EQ(verdict_of(solve_reusch(timed(streams, square, {.routing = Routing::shortest}), {})),
              "unknown");
    EXPECT_EQ(verdict_of(solve_durr_nayak(instance, {})), "unknown");
}

TEST(Reusch, PlacesWhatTheOrderOfTheInputLeavesOut) {
    for (const Instance& instance : {slots("a,1,2,4\nb,1,2,4\nc,1,2,2\n"), crowded_ring(1, 30)}) {
        ASSERT_GT(score_of(instance, new_streams(instance)).first, 0);
        EXPECT_EQ(checked_verdict(instance, solve_reusch(instance, {})), "feasible");
    }
}

}  // namespace
}  // namespace nowait
