#include "smt/z3/encoding.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace nowait {

namespace {

/// The window on the stream's fastest route. Those on its other routes begin at the same time.
Range widest_window(const Instance& instance, const RouteChoices& choices, StreamId s) {
    Range window = instance.window(s);
    for (const TimedRoute& route : choices.empty() ? std::span<const TimedRoute>() : choices[s]) {
        window.end = std::max(window.end, route.window.end);
    }
    return window;
}

}  // namespace

std::vector<Injection> injections_of(const Instance& instance, const RouteChoices& choices,
                                     std::span<const StreamId> streams) {
    std::vector<Injection> injections;
    for (const StreamId s : streams) {
        const Ticks period = instance.period(s);
        if (instance.problem().is_kept(s)) {
            const std::span<const Ticks> times = shortest_pattern(instance.problem().kept().times(s), period);
            for (Ticks frame = 0; frame < std::ssize(times); ++frame) {
                injections.push_back(
                    {s, std::ssize(times) * period, frame * period, {times[frame], times[frame] + 1}});
            }
            continue;
        }
        const Ticks cycle = instance.jitter(s) == 0 ? period : instance.cycle();
        const Range window = widest_window(instance, choices, s);
        const Range offsets = cycle == period ? first_period_of(window, period) : window;
        for (Ticks nominal = 0; nominal < cycle && !instance.footprint(s).empty(); nominal += period) {
            injections.push_back({s, cycle, nominal, {nominal + offsets.begin, nominal + offsets.end}});
        }
    }
    return injections;
}

// Every constant goes through int_val: comparing a term with a plain integer cuts that to 32 bits.
void add_stream_rules(z3::solver& solver, const Instance& instance, std::span<const Injection> injections,
                      const z3::expr_vector& times) {
    z3::context& context = solver.ctx();
    for (std::size_t i = 0; i < injections.size(); ++i) {
        const auto& [s, cycle, nominal, range] = injections[i];
        if (nominal == 0 && cycle % instance.rules().tick != 0) {
            solver.add(context.bool_val(false));
        }
        if (cycle > instance.period(s) && instance.jitter(s) + 1 < range.length()) {
            const z3::expr beyond_lowest =
                times[static_cast<int>(i)] - context.int_const(fmt::format("lowest_{}", s).c_str());
            solver.add(beyond_lowest >= context.int_val(nominal));
            solver.add(beyond_lowest <= context.int_val(nominal + instance.jitter(s)));
        }
    }
}

}  // namespace nowait
