#include "smt/z3/decide.hpp"

#include <stdexcept>

#include "smt/z3/encoding.hpp"

namespace nowait {
namespace {

z3::expr_vector encode(z3::solver& solver, const Instance& instance, const RouteChoices& choices,
                       std::span<const Injection> injections, Encoding encoding) {
    z3::expr_vector times = encoding == Encoding::cells
                                ? encode_cells(solver, instance, injections)
                                : encode_ordering(solver, instance, choices, injections);
    add_stream_rules(solver, instance, injections, times);
    return times;
}

/// Of the routes that the model leaves a stream free to take, the first, which is the shortest.
Routes routes_in(const z3::model& model, const Instance& instance, const RouteChoices& choices) {
    Routes routes;
    for (StreamId s = 0; s < choices.size(); ++s) {
        std::size_t number = 0;
        while (number < choices[s].size() &&
               !model.eval(takes_route(model.ctx(), s, number), true).is_true()) {
            ++number;
        }
        routes.set(s, number < choices[s].size() ? choices[s][number].links : instance.routes()[s]);
    }
    return routes;
}

/// Making a context takes some milliseconds, which is more than a tiny instance does.
z3::context& shared_context() {
    thread_local z3::context context;
    return context;
}

std::optional<Schedule> run_solver(const Instance& instance, const RouteChoices& choices,
                                   std::span<const StreamId> streams, Encoding encoding,
                                   unsigned most_resources) {
    z3::context& context = shared_context();
    // The tactics that Z3 4.8 picks for QF_LIA are far slower here than its plain core, and so is its newer
    // simplex on the cells' sums.
    z3::solver solver(context, z3::solver::simple());
    if (encoding == Encoding::cells) {
        solver.set("arith.solver", 2U);
    }
    solver.set("ctrl_c", false);
    solver.set("rlimit", most_resources);
    const std::vector<Injection> injections = injections_of(instance, choices, streams);
    const z3::expr_vector times = encode(solver, instance, choices, injections, encoding);
    const z3::check_result result = solver.check();
    if (result == z3::unknown && most_resources > 0) {
        throw OutOfBudget();
    }
    if (result == z3::unknown) {
        throw z3::exception(solver.reason_unknown().c_str());
    }
    if (result == z3::unsat) {
        return std::nullopt;
    }
    const z3::model model = solver.get_model();
    std::vector<Ticks> values;
    for (const z3::expr& time : times) {
        values.push_back(model.eval(time, true).get_numeral_int64());
    }
    Schedule schedule = schedule_at(instance, streams, injections, values);
    schedule.set_routes(routes_in(model, instance, choices));
    return schedule;
}

}  // namespace

bool is_buildable(const Instance& instance, const RouteChoices& choices, Encoding encoding,
                  Ticks most_terms) {
    most_terms = std::min(most_terms, most_z3_terms);
    if (encoding == Encoding::cells) {
        return choices.empty() && size_of_cell_encoding(instance) <= most_terms;
    }
    return count_injections(instance, all_streams(instance)) <= most_terms;
}

void rethrow_from_z3() {
    try {
        throw;
    } catch (const z3::exception& error) {
        if (std::string_view(error.msg()).find("memory") != std::string_view::npos) {
            throw std::bad_alloc();
        }
        throw std::runtime_error(error.msg());
    }
}

std::optional<Schedule> decide(const Instance& instance, const RouteChoices& choices,
                               std::span<const StreamId> streams, Encoding encoding,
                               unsigned most_resources) {
    try {
        return run_solver(instance, choices, streams, encoding, most_resources);
    } catch (const z3::exception&) {
        rethrow_from_z3();
    }
}

std::string formula_text(const Instance& instance, const RouteChoices& choices, Encoding encoding,
                         Range cycles) {
    z3::context context;
    z3::solver solver(context);
    const auto encode_cycles = [&](z3::solver& into, std::int64_t count) {
        const Instance repeating(instance.problem(), instance.routes(), count);
        std::ignore = encode(into, repeating, choices,
                             injections_of(repeating, choices, all_streams(repeating)), encoding);
    };
    if (cycles.length() == 1) {
        encode_cycles(solver, cycles.begin);
    } else {
        const z3::expr count = context.int_const("cycles");
        solver.add(count >= context.int_val(cycles.begin) && count < context.int_val(cycles.end));
        for (std::int64_t each = cycles.begin; each < cycles.end; ++each) {
            z3::solver own(context);
            encode_cycles(own, each);
            solver.add(z3::implies(count == context.int_val(each), z3::mk_and(own.assertions())));
        }
    }
    return "; t_S_F is the injection time of frame F of stream S in ticks, and x_S_F_T is 1 if that time is "
           "T.\n"
           "; Streams count from 0 in the order of the instance. r_S_K lets stream S take its route K.\n"
           "; Where there is a choice, the schedule repeats after `cycles` base cycles.\n"
           "(set-logic QF_LIA)\n" +
           std::string(Z3_solver_to_string(context, solver)) + "(check-sat)\n";
}

}  // namespace nowait
