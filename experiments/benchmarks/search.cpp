// How the local search scales: streams placed against time, and the time per move against size.

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "algorithms/heuristics/construction.hpp"
#include "algorithms/heuristics/moves/exchange.hpp"
#include "algorithms/heuristics/moves/gap_filling.hpp"
#include "experiments/benchmarks/timed_networks.hpp"
#include "generators/loaded.hpp"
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

Instance overfull_ring(std::int64_t streams) {
    return Instance({generate_loaded("ring", {.streams = streams, .load = 90 * full_load / 100}),
                     {.routing = Routing::shortest}});
}

/// Times the moves after a first few that have warmed up their tables, until half of the waiting jobs are
/// placed.
void time_moves(benchmark::State& state, SearchState& search, Move& move) {
    constexpr std::int64_t first_moves = 300;
    constexpr std::int64_t most_moves = 20'000;
    const std::size_t goal = search.placement.waiting().size() / 2;
    const auto move_up_to = [&](std::int64_t most) {
        std::int64_t made = 0;
        for (; made < most && search.placement.waiting().size() > goal; ++made) {
            search.apply(move.propose().value_or(Candidate()));
        }
        return made;
    };
    move_up_to(first_moves);
    for ([[maybe_unused]] const auto iteration : state) {
        const Stopwatch watch;
        const auto moves = static_cast<double>(move_up_to(most_moves));
        state.counters["moves"] = moves;
        state.counters["us_per_move"] = 1e6 * watch.seconds() / std::max(moves, 1.0);
    }
}

void time_per_exchange(benchmark::State& state) {
    const Instance instance = overfull_ring(state.range(0));
    const Budget budget;
    SearchState search(instance, pack_by_size(instance, {}, {96}, budget), false, 1, budget);
    SizeOrder sizes(search);
    Exchange exchange(search, sizes);
    time_moves(state, search, exchange);
}

/// From a greedy schedule that orders the streams by period alone, which leaves out many at any size.
void time_per_gap_filling(benchmark::State& state) {
    const Instance instance = full_strict_chain("tight", state.range(0));
    const Budget budget;
    const Schedule none;
    Draft draft(instance, none, budget);
    std::vector<StreamId> streams = draft.wanting();
    std::ranges::stable_sort(streams, {}, [&](StreamId s) { return instance.period(s); });
    draft.prepare_for(streams);
    for (const StreamId s : streams) {
        if (const auto time = draft.first_free({s}, instance.offsets(s))) {
            draft.place({s}, *time);
        }
    }
    SearchState search(instance, draft.schedule(), false, 1, budget);
    GapFilling filling(search);
    time_moves(state, search, filling);
}

void placed_on_overfull_ring(benchmark::State& state) {
    placed_against_time(state, overfull_ring(45'000));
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
BENCHMARK(placed_on_overfull_ring)->Name("search/placed/ring")->Iterations(1)->Unit(benchmark::kMillisecond);

void at_three_sizes(benchmark::internal::Benchmark* benchmark) {
    benchmark->Arg(4500)->Arg(45'000)->Arg(450'000)->Iterations(1)->Unit(benchmark::kMillisecond);
}

BENCHMARK(time_per_exchange)->Name("search/move/exchange")->Apply(at_three_sizes);
BENCHMARK(time_per_gap_filling)->Name("search/move/gap-filling")->Apply(at_three_sizes);

}  // namespace
}  // namespace nowait
