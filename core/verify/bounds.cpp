#include "core/verify/bounds.hpp"

#include <fmt/core.h>

#include <set>

#include "core/verify/cases.hpp"
#include "core/verify/scarcity.hpp"

namespace nowait {
namespace {

CertificateCheck wrong_bound(std::string reason) {
    return {CertificateCheck::Result::wrong, std::move(reason)};
}

/// Does `wide` rule out all that `narrow` does?
bool includes(const Scope& wide, const Scope& narrow) {
    return wide.covers(narrow.routes == Scope::Routes::any, narrow.cycle.value_or(unbounded)) &&
           (narrow.kept || !wide.kept);
}

CertificateCheck check_claim(const Instance& usual, const Objective& objective, const Bound& bound,
                             const Evident& /*claim*/, const Budget& /*budget*/) {
    const Problem& problem = usual.problem();
    const Ticks evident = bound.scope.kept || !problem.has_kept()
                              ? objective.evident_bound(usual)
                              : objective.evident_bound(Instance(problem.without_kept()));
    if (objective.is_better(evident, bound.value)) {
        return wrong_bound(fmt::format("only a bound of {} is evident", evident));
    }
    return {};
}

CertificateCheck check_claim(const Instance& usual, const Objective& objective, const Bound& bound,
                             const Refutation& claim, const Budget& budget) {
    if (objective.allows_partial()) {
        return wrong_bound("a refutation of all streams gives no bound on their weight");
    }
    if (!objective.is_better(objective.evident_bound(usual), bound.value)) {
        return check_claim(usual, objective, bound, Evident{}, budget);
    }
    if (bound.scope != claim.scope) {
        return wrong_bound("the bound has another scope than its refutation");
    }
    const Ticks target = objective.better_by(bound.value, 1);
    return check_refutation(objective.tightened(usual.problem(), target), claim, budget);
}

/// The first conflict that is wrong, or else the first that is unchecked.
CertificateCheck check_conflicts(const Problem& problem, const Scope& scope, const Scarcity& claim,
                                 const Budget& budget) {
    CertificateCheck worst;
    for (std::size_t k = 0; k < claim.conflicts.size() && worst.result != CertificateCheck::Result::wrong;
         ++k) {
        const auto& [streams, refutation] = claim.conflicts[k];
        CertificateCheck check = includes(refutation.scope, scope)
                                     ? check_refutation(problem.part(streams), refutation, budget)
                                     : wrong_bound("it covers less than the bound");
        if (check.result == CertificateCheck::Result::wrong ||
            (check.result != worst.result && worst.result == CertificateCheck::Result::confirmed)) {
            worst = {check.result, fmt::format("conflict {}: {}", k + 1, check.reason)};
        }
    }
    return worst;
}

CertificateCheck check_claim(const Instance& usual, const Objective& objective, const Bound& bound,
                             const Scarcity& claim, const Budget& budget) {
    // Some seconds. The solver gives up on a claim long before.
    constexpr std::int64_t most_work = 4'000'000'000;
    if (!objective.allows_partial()) {
        return wrong_bound(fmt::format("prices give no bound on the {}", objective.name));
    }
    std::set<LinkId> priced;
    for (const auto& [link, price] : claim.prices) {
        if (price < 0 || price > Scarcity::highest_price || !priced.insert(link).second) {
            return wrong_bound("a link has a price out of range, or two");
        }
    }
    Premises premises(usual.problem(), bound.scope, budget);
    if (const Ticks priced_weight = priced_bound(premises, claim); priced_weight > bound.value) {
        if (usual.size() > Scarcity::few_streams) {
            return wrong_bound(fmt::format("the prices allow a weight of {}", priced_weight));
        }
        try {
            if (const auto set =
                    heaviest_open_set(premises, claim, bound.value, budget.at_most_work(most_work))) {
                return wrong_bound(
                    fmt::format("nothing rules out a heavier set of {}", count_of(set->size(), "stream")));
            }
        } catch (const OutOfBudget&) {
            budget.check();
            return {CertificateCheck::Result::uncheckable, "its sets of streams exceed the limit"};
        }
    }
    return check_conflicts(usual.problem(), bound.scope, claim, budget);
}

}  // namespace

CertificateCheck check_bound(const Instance& usual, const Objective& objective, const Bound& bound,
                             const Budget& budget) {
    return std::visit([&](const auto& claim) { return check_claim(usual, objective, bound, claim, budget); },
                      bound.claim);
}

CertificateCheck check_refutation(const Problem& problem, const Refutation& refutation,
                                  const Budget& budget) {
    if (const auto* certificate = std::get_if<Certificate>(&refutation.argument)) {
        return check_certificate(problem, {*certificate, refutation.scope}, budget);
    }
    Premises premises(problem, refutation.scope, budget);
    const std::optional<std::string> objection =
        objection_to_cases(premises, std::get<CaseProof>(refutation.argument), budget);
    return objection ? wrong_bound(*objection) : CertificateCheck{};
}

}  // namespace nowait
