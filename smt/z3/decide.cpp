#include "smt/z3/decide.hpp"

#include <numeric>
#include <stdexcept>

#include "smt/z3/encoding.hpp"

namespace nowait {
namespace {

/// Z3 needs some kilobytes per term, so larger formulas would exhaust its memory.
constexpr Ticks most_terms = 4'000'000;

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

std::optional<Schedule> run_solver(const Instance& instance, const RouteChoices& choices,
                                   std::span<const StreamId> streams, Encoding encoding) {
    z3::context context;
    // The tactics that Z3 4.8 picks for QF_LIA are far slower here than its plain core, and so is its newer
    // simplex on the cells' sums.
    z3::solver solver(context, z3::solver::simple());
    if (encoding == Encoding::cells) {
        solver.set("arith.solver", 2U);
    }
    const std::vector<Injection> injections = injections_of(instance, choices, streams);
    const z3::expr_vector times = encode(solver, instance, choices, injections, encoding);
    const z3::check_result result = solver.check();
    if (result == z3::unknown) {
        throw z3::exception(solver.reason_unknown().c_str());
    }
    if (result == z3::unsat) {
        return std::nullopt;
    }
    std::vector<std::vector<Ticks>> rows(instance.size());
    const z3::model model = solver.get_model();
    for (std::size_t i = 0; i < injections.size(); ++i) {
        rows[injections[i].stream].push_back(
            model.eval(times[static_cast<int>(i)], true).get_numeral_int64());
    }
    for (const StreamId s : streams) {
        if (instance.problem().is_kept(s)) {
            const std::span<const Ticks> kept = instance.problem().kept().times(s);
            rows[s].assign(kept.begin(), kept.end());
        } else if (rows[s].empty()) {
            rows[s] = {instance.offsets(s).begin};
        }
    }
    Schedule schedule(rows);
    schedule.set_routes(routes_in(model, instance, choices));
    return schedule;
}

}  // namespace

bool is_buildable(const Instance& instance, const RouteChoices& choices, Encoding encoding) {
    if (encoding == Encoding::cells) {
        return choices.empty() && size_of_cell_encoding(instance) <= most_terms;
    }
    Ticks unknowns = 0;
    for (StreamId s = 0; s < instance.size() && unknowns <= most_terms; ++s) {
        unknowns += instance.jitter(s) == 0 || instance.footprint(s).empty()
                        ? 1
                        : instance.cycle() / instance.period(s);
    }
    return unknowns <= most_terms;
}

std::optional<Schedule> decide(const Instance& instance, const RouteChoices& choices,
                               std::span<const StreamId> streams, Encoding encoding) {
    try {
        return run_solver(instance, choices, streams, encoding);
    } catch (const z3::exception& error) {
        if (std::string_view(error.msg()).find("memory") != std::string_view::npos) {
            throw std::bad_alloc();
        }
        throw std::runtime_error(error.msg());
    }
}

std::string formula_text(const Instance& instance, const RouteChoices& choices, Encoding encoding) {
    z3::context context;
    z3::solver solver(context);
    std::ignore =
        encode(solver, instance, choices, injections_of(instance, choices, all_streams(instance)), encoding);
    return "; t_S_F is the injection time of frame F of stream S in ticks, and x_S_F_T is 1 if that time is "
           "T.\n"
           "; Streams count from 0 in the order of the instance. r_S_K lets stream S take its route K.\n"
           "(set-logic QF_LIA)\n" +
           std::string(Z3_solver_to_string(context, solver)) + "(check-sat)\n";
}

std::vector<StreamId> all_streams(const Instance& instance) {
    std::vector<StreamId> streams(instance.size());
    std::iota(streams.begin(), streams.end(), 0);
    return streams;
}

}  // namespace nowait
