// A run must end within 10% plus 0.2 s of its limit. The counter over_ms says by how much it passed the
// limit.
#include <fmt/core.h>

#include <functional>

#include "experiments/benchmarks/timed_networks.hpp"
#include "experiments/benchmarks/timing.hpp"
#include "solver/methods.hpp"

namespace nowait {
namespace {

constexpr double limit_seconds = 0.25;
constexpr double allowed_overrun = 0.1 * limit_seconds + 0.2;

/// Four streams on one port, whose hyperperiod holds 17 million frames.
Instance few_slot_streams() {
    return Instance(numbered({{1, 2, 2}, {1, 3, 4}, {1, 3, 8}, {1, 3, Ticks{1} << 24}}));
}

void run_into_the_limit(benchmark::State& state, const Method& method, const Instance& instance) {
    for ([[maybe_unused]] const auto iteration : state) {
        const Stopwatch watch;
        const Answer answer = method.solve(instance, {Budget(limit_seconds)});
        const double seconds = watch.seconds();
        state.SetIterationTime(std::max(seconds, limit_seconds));
        state.counters["over_ms"] = 1000 * std::max(seconds - limit_seconds, 0.0);
        if (seconds > limit_seconds + allowed_overrun) {
            state.SkipWithError(fmt::format("it took {:.3f} s", seconds).c_str());
        }
    }
}

}  // namespace

void add_limit_benchmarks() {
    using Make = std::function<Instance()>;
    const std::vector<std::pair<std::string, Make>> instances{
        {"few-slots", few_slot_streams},
        {"few-timed", [] { return Instance(coprime_star(170'000)); }},
        {"few-timed-vast", [] { return Instance(coprime_star(173'000)); }},
        {"many-slots", [] { return full_chain(million); }},
        {"long-chain",
         [] {
             return Instance(generate_random({.streams = 20'000, .switches = 100'000, .load = full_load}));
         }},
        {"full-line", [] { return Instance(timed_line(4'096'000)); }},
        {"full-grid", [] { return Instance(timed_grid(100'000, 10'000'000)); }}};
    for (const auto& [name, make] : instances) {
        for (const Method& method : methods()) {
            add(fmt::format("limit/{}/{}", name, method.name),
                [&method, make = make](auto& state) { run_into_the_limit(state, method, make()); })
                ->UseManualTime()
                ->Iterations(1);
        }
    }
}

}  // namespace nowait
