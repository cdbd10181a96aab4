// The heuristics' data structures, each against a naive one that looks at every tick.
#include <gmock/gmock.h>

#include <map>
#include <set>

#include "algorithms/heuristics/bit_timetable.hpp"
#include "algorithms/heuristics/cost_profile.hpp"
#include "algorithms/heuristics/interval_timetable.hpp"
#include "algorithms/heuristics/occupancy.hpp"
#include "core/formats/tests/samples.hpp"

namespace nowait {
namespace {

struct NaiveFrame {
    std::vector<Hop> hops;
    Ticks cycle = 1;
    Ticks time = 0;

    [[nodiscard]] Footprint footprint() const { return Footprint(hops); }
};

/// Who holds each link at each tick of a span.
class NaiveLinks {
public:
    static constexpr LinkId links = 3;
    static constexpr Ticks span = 360;

    /// On some of the links, with times that are multiples of `cell`.
    static NaiveFrame draw(Random& random, Ticks cell) {
        NaiveFrame frame{.cycle = random.pick(std::array<Ticks, 7>{12, 18, 20, 60, 90, 180, 360})};
        for (LinkId link = random.below(links); link < links; link += 1 + random.below(2U)) {
            frame.hops.push_back({link, cell * random.below(40), cell * random.between(1, 3)});
        }
        return frame;
    }

    [[nodiscard]] std::set<std::uint32_t> blockers(const NaiveFrame& frame, Ticks time) const {
        std::set<std::uint32_t> found;
        for_each_tick(frame, time, [&](LinkId link, Ticks tick) {
            if (holders_[link][tick]) {
                found.insert(*holders_[link][tick]);
            }
        });
        return found;
    }

    [[nodiscard]] std::optional<Ticks> earliest(const NaiveFrame& frame, Range range, Ticks step) const {
        for (Ticks time = round_up(range.begin, step); time < range.end; time += step) {
            if (blockers(frame, time).empty()) {
                return time;
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] Ticks idle_before(const NaiveFrame& frame, Ticks time) const {
        Ticks idle = 0;
        for (const Hop& hop : frame.hops) {
            for (Ticks back = 1; back <= hop.length && is_free(hop.link, time + hop.start - back); ++back) {
                ++idle;
            }
        }
        return idle;
    }

    [[nodiscard]] bool is_free(LinkId link, Ticks tick) const {
        return !holders_[link][floor_mod(tick, span)];
    }

    void set(const NaiveFrame& frame, std::optional<std::uint32_t> holder) {
        for_each_tick(frame, frame.time, [&](LinkId link, Ticks tick) { holders_[link][tick] = holder; });
    }

private:
    template <typename Visit>
    static void for_each_tick(const NaiveFrame& frame, Ticks time, const Visit& visit) {
        for (const Hop& hop : frame.hops) {
            for (Ticks shift = 0; shift < span; shift += frame.cycle) {
                for (Ticks tick = 0; tick < hop.length; ++tick) {
                    visit(hop.link, floor_mod(time + shift + hop.start + tick, span));
                }
            }
        }
    }

    std::array<std::array<std::optional<std::uint32_t>, span>, links> holders_;
};

Range draw_range(Random& random) {
    const Ticks begin = random.below(500);
    return {begin, begin + random.below(200)};
}

TEST(Timetables, BothAgreeWithANaiveOne) {
    const Budget budget;
    std::array<std::uint64_t, 2> answers{};
    for (std::uint64_t seed = 0; seed < rounds(120); ++seed) {
        Random random(seed);
        const Ticks step = 1 + random.below(2);
        BitTimetable bits(NaiveLinks::links, step, budget);
        IntervalTimetable intervals(NaiveLinks::links, step, budget);
        const std::array<Timetable*, 2> both{&bits, &intervals};
        NaiveLinks naive;
        // A footprint's storage must not be used again.
        std::vector<NaiveFrame> frames(40);
        std::vector<const NaiveFrame*> added;
        for (NaiveFrame& frame : frames) {
            frame = NaiveLinks::draw(random, step);
            const Range range = draw_range(random);
            const std::optional<Ticks> expected = naive.earliest(frame, range, step);
            ++answers[expected ? 1 : 0];
            frame.time = expected.value_or(0);
            for (Timetable* timetable : both) {
                ASSERT_EQ(timetable->earliest(frame.footprint(), frame.cycle, range), expected)
                    << "seed " << seed;
                if (expected && frame.cycle == NaiveLinks::span) {
                    ASSERT_EQ(timetable->idle_before(frame.footprint(), frame.cycle, frame.time),
                              naive.idle_before(frame, frame.time))
                        << "seed " << seed;
                }
                if (expected) {
                    timetable->add(frame.footprint(), frame.cycle, frame.time);
                }
            }
            if (expected) {
                naive.set(frame, 0);
                added.push_back(&frame);
            }
            if (random.shuffle(added); !added.empty() && random.below(4) == 0) {
                const NaiveFrame& gone = *added.back();
                std::ranges::for_each(
                    both, [&](Timetable* each) { each->remove(gone.footprint(), gone.cycle, gone.time); });
                naive.set(gone, std::nullopt);
                added.pop_back();
            }
        }
    }
    EXPECT_GT(std::ranges::min(answers), rounds(500));
}

TEST(Timetables, BothAgreeOnALongFullChain) {
    constexpr LinkId links = 6;
    const Budget budget;
    const std::vector<Hop> hops{{0, 0, 1}, {1, 1, 1}, {2, 2, 1}, {3, 3, 1}};
    BitTimetable bits(links, 1, budget);
    IntervalTimetable intervals(links, 1, budget);
    Random random(1);
    std::array<int, 2> answers{};
    for (int step = 0; step < 12'000; ++step) {
        const std::span<const Hop> route(hops.data(), 1 + random.below(4U));
        const Footprint footprint(route, random.below(3U));
        const Ticks cycle = step < 2000 ? 1500 : 3000;
        const Ticks begin = random.below(4) == 0 ? random.below(cycle) : 0;
        const std::optional<Ticks> time = intervals.earliest(footprint, cycle, {begin, begin + cycle});
        ASSERT_EQ(bits.earliest(footprint, cycle, {begin, begin + cycle}), time) << "step " << step;
        ++answers[time ? 1 : 0];
        if (time) {
            bits.add(footprint, cycle, *time);
            intervals.add(footprint, cycle, *time);
        }
    }
    EXPECT_GT(std::ranges::min(answers), 2000);
}

TEST(Timetables, OneWithAFocusGivesOnlyFreeTimes) {
    const Budget budget;
    std::uint64_t found = 0;
    for (std::uint64_t seed = 0; seed < rounds(300); ++seed) {
        Random random(seed);
        IntervalTimetable timetable(NaiveLinks::links, 1, budget);
        NaiveLinks naive;
        for (int step = 0; step < 30; ++step) {
            NaiveFrame frame = NaiveLinks::draw(random, 1);
            if (step > 3 && step % 3 == 0) {
                timetable.focus_on(frame.cycle);
            }
            if (const auto time = timetable.earliest(frame.footprint(), frame.cycle, draw_range(random))) {
                ASSERT_THAT(naive.blockers(frame, frame.time = *time), IsEmpty()) << "seed " << seed;
                timetable.add(frame.footprint(), frame.cycle, frame.time);
                naive.set(frame, 0);
                found += step > 6 ? 1 : 0;
            }
        }
    }
    EXPECT_GT(found, rounds(500));
}

/// Holds the occupancy's gaps, loads and obstacles, and the costs that follow from them, against the naive
/// links.
void compare_occupancy(Occupancy& occupancy, const NaiveLinks& naive, const NaiveFrame& frame,
                       Random& random) {
    const Budget budget;
    for (LinkId link = 0; link < NaiveLinks::links; ++link) {
        Ticks idle = 0;
        for (Ticks tick = 0; tick < NaiveLinks::span; ++tick) {
            idle += naive.is_free(link, tick) ? 1 : 0;
        }
        ASSERT_NEAR((1 - occupancy.load(link)) * NaiveLinks::span, static_cast<double>(idle), 1e-6);
        const std::optional<Range> gap = occupancy.draw_gap(link, random, budget);
        ASSERT_EQ(gap.has_value(), idle > 0);
        for (Ticks tick = gap ? std::max<Ticks>(gap->begin - 1, 0) : 0;
             gap && tick <= std::min(gap->end, NaiveLinks::span - 1); ++tick) {
            ASSERT_EQ(naive.is_free(link, tick), gap->begin <= tick && tick < gap->end);
        }
    }
    const Range range{frame.time, frame.time + 30};
    CostProfile profile(64);
    profile.start(range);
    occupancy.for_each_blocker(frame.footprint(), frame.cycle, range, budget,
                               [&](std::uint32_t job, Range times) { profile.block(job, times); });
    Ticks time = range.begin;
    for (const auto& [times, cost] : profile.stretches([](std::uint32_t job) { return job + 1; })) {
        ASSERT_EQ(times.begin, time);
        for (; time < times.end; ++time) {
            const std::set<std::uint32_t> expected = naive.blockers(frame, time);
            ASSERT_THAT(profile.blockers_at(time), testing::ElementsAreArray(expected));
            // A job that blocks on several links may count more than once.
            const auto least = std::accumulate(expected.begin(), expected.end(), std::ssize(expected));
            ASSERT_THAT(cost, AllOf(testing::Ge(least), testing::Le(std::ssize(frame.hops) * 4 * least)));
            const auto obstacle = occupancy.obstacle_at(frame.footprint(), frame.cycle, time, budget);
            ASSERT_EQ(static_cast<std::size_t>(obstacle.kind), std::min<std::size_t>(expected.size(), 2));
        }
    }
    ASSERT_EQ(time, range.end);
}

TEST(Occupancy, AgreesWithANaiveOneAndSoDoItsCosts) {
    for (std::uint64_t seed = 0; seed < rounds(60); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        Occupancy occupancy(NaiveLinks::links, false, NaiveLinks::span);
        NaiveLinks naive;
        std::map<std::uint32_t, NaiveFrame> placed;
        for (std::uint32_t job = 0; job < 30; ++job) {
            NaiveFrame frame = NaiveLinks::draw(random, 1);
            frame.time = random.below(400);
            ASSERT_NO_FATAL_FAILURE(compare_occupancy(occupancy, naive, frame, random));
            for (const std::uint32_t other : naive.blockers(frame, frame.time)) {
                const NaiveFrame& ejected = placed.at(other);
                occupancy.erase(other, ejected.footprint(), ejected.cycle, ejected.time);
                naive.set(ejected, std::nullopt);
            }
            occupancy.insert(job, frame.footprint(), frame.cycle, frame.time);
            naive.set(placed[job] = frame, job);
            if (job % 7 == 0) {
                occupancy.forget_gaps();
            }
        }
    }
}

TEST(SortedList, AgreesWithASetAcrossItsBlocks) {
    SortedList<Range, &Range::begin> list;
    std::set<Ticks> keys;
    Random random(1);
    for (int step = 0; step < 20'000; ++step) {
        const Ticks key = random.below(3000);
        // Any hint must do, even one that is no place.
        const auto place = step % 2 == 0 ? list.lower_bound(key)
                                         : list.lower_bound(key, {random.below(40U), random.below(200U)});
        const auto expected = keys.lower_bound(key);
        ASSERT_EQ(list.is_end(place) ? -1 : list[place].begin, expected == keys.end() ? -1 : *expected);
        if (!keys.empty()) {
            ASSERT_EQ(list[list.before(place)].begin,
                      *std::prev(expected == keys.begin() ? keys.end() : expected));
        }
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
