#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "core/devices/closest_frames.hpp"
#include "core/devices/cycles.hpp"
#include "core/devices/windows.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/model/random.hpp"

namespace nowait {
namespace {

/// Windows of one class, as a bit per tick of the cycle.
Windows windows_from_bits(std::uint32_t bits, Ticks cycle) {
    Windows windows{cycle, {}};
    for (Ticks tick = 0; tick < cycle; ++tick) {
        if ((bits >> tick & 1U) != 0) {
            windows.add({tick, tick + 1, 1});
        }
    }
    windows.join();
    return windows;
}

/// The ticks in runs of at least `least` clear bits, counted round the cycle.
Ticks ticks_in_gaps(std::uint32_t bits, Ticks cycle, Ticks least) {
    Ticks count = 0;
    for (Ticks tick = 0; tick < cycle; ++tick) {
        const auto run = [&](Ticks direction) {
            Ticks length = 0;
            while ((bits >> floor_mod(tick + direction * length, cycle) & 1U) == 0) {
                ++length;
            }
            return length;
        };
        count += run(1) + run(-1) - 1 >= least ? 1 : 0;
    }
    return count;
}

TEST(ClosingGaps, LeavesAsMuchAsTheBestOfAllLists) {
    constexpr Ticks cycle = 13;
    constexpr std::uint32_t all = (1U << cycle) - 1;
    for (std::uint64_t seed = 0; seed < rounds(400); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const std::uint32_t needed = (random.below(all) & random.below(all)) | 1U << random.below(cycle);
        const int most = static_cast<int>(random.between(1, 7));
        const Ticks usable_gap = random.between(1, 4);
        std::pair<Ticks, Ticks> best;
        for (std::uint32_t bits = needed; bits <= all; bits = (bits + 1) | needed) {
            if (1 + std::popcount((bits ^ bits >> 1U) & all >> 1U) <= most) {
                best =
                    std::max(best, {ticks_in_gaps(bits, cycle, usable_gap), ticks_in_gaps(bits, cycle, 1)});
            }
        }
        Windows windows = windows_from_bits(needed, cycle);
        windows.keep_max_entries(most, usable_gap);
        std::uint32_t opened = 0;
        for (const Window& window : windows.open) {
            opened |= (1U << window.end) - (1U << window.begin);
        }
        ASSERT_EQ(opened & needed, needed);
        ASSERT_LE(windows.intervals().size(), most);
        ASSERT_EQ(std::pair(windows.share(usable_gap).usable, windows.share(usable_gap).closed), best);
    }
}

TEST(CyclesToTry, AreThePeriodsThenTheirDivisorsThenTheRest) {
    EXPECT_THAT(cycles_to_try(120, {20, 24}, 2, {5, 100}), ElementsAre(24, 20, 12, 10, 8, 6, 60, 40, 30));
    EXPECT_THAT(cycles_to_try(Ticks{1'000'000'007} * 6, {}, 1, {1, 1000}), ElementsAre(6, 3, 2, 1));
}

TEST(ClosestFrames, AreThoseThatALookAtEveryPairFinds) {
    constexpr Ticks cycle = 120'000;
    const std::string topology = cables({"a,s", "b,s", "c,s", "s,z"});
    int close = 0;
    for (std::uint64_t seed = 0; seed < 30 + rounds(300); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        // All frames take 1,000 ns, and each stream has its own tenth of every 10 us.
        std::array<Ticks, 10> tenths{0, 1, 2, 3, 4, 5, 6, 7, 8, 9};
        random.shuffle(tenths);
        std::string rows;
        Times times;
        for (int s = 0; s < 4; ++s) {
            rows += fmt::format("f{},{},z,125,{}us\n", s, random.pick(std::string("abc")),
                                random.pick(std::array{20, 30, 40, 60}));
            times.push_back({tenths.at(s) * 1000 + random.between(0, 5) * 10'000});
        }
        const Schedule schedule(times);
        const Traffic traffic(timed(rows, topology).problem(), schedule);
        Ticks least = 5000;
        for (StreamId a = 0; a < 4; ++a) {
            for (StreamId b = 0; b < 4; ++b) {
                for (Ticks first = 0; first < cycle && traffic.talker(a) != traffic.talker(b);
                     first += traffic.period(a)) {
                    least = std::min(least,
                                     floor_mod(times[b][0] - times[a][0] - first - 1000, traffic.period(b)));
                }
            }
        }
        const std::vector<CloseFrames> found = closest_frames(traffic, 5000);
        ASSERT_EQ(found.empty() ? 5000 : found.front().idle, least);
        close += found.empty() ? 0 : 1;
    }
    EXPECT_GT(close, 10);
}

}  // namespace
}  // namespace nowait
