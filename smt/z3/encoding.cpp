#include "smt/z3/encoding.hpp"

#include <fmt/core.h>

namespace nowait {

std::vector<Injection> injections_of(const Instance& instance, std::span<const StreamId> streams) {
    std::vector<Injection> injections;
    for (const StreamId s : streams) {
        const Ticks period = instance.period(s);
        const Ticks cycle = instance.jitter(s) == 0 ? period : instance.hyperperiod();
        Range offsets = instance.offsets(s);
        // Without a window, renumbering the frames brings the smallest offset into the first period.
        offsets.end += instance.window(s) || cycle == period ? 0 : instance.jitter(s);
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
        if (nominal == 0 &&
            (instance.latency(s) > instance.deadline(s) || cycle % instance.rules().tick != 0)) {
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
