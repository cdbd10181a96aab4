#include "solver/methods.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "algorithms/baselines/durr_nayak.hpp"
#include "algorithms/baselines/paper.hpp"
#include "algorithms/baselines/reusch.hpp"
#include "algorithms/exact/exact.hpp"
#include "algorithms/heuristics/construction.hpp"
#include "algorithms/heuristics/search.hpp"
#include "core/model/error.hpp"
#include "core/text/suggestion.hpp"
#include "core/verify/certificates.hpp"
#include "core/verify/verify.hpp"
#include "smt/z3/z3_solver.hpp"
#include "solver/auto/auto.hpp"
#include "solver/ilp_method.hpp"
#include "solver/refutations.hpp"
#include "solver/sat_method.hpp"
#include "solver/z3_method.hpp"

namespace nowait {
namespace {

template <Outcome (*solve)(const Instance&, const SolveOptions&)>
Answer by(const Instance& usual, const SolveOptions& options) {
    return {solve(usual, options)};
}

template <Strategy strategy>
Answer by_search(const Instance& usual, const SolveOptions& options) {
    return {solve_by_search(usual, strategy, options)};
}

/// The exact algorithm looks at the usual routes alone, so its refutations are sought again for all.
Answer by_exact(const Instance& usual, const SolveOptions& options) {
    Outcome outcome = solve_exact(usual, options);
    if (std::holds_alternative<Infeasible>(outcome) && usual.problem().has_several_routes()) {
        outcome = refute_by_loads(usual, options.budget).value();
    }
    return {std::move(outcome)};
}

std::optional<std::string> objection_to(const Problem& problem, const Schedule& schedule, bool is_partial,
                                        const Instance* compiled, unsigned threads) {
    std::vector<Fault> faults =
        find_faults(problem, schedule,
                    {.max_faults = 1, .allow_missing = is_partial, .compiled = compiled, .threads = threads});
    return faults.empty() ? std::nullopt : std::optional(std::move(faults.front().message));
}

std::optional<std::string> objection_to(const Problem& problem, const Infeasible& refutation) {
    CertificateCheck check = check_certificate(problem, refutation);
    return check.result == CertificateCheck::Result::wrong ? std::optional(std::move(check.reason))
                                                           : std::nullopt;
}

}  // namespace

std::span<const Method> methods() {
    static constexpr std::array table{
        Method{"auto", "bounds and constructions, and then searches, SAT and Z3 side by side",
               Budget::no_limit, solve_auto},
        Method{"exact", "the polynomial algorithm, for harmonic periods", Budget::no_limit, by_exact,
               exact_features, true},
        Method{"paper", "the paper's Algorithms 1 and 2 as printed", Budget::no_limit, by<solve_paper>, {}},
        Method{"z3", "an exact SMT encoding of the definition", default_z3_seconds, by<solve_with_z3>},
        Method{"sat", "CaDiCaL, whose refutations come with a checked proof", default_z3_seconds,
               by<solve_with_sat>},
        Method{"ilp", "the literature's integer linear program, on CBC", default_z3_seconds,
               by<solve_with_ilp>},
        Method{"first-fit", "the greedy construction, which moves nothing", Budget::no_limit,
               by<solve_first_fit>},
        Method{"tabu", "tabu search", default_search_seconds, by_search<Strategy::tabu>},
        Method{"anneal", "simulated annealing", default_search_seconds, by_search<Strategy::anneal>},
        Method{"durr-nayak", "the tabu search of Duerr and Nayak, which minimises the flowspan",
               default_search_seconds, by<solve_durr_nayak>},
        Method{"reusch", "the simulated annealing of Reusch et al.", default_search_seconds,
               by<solve_reusch>},
    };
    return table;
}

std::vector<std::string_view> method_names() {
    std::vector<std::string_view> names(methods().size());
    std::ranges::transform(methods(), names.begin(), &Method::name);
    return names;
}

const Method& find_method(std::string_view name) {
    const auto found = std::ranges::find(methods(), name, &Method::name);
    if (found == methods().end()) {
        throw InputError(unknown_choice("method", name, method_names()));
    }
    return *found;
}

std::optional<std::string> objection_to(const Problem& problem, const Outcome& outcome,
                                        const Instance* compiled, unsigned threads) {
    if (const auto* found = std::get_if<Feasible>(&outcome)) {
        return objection_to(problem, found->schedule, false, compiled, threads);
    }
    if (const auto* refuted = std::get_if<Infeasible>(&outcome)) {
        return refuted->scope.answers(problem) ? objection_to(problem, *refuted)
                                               : "its scope does not cover all that the problem allows";
    }
    const auto* undecided = std::get_if<Undecided>(&outcome);
    std::optional<std::string> objection;
    if (undecided != nullptr && undecided->narrow_refutation) {
        objection = objection_to(problem, *undecided->narrow_refutation);
    }
    if (undecided != nullptr && !objection && undecided->partial.size() > 0) {
        objection = objection_to(problem, undecided->partial, true, compiled, threads);
    }
    return objection;
}

void require_support(const Answer& answer) {
    if (const auto* unsupported = std::get_if<Unsupported>(&answer.outcome)) {
        throw InputError(fmt::format("method {} does not cover this instance: {}; method auto does",
                                     answer.method, unsupported->reason));
    }
}

void require_sound(const Problem& problem, const Answer& answer, const Instance* compiled, unsigned threads) {
    if (const auto objection = objection_to(problem, answer.outcome, compiled, threads)) {
        throw std::logic_error(
            fmt::format("the answer of method {} fails verification: {}", answer.method, *objection));
    }
}

}  // namespace nowait
