// What the benchmarks share. The counter vs_sort is a benchmark's time over that of std::sort on random
// 32-bit numbers, taken just before it: as many numbers as frames for a method and for solving a slot
// instance or the star in a process, and a million for other processes.
#pragma once

#include <benchmark/benchmark.h>

#include <string>

#include "core/model/clock.hpp"
#include "core/model/instance.hpp"
#include "experiments/runner/machine.hpp"
#include "generators/generators.hpp"

namespace nowait {

inline constexpr std::size_t million = 1'000'000;

inline Instance full_chain(std::int64_t streams) {
    return Instance(generate_random({.streams = streams, .switches = 32, .load = full_load}));
}

template <typename Work>
void time_against_sort(benchmark::State& state, std::size_t numbers, const Work& work) {
    const double sort = yardstick_seconds(numbers);
    const Stopwatch watch;
    for ([[maybe_unused]] const auto iteration : state) {
        work();
    }
    state.counters["vs_sort"] = watch.seconds() / static_cast<double>(state.iterations()) / sort;
}

template <typename Body>
benchmark::internal::Benchmark* add(const std::string& name, Body body) {
    return benchmark::RegisterBenchmark(name.c_str(), body)->Unit(benchmark::kMillisecond);
}

/// Every method under a short time limit, on instances that it cannot finish in it.
void add_limit_benchmarks();

/// Our JSON document against nlohmann's own.
void add_json_benchmarks();

}  // namespace nowait
