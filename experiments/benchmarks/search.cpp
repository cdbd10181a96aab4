// How the local search scales: streams placed against time, and the time per move against size.

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "algorithms/heuristics/first_fit.hpp"
#include "algorithms/heuristics/gap_filling.hpp"
#include "experiments/benchmarks/timed_networks.hpp"
#include "generators/generators.hpp"
#include "solver/methods.hpp"

namespace nowait {
namespace {

constexpr std::array moments_in_seconds{0.1, 0.3, 1.0, 3.0};

/// Notes the most streams that were placed by each of the moments.
class PlacedByMoment : public Observer {
public:
    void placed(StreamId streams) override {
        const double now = watch_.seconds();
        for (std::size_t k = 0; k < most_.size(); ++k) {
            most_[k] = now <= moments_in_seconds[k] ? std::max(most_[k], streams) : most_[k];
        }
    }

    [[nodiscard]] StreamId by_moment(std::size_t k) const { return most_[k]; }

private:
    Stopwatch watch_;
    std::array<StreamId, moments_in_seconds.size()> most_{};
};

Instance full_strict_chain(std::string_view kind, std::int64_t streams) {
    return Instance(
        {generate(kind, {.streams = streams, .switches = 32, .load = full_load}), {.strict = true}});
}

void placed_against_time(benchmark::State& state, const Instance& instance) {
    PlacedByMoment observer;
    Answer answer;
    for ([[maybe_unused]] const auto iteration : state) {
        answer = find_method("tabu").solve(instance, {Budget(moments_in_seconds.back(), &observer)});
    }
    if (std::holds_alternative<Feasible>(answer.outcome)) {
        observer.placed(instance.size());
    }
    if (objection_to(instance.problem(), answer.outcome)) {
        state.SkipWithError("the schedule is not valid");
    }
    for (std::size_t k = 0; k < moments_in_seconds.size(); ++k) {
        state.counters[fmt::format("placed_{}s", moments_in_seconds[k])] = observer.by_moment(k);
    }
}

/// Moves that fill gaps, after a first few that have listed the gaps of the links. They start from a greedy
/// schedule that orders the streams by period alone, which leaves out many at any size, and end once half of
/// those are placed.
void time_per_move(benchmark::State& state) {
    constexpr std::int64_t first_moves = 300;
    constexpr std::int64_t most_moves = 10'000;
    const Instance instance = full_strict_chain("tight", state.range(0));
    const Budget budget;
    std::vector<OrderedStream> order = packing_order(instance);
    std::ranges::sort(order, {}, [&](const OrderedStream& entry) {
        return std::pair(instance.period(entry.stream), entry.stream);
    });
    const Schedule start = place_strictly(instance, order, budget);
    std::int64_t moves = 0;
    double seconds = 0;
    Random random(1);
    for ([[maybe_unused]] const auto iteration : state) {
        Placement placement(instance, start, false, budget);
        GapFilling filling(instance, placement, random, budget);
        const std::size_t goal = placement.waiting().size() / 2;
        const auto move_up_to = [&](std::int64_t most) {
            std::int64_t made = 0;
            for (; made < most && placement.waiting().size() > goal; ++made) {
                filling.move();
            }
            return made;
        };
        move_up_to(first_moves);
        const Stopwatch watch;
        moves += move_up_to(most_moves);
        const double taken = watch.seconds();
        state.SetIterationTime(taken);
        seconds += taken;
    }
    if (moves == 0) {
        state.SkipWithError("no move was left to time");
        return;
    }
    state.counters["moves"] =
        benchmark::Counter(static_cast<double>(moves), benchmark::Counter::kAvgIterations);
    state.counters["us_per_move"] = 1e6 * seconds / static_cast<double>(moves);
}

void placed_on_full_line(benchmark::State& state) {
    placed_against_time(state, Instance(timed_line(4'096'000)));
}

void placed_on_random_chain(benchmark::State& state) {
    placed_against_time(state, full_strict_chain("random", 45'000));
}

void placed_on_tight_chain(benchmark::State& state) {
    placed_against_time(state, full_strict_chain("tight", 45'000));
}

BENCHMARK(placed_on_full_line)->Name("search/placed/full-line")->Iterations(1)->Unit(benchmark::kMillisecond);
BENCHMARK(placed_on_random_chain)->Name("search/placed/random")->Iterations(1)->Unit(benchmark::kMillisecond);
BENCHMARK(placed_on_tight_chain)->Name("search/placed/tight")->Iterations(1)->Unit(benchmark::kMillisecond);
BENCHMARK(time_per_move)
    ->Name("search/move")
    ->Arg(4500)
    ->Arg(45'000)
    ->Arg(450'000)
    ->UseManualTime()
    ->Iterations(3)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace nowait
