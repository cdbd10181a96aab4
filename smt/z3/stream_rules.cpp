#include "smt/z3/encoding.hpp"

#include <fmt/core.h>

namespace nowait {

// Every constant goes through int_val: comparing a term with a plain integer cuts that to 32 bits.
void add_stream_rules(z3::solver& solver, const Instance& instance, std::span<const Injection> injections,
                      const z3::expr_vector& times) {
    z3::context& context = solver.ctx();
    for (std::size_t i = 0; i < injections.size(); ++i) {
        const auto& [s, cycle, nominal, range] = injections[i];
        if (nominal == 0 && cycle % instance.rules().tick != 0) {
            solver.add(context.bool_val(false));
        }
        if (has_binding_jitter(instance, injections[i])) {
            const z3::expr beyond_lowest =
                times[static_cast<int>(i)] - context.int_const(fmt::format("lowest_{}", s).c_str());
            solver.add(beyond_lowest >= context.int_val(nominal));
            solver.add(beyond_lowest <= context.int_val(nominal + instance.jitter(s)));
        }
    }
}

}  // namespace nowait
