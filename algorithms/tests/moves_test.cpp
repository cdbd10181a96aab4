// Each move of the search by itself.
#include "algorithms/heuristics/construction.hpp"
#include "algorithms/heuristics/moves/ejection.hpp"
#include "algorithms/heuristics/moves/exchange.hpp"
#include "algorithms/heuristics/moves/gap_filling.hpp"
#include "algorithms/heuristics/moves/slide.hpp"
#include "algorithms/heuristics/moves/tidying.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/verify/verify.hpp"
#include "solver/tests/drawn.hpp"

namespace nowait {
namespace {

/// Either model, with any routes, and now and then with the first stream kept.
Instance drawn_for_moves(std::uint64_t seed) {
    Instance instance = seed % 4 == 0   ? Instance(tiny_slot_problem(seed, PeriodFamily::any, true))
                        : seed % 4 == 1 ? Instance(tiny_routed_problem(seed))
                                        : drawn_timed(seed);
    Times times = pack_strictly(instance, {}, {}).to_lists();
    for (std::size_t s = 1; s < times.size(); ++s) {
        times[s].clear();
    }
    return seed % 5 < 2 ? Instance(instance.problem().keeping(Schedule(times))) : std::move(instance);
}

/// Makes the moves that `make_move` gives from the kept streams alone, with slides in between, and verifies
/// every state. Returns how many streams they gained, and how many they lost.
template <typename MakeMove>
std::pair<std::uint64_t, std::uint64_t> gained_and_lost(const MakeMove& make_move) {
    const Budget budget;
    std::pair<std::uint64_t, std::uint64_t> counts;
    for (std::uint64_t seed = 0; seed < rounds(1000) && !testing::Test::HasFailure(); ++seed) {
        const Instance instance = drawn_for_moves(seed);
        const Schedule start = Draft(instance, instance.problem().kept(), budget).schedule();
        SearchState state(instance, start, seed % 3 == 0, seed, budget);
        std::optional<SizeOrder> sizes;
        const std::unique_ptr<Move> move =
            make_move(state, instance.is_chain() ? nullptr : &sizes.emplace(state));
        Slide slide(state);
        for (int step = 0; move && step < 40 && !state.placement.waiting().empty(); ++step) {
            const StreamId before = state.placement.complete().streams;
            if (std::optional<Candidate> candidate = step % 4 == 3 ? slide.propose() : move->propose()) {
                state.apply(*std::move(candidate));
                state.placement.remember();
                EXPECT_THAT(
                    find_faults(instance.problem(), state.placement.remembered(), {.allow_missing = true}),
                    IsEmpty())
                    << "seed " << seed;
            }
            const StreamId after = state.placement.complete().streams;
            (after > before ? counts.first : counts.second) +=
                std::max(after, before) - std::min(after, before);
        }
    }
    return counts;
}

TEST(Moves, FillingGapsKeepsEveryRuleAndNeverLosesAStream) {
    const auto [gained, lost] =
        gained_and_lost([](SearchState& state, SizeOrder*) { return std::make_unique<GapFilling>(state); });
    EXPECT_GT(gained, rounds(1000));
    EXPECT_EQ(lost, 0);
}

TEST(Moves, EjectingKeepsEveryRule) {
    const auto [gained, lost] = gained_and_lost([](SearchState& state, SizeOrder* sizes) {
        return std::make_unique<Ejection>(
            state, state.usual.size() % 2 == 0 ? Strategy::tabu : Strategy::anneal, sizes);
    });
    EXPECT_GT(std::min(gained, lost), rounds(200));
}

TEST(Moves, ExchangingKeepsEveryRule) {
    const auto [gained, lost] = gained_and_lost([](SearchState& state, SizeOrder* sizes) {
        return sizes != nullptr ? std::make_unique<Exchange>(state, *sizes) : nullptr;
    });
    EXPECT_GT(gained, lost + rounds(500));
}

TEST(Moves, AFrameStaysNearOthersThatLieInTheSecondPeriodOfTheirWindow) {
    const Instance instance = timed("f,a,b,100,2000,,1999\ng,a,b,140,4000\nh,a,b,140,4000\n");
    const Budget budget;
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
        SearchState state(instance, Schedule(Times{{1990, 5100}, {}, {}}), true, seed, budget);
        Ejection ejection(state, Strategy::tabu, nullptr);
        for (int move = 0; move < 50 && !state.placement.waiting().empty(); ++move) {
            state.apply(ejection.propose().value_or(Candidate()));
            state.placement.remember();
            ASSERT_THAT(
                find_faults(instance.problem(), state.placement.remembered(), {.allow_missing = true}),
                IsEmpty());
        }
    }
}

TEST(Moves, AHeavyStreamGivesWayToLightOnes) {
    const Instance instance = slots("heavy,1,3,1\na,1,2,4\nb,1,2,4\nc,2,3,4\nd,1,3,4\n", {.strict = true});
    const Budget budget;
    SearchState state(instance, Schedule(Times{{0}, {}, {}, {}, {}}), false, 1, budget);
    GapFilling filling(state);
    for (int move = 0; move < 100; ++move) {
        state.apply(filling.propose().value_or(Candidate()));
    }
    state.placement.remember();
    EXPECT_THAT(state.placement.remembered().unplaced(), ElementsAre(0));
}

TEST(Moves, AStreamSlidesUntilItTouchesAnother) {
    // Frames of 800 ns, on one route.
    const Instance instance = timed("f,a,b,100,10000,,0\ng,a,b,100,10000,,0\n");
    const Budget budget;
    const auto slid = [&](Ticks time, Slide::Direction direction) {
        SearchState state(instance, Schedule(Times{{3000}, {time}}), false, 1, budget);
        return Slide(state).propose(1, direction).value().placed.at(0).time;
    };
    EXPECT_EQ(slid(4000, Slide::Direction::earlier), 3800);
    EXPECT_EQ(slid(1000, Slide::Direction::later), 2200);
    EXPECT_EQ(slid(4000, Slide::Direction::later), 5600);
    EXPECT_EQ(slid(1000, Slide::Direction::earlier), 0);
}

TEST(Moves, TidyingRemovesJitterAndDetoursWhereThereIsRoom) {
    const Instance chain = slots("a,1,2,4\nb,1,2,8\n");
    EXPECT_EQ(tidied(chain, Schedule(Times{{0, 6}, {1}}), {}).times(0).size(), 1);
    const Instance full = slots("a,1,2,2\nb,1,2,4\nc,1,2,4\n");
    EXPECT_THAT(tidied(full, Schedule(Times{{0, 3}, {1}, {2}}), {}).times(0), ElementsAre(0, 3));

    const Instance ring = timed("f,a,b,100,10000\n", ring_of_three());
    Schedule detour(Times{{0}});
    Routes routes;
    routes.set(0, std::vector<LinkId>{0, 7, 5, 8});
    detour.set_routes(routes);
    ASSERT_THAT(find_faults(ring.problem(), detour), IsEmpty());
    EXPECT_EQ(tidied(ring, std::move(detour), {}).routes()[0].size(), 3);
}

TEST(Moves, ACandidateThatBreaksARuleIsOurOwnFault) {
    const Instance instance = slots("a,1,2,4\nb,1,2,4\n");
    const Budget budget;
    for (const Ticks time : {0, 4}) {
        SearchState state(instance, Schedule(Times{{0}, {}}), false, 1, budget);
        EXPECT_THROW(state.apply({.placed = {{1, time}}}), std::logic_error) << time;
    }
}

}  // namespace
}  // namespace nowait
