#include "solver/methods.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "algorithms/baselines/paper.hpp"
#include "algorithms/bounds/refute.hpp"
#include "algorithms/exact/exact.hpp"
#include "algorithms/heuristics/first_fit.hpp"
#include "algorithms/heuristics/local_search.hpp"
#include "core/model/error.hpp"
#include "core/text/suggestion.hpp"
#include "core/verify/certificates.hpp"
#include "core/verify/verify.hpp"
#include "smt/z3/z3_solver.hpp"
#include "solver/auto.hpp"

namespace nowait {

std::span<const Method> methods() {
    using In = const Instance&;
    using With = const SolveOptions&;
    static constexpr std::array table{
        Method{"auto", "the load test, a jitter-free schedule, exact, then search and Z3", solve_auto},
        Method{"exact", "the polynomial algorithm, for harmonic periods",
               [](In i, With o) {
                   return Answer{solve_exact(i, o), "exact"};
               }},
        Method{"paper", "the paper's Algorithms 1 and 2 as printed",
               [](In i, With o) {
                   return Answer{solve_paper(i, o), "paper"};
               }},
        Method{"z3", "an exact SMT encoding of the definition",
               [](In i, With o) {
                   return Answer{solve_z3_explained(i, o), "z3"};
               }},
        Method{"first-fit", "one greedy pass",
               [](In i, With o) {
                   return Answer{solve_first_fit(i, o), "first-fit"};
               }},
        Method{"tabu", "tabu search",
               [](In i, With o) {
                   return Answer{solve_by_search(i, Strategy::tabu, o), "tabu"};
               }},
        Method{"anneal", "simulated annealing",
               [](In i, With o) {
                   return Answer{solve_by_search(i, Strategy::anneal, o), "anneal"};
               }},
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

Outcome solve_z3_explained(const Instance& instance, const SolveOptions& options) {
    Outcome outcome = solve_z3(instance, options);
    if (auto* refuted = std::get_if<Infeasible>(&outcome)) {
        if (auto checkable = refute(instance)) {
            refuted->certificate = *std::move(checkable);
        } else {
            refuted->certificate =
                minimal_refutation(instance, TimeLimit(std::min(1.0, options.limit.seconds_left())));
        }
    }
    return outcome;
}

std::optional<std::string> objection_to(const Instance& instance, const Outcome& outcome) {
    std::vector<Fault> faults;
    if (const auto* found = std::get_if<Feasible>(&outcome)) {
        faults = find_faults(instance, found->schedule, {.max_faults = 1});
    } else if (const auto* undecided = std::get_if<Undecided>(&outcome);
               undecided != nullptr && undecided->partial.size() > 0) {
        faults = find_faults(instance, undecided->partial, {.max_faults = 1, .allow_missing = true});
    } else if (const auto* refuted = std::get_if<Infeasible>(&outcome)) {
        CertificateCheck check = check_certificate(instance, refuted->certificate);
        if (check.result == CertificateCheck::Result::wrong) {
            return std::move(check.reason);
        }
    }
    return faults.empty() ? std::nullopt : std::optional(std::move(faults.front().message));
}

void require_support(const Answer& answer) {
    if (const auto* unsupported = std::get_if<Unsupported>(&answer.outcome)) {
        throw InputError(fmt::format("method {} does not cover this instance: {}; method auto does",
                                     answer.method, unsupported->reason));
    }
}

void require_sound(const Instance& instance, const Answer& answer) {
    if (const auto objection = objection_to(instance, answer.outcome)) {
        throw std::logic_error(
            fmt::format("the answer of method {} fails verification: {}", answer.method, *objection));
    }
}

}  // namespace nowait
