#include "algorithms/bounds/loads.hpp"
#include "algorithms/heuristics/construction.hpp"
#include "algorithms/heuristics/search.hpp"
#include "algorithms/routing/load_balancer.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/model/routing.hpp"
#include "core/verify/verify.hpp"
#include "generators/generators.hpp"
#include "generators/loaded.hpp"
#include "solver/tests/drawn.hpp"

namespace nowait {
namespace {

Instance tight(std::uint64_t seed, int percent) {
    return Instance(generate_tight({1100, 32, seed, {32, 64, 128, 256, 512}, percent * full_load / 100}));
}

Schedule greedy(const Instance& instance) {
    return pack_strictly(instance, instance.problem().kept(), {});
}

Schedule searched(const Instance& instance, const SearchPlan& plan, std::int64_t work) {
    Search search(instance, greedy(instance), plan);
    search.resume(Budget().at_most_work(work));
    return search.best();
}

TimedProblem traffic(std::string_view shape, std::int64_t streams, int percent,
                     std::vector<Ticks> periods = {}) {
    return generate_loaded(shape, {.streams = streams,
                                   .switches = 12,
                                   .periods = std::move(periods),
                                   .load = percent * full_load / 100});
}

/// The verdict of the construction, with one row for each stream that it places.
std::string constructed(const Problem& problem) {
    const Instance instance(problem);
    Schedule schedule = greedy(instance);
    EXPECT_EQ(schedule.rows(), schedule.placed());
    return checked_verdict(instance, heuristic_outcome(std::move(schedule), {}));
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
    const auto times = [&](std::uint64_t seed) {
        return searched(instance, {Strategy::anneal, true, seed}, 1'000'000).to_lists();
    };
    EXPECT_TRUE(times(5) == times(5));
    EXPECT_FALSE(times(5) == times(6));
}

TEST(Searches, MakeTheSameMovesHoweverTheirWorkIsCut) {
    const Instance instance = tight(2, 97);
    Search in_turns(instance, greedy(instance), {});
    int turns = 0;
    for (; in_turns.has_work(); ++turns) {
        in_turns.resume(Budget().at_most_work(20'000));
    }
    EXPECT_GT(turns, 3);
    EXPECT_TRUE(in_turns.is_complete());
    EXPECT_TRUE(in_turns.best().to_lists() == searched(instance, {}, unbounded).to_lists());
}

TEST(Searches, GoOnFromTheirBestAfterTheyWereBrokenOff) {
    const Instance instance = tight(2, 97);
    Search search(instance, greedy(instance), {});
    search.resume(Budget().at_most_work(50'000));
    const StreamId before = search.placed();
    search.resume(Budget(0));
    EXPECT_GE(search.placed(), before);
    EXPECT_FALSE(search.is_complete());
    search.resume({});
    EXPECT_EQ(checked_verdict(instance, Feasible{search.best()}), "feasible");
}

TEST(Sweep, FillsEveryShapeWithMixedSizesAndAnyPeriods) {
    for (const std::string_view shape : loaded_shapes) {
        for (const std::vector<Ticks>& periods :
             {std::vector<Ticks>{1, 2, 4, 8}, {1, 2, 5, 10, 20}, {2, 3, 5, 7}}) {
            const Instance instance(traffic(shape, 2000, 58, periods));
            EXPECT_EQ(checked_verdict(instance, heuristic_outcome(pack_by_size(instance, {}, {96}, {}), {})),
                      "feasible")
                << shape << " with periods up to " << periods.back();
        }
    }
}

TEST(Sweep, KeepsWindowsTicksBurstsAndKeptStreams) {
    // Too many streams for first fit to come to its aid.
    const TimedProblem plain = traffic("ring", 9000, 60);
    EXPECT_EQ(constructed({plain, {.within_period = true}}), "feasible");
    EXPECT_EQ(constructed({plain, {.tick = 100}}), "feasible");

    TimedProblem confined = traffic("ring", 9000, 50);
    Random random(1);
    for (TimedStream& stream : confined.streams) {
        const Ticks width = stream.period / (random.below(20) == 0 ? 16 : 3);
        const Ticks earliest = random.below(stream.period);
        stream.bounds = {earliest, earliest + width};
        if (stream.bytes % 10 == 0) {
            stream.bytes /= 2;
            stream.burst = 2;
        }
    }
    EXPECT_EQ(constructed(confined), "feasible");

    const Problem whole(traffic("line", 12'000, 70));
    std::vector<StreamId> first(3000);
    std::iota(first.begin(), first.end(), 0);
    Times kept = greedy(Instance(whole.part(first))).to_lists();
    kept.resize(whole.size());
    EXPECT_EQ(constructed(whole.keeping(Schedule(kept))), "feasible");
}

TEST(Sweep, PlacesMoreWhereStreamsHaveASecondRoute) {
    const Instance usual(generate_loaded("grid", {.streams = 3000, .switches = 16, .load = full_load}));
    const Instance second = usual.on(second_routes(usual));
    EXPECT_EQ(second.total_hops(), usual.total_hops());
    const Schedule chosen = pack_by_size(usual, {}, {80}, {}, &second);
    EXPECT_GT(chosen.placed(), pack_by_size(usual, {}, {80}, {}).placed());
    EXPECT_THAT(find_faults(usual.problem(), chosen, {.allow_missing = true}), IsEmpty());
}

TEST(Sweep, KeepsEveryRuleOfTinyInstances) {
    std::uint64_t complete = 0;
    for (std::uint64_t seed = 0; seed < rounds(3000); ++seed) {
        const Instance instance = drawn_timed(seed);
        const SweepPlan plan{.lookahead = 1 + seed % 4, .thrift = static_cast<double>(seed % 2)};
        const std::string verdict =
            checked_verdict(instance, heuristic_outcome(pack_by_size(instance, {}, plan, {}), {}));
        ASSERT_THAT(verdict, testing::AnyOf("feasible", "unknown")) << "seed " << seed;
        complete += verdict == "feasible" ? 1 : 0;
    }
    EXPECT_GT(complete, rounds(1000));
}

TEST(Sweep, GivesSchedulesInWhichTheVerifierSeesAnyMovedStream) {
    const Instance instance(traffic("ring", 12'000, 70, {1, 2, 5, 10}));
    Schedule schedule = greedy(instance);
    ASSERT_THAT(find_faults(instance.problem(), schedule, {.threads = 3}), IsEmpty());
    Random random(1);
    for (int damage = 0; damage < 4; ++damage) {
        // Onto the last nanosecond of a stream with the same first link.
        const StreamId moved = random.below(instance.size());
        StreamId other = moved;
        while (other == moved || instance.footprint(other)[0].link != instance.footprint(moved)[0].link) {
            other = random.below(instance.size());
        }
        schedule.times(moved)[0] = schedule.times(other)[0] + instance.footprint(other)[0].length - 1;
        const std::vector<Fault> alone = find_faults(instance.problem(), schedule, {.max_faults = 1000});
        EXPECT_TRUE(std::ranges::any_of(alone, [&](const Fault& fault) {
            return fault.link == instance.footprint(moved)[0].link &&
                   (fault.stream == moved || fault.stream == other);
        }));
        EXPECT_TRUE(
            std::ranges::equal(find_faults(instance.problem(), schedule, {.max_faults = 1000, .threads = 3}),
                               alone, {}, &Fault::message, &Fault::message));
    }
}

TEST(Searches, GoOnGainingOnALargeNetworkWithMixedSizes) {
    const Instance instance(traffic("ring", 9000, 97));
    Search search(instance, greedy(instance), {});
    for (int turn = 0; turn < 3; ++turn) {
        const StreamId before = search.placed();
        search.resume(Budget().at_most_work(2'000'000));
        EXPECT_GT(search.placed(), before) << "turn " << turn;
    }
    EXPECT_THAT(find_faults(instance.problem(), search.best(), {.allow_missing = true}), IsEmpty());
}

TEST(Balancing, LevelsAGridWhoseStreamsShareTheirSearches) {
    const Instance usual(generate_loaded("grid", {.streams = 6000, .switches = 36, .load = full_load}));
    const Instance balanced = usual.on(balanced_routes(usual, {}));
    EXPECT_LT(peak_load(balanced), 0.65);
    EXPECT_LT(balanced.total_hops(), usual.total_hops() * 105 / 100);
    EXPECT_EQ(checked_verdict(usual, Feasible{greedy(balanced)}), "feasible");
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
    const auto search = [&] { return searched(instance, {}, unbounded); };
    Schedule schedule = search();
    EXPECT_GT(count_rerouted(schedule.routes(), instance.routes(), instance.size()), 0);
    EXPECT_TRUE(schedule.to_lists() == search().to_lists());
    EXPECT_EQ(checked_verdict(instance, Feasible{std::move(schedule)}), "feasible");
}

TEST(Searches, LeaveOutFewStreamsOfALargeFullInstance) {
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
        const Instance instance({generate_tight({5000, 32, seed}), {.strict = true}});
        const Schedule most = searched(instance, {}, 5'000'000);
        EXPECT_LT(10 * most.unplaced().size(), greedy(instance).unplaced().size()) << "seed " << seed;
        EXPECT_THAT(find_faults(instance.problem(), most, {.allow_missing = true}), IsEmpty());
    }
}

}  // namespace
}  // namespace nowait
