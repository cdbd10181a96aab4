#include "solver/refutations.hpp"

#include <array>
#include <functional>

#include "algorithms/bounds/cut_bound.hpp"
#include "algorithms/bounds/loads.hpp"
#include "algorithms/bounds/narrow_cut.hpp"
#include "algorithms/bounds/packing_bound.hpp"
#include "algorithms/bounds/refute.hpp"
#include "algorithms/bounds/stretch_bound.hpp"
#include "algorithms/heuristics/in_the_way.hpp"
#include "algorithms/routing/load_balancer.hpp"
#include "algorithms/routing/route_choices.hpp"
#include "core/verify/certificates.hpp"

namespace nowait {
namespace {

using Attempt = std::function<std::optional<Infeasible>()>;

bool holds_on_any_routes(const std::optional<Infeasible>& refutation) {
    return refutation && refutation->scope.routes == Scope::Routes::any;
}

/// Under --routing shortest a narrow refutation answers the problem, and a wider one is worth some 30 ms.
Budget for_widening(const Problem& problem, const Budget& budget) {
    constexpr std::int64_t most_work = 5'000'000;
    return problem.may_reroute() ? budget : budget.at_most_work(most_work);
}

/// The first refutation that holds on any routes, or else the first. That one also stands if the budget
/// runs out.
std::optional<Infeasible> widest_of(std::initializer_list<Attempt> attempts) {
    std::optional<Infeasible> first;
    for (const Attempt& attempt : attempts) {
        std::optional<Infeasible> refutation;
        try {
            refutation = attempt();
        } catch (const OutOfBudget&) {
            if (!first) {
                throw;
            }
        }
        if (holds_on_any_routes(refutation)) {
            return refutation;
        }
        first = first ? first : refutation;
    }
    return first;
}

std::optional<Infeasible> if_confirmed(const Problem& problem, std::optional<Certificate> certificate,
                                       const Budget& budget) {
    const std::optional<Scope> scope =
        certificate ? widest_scope(problem, *certificate, budget) : std::nullopt;
    return scope ? std::optional(Infeasible{*std::move(certificate), *scope}) : std::nullopt;
}

/// What `find` refutes on the usual routes. If that leaves other routes open, what it refutes on the bridges.
template <typename Find>
std::optional<Infeasible> on_routes_or_bridges(const Instance& usual, const Budget& budget,
                                               const Find& find) {
    std::optional<Certificate> certificate = find(usual, budget);
    if (!certificate) {
        return std::nullopt;
    }
    return widest_of({[&] { return widened(usual.problem(), {*std::move(certificate)}, budget); },
                      [&] {
                          const Budget brief = for_widening(usual.problem(), budget);
                          return if_confirmed(usual.problem(), find(on_bridges_only(usual), brief), brief);
                      }});
}

std::optional<Certificate> too_slow_on_any_route(const Instance& usual, const Budget& budget) {
    const Problem& problem = usual.problem();
    RouteFinder finder(problem, budget);
    for (StreamId s = 0; s < usual.size(); ++s) {
        if (usual.window(s).length() <= 0) {
            const Ticks latency = problem.has_open_route(s) ? finder.least_latency(s) : usual.latency(s);
            if (latency > allowed_latency(problem, s)) {
                return TooSlow{s, latency, allowed_latency(problem, s)};
            }
        }
    }
    return std::nullopt;
}

std::optional<Certificate> too_few_routes(const Instance& usual, const Budget& budget) {
    const Problem& problem = usual.problem();
    if (!problem.has_copies()) {
        return std::nullopt;
    }
    NarrowCutFinder finder(usual, budget);
    for (StreamId s = 0; s < usual.size(); s += problem.copies(s)) {
        if (std::optional<TooFewRoutes> claim = finder.find(s)) {
            return *std::move(claim);
        }
    }
    return std::nullopt;
}

}  // namespace

Infeasible widened(const Problem& problem, Infeasible refutation, const Budget& budget) {
    if (std::holds_alternative<SmtRefutation>(refutation.certificate) ||
        std::holds_alternative<SatRefutation>(refutation.certificate) || holds_on_any_routes(refutation)) {
        return refutation;
    }
    // With one route per stream and nothing kept there is only one scope, and the answer is verified later.
    if (!problem.has_several_routes() && !problem.has_kept()) {
        return {std::move(refutation.certificate), Scope{}};
    }
    refutation.scope = {Scope::Routes::shortest, std::nullopt, problem.has_kept()};
    try {
        refutation.scope = widest_scope(problem, refutation.certificate, for_widening(problem, budget))
                               .value_or(refutation.scope);
    } catch (const OutOfBudget&) {
        // It still holds for the instance that it was found on.
    }
    return refutation;
}

bool covers_the_routes(const Infeasible& refutation, const Problem& problem) {
    Scope scope = refutation.scope;
    scope.cycle.reset();
    return scope.answers(problem);
}

std::optional<Infeasible> refute_by_loads(const Instance& usual, const Budget& budget) {
    std::optional<Infeasible> refutation = on_routes_or_bridges(usual, budget, refute);
    if (!refutation || holds_on_any_routes(refutation)) {
        return refutation;
    }
    const Budget brief = for_widening(usual.problem(), budget);
    return widest_of(
        {[&] { return refutation; },
         [&] { return if_confirmed(usual.problem(), too_slow_on_any_route(usual, brief), brief); },
         [&] { return if_confirmed(usual.problem(), too_few_routes(usual, brief), brief); }});
}

std::optional<Infeasible> refute_by_times(const Instance& usual, const Budget& budget) {
    if (usual.problem().may_reroute() && peak_demand(usual) > usual.hyperperiod()) {
        // The usual routes are refuted already, so only what no stream can avoid is of interest.
        const Instance bridges = on_bridges_only(usual);
        return widest_of(
            {[&] { return if_confirmed(usual.problem(), find_bad_packing(bridges, budget), budget); },
             [&] { return if_confirmed(usual.problem(), find_overfull_stretch(bridges, budget), budget); }});
    }
    return widest_of({[&] { return on_routes_or_bridges(usual, budget, find_bad_packing); },
                      [&] { return on_routes_or_bridges(usual, budget, find_overfull_stretch); }});
}

std::optional<Infeasible> refute_by_cut(const Instance& routed, const Budget& budget) {
    const Problem& problem = routed.problem();
    if (!problem.has_several_routes() || peak_demand(routed) <= routed.hyperperiod()) {
        return std::nullopt;
    }
    for (const LinkWeights& weights : propose_link_weights(routed, budget)) {
        for (const bool kept : {false, true}) {
            if (kept && !problem.has_kept()) {
                continue;
            }
            OverloadedCut cut = weigh_links(problem, weights, kept, budget);
            if (cut.demand > weighted_capacity(problem, cut)) {
                return Infeasible{std::move(cut), {.kept = kept}};
            }
        }
    }
    return std::nullopt;
}

std::optional<Infeasible> refute_by_kept(const Instance& usual, std::span<const StreamId> unplaced,
                                         const Budget& budget) {
    if (!usual.problem().has_kept()) {
        return std::nullopt;
    }
    const auto find = [&](const Instance& instance) {
        return if_confirmed(usual.problem(), find_blocked(instance, unplaced, budget), budget);
    };
    return widest_of(
        {[&] { return find(usual); },
         [&] { return usual.problem().has_several_routes() ? find(on_bridges_only(usual)) : std::nullopt; }});
}

std::optional<Infeasible> refute_without_search(const Instance& usual, const Budget& budget) {
    // About half a second each. A cut takes some searches of the network for every stream on top of that.
    constexpr std::int64_t most_work = 50'000'000;
    constexpr std::int64_t work_per_stream = 8000;
    const Problem& problem = usual.problem();
    const auto within =
        [&](std::int64_t work,
            const std::function<std::optional<Infeasible>(const Budget&)>& attempt) -> Attempt {
        return [&budget, attempt, work]() -> std::optional<Infeasible> {
            try {
                return attempt(budget.at_most_work(work));
            } catch (const OutOfBudget&) {
                return std::nullopt;
            }
        };
    };
    return widest_of({[&] { return refute_by_loads(usual, budget); },
                      within(most_work, [&](const Budget& brief) { return refute_by_times(usual, brief); }),
                      within(most_work + work_per_stream * usual.size(),
                             [&](const Budget& brief) {
                                 return problem.may_reroute() && peak_demand(usual) > usual.hyperperiod()
                                            ? refute_by_cut(usual.on(balanced_routes(usual, brief)), brief)
                                            : std::nullopt;
                             }),
                      within(most_work, [&](const Budget& brief) {
                          return refute_by_kept(usual, problem.kept().unplaced(), brief);
                      })});
}

}  // namespace nowait
