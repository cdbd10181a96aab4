// Every method and every kind of certificate against plain enumeration of tiny timed instances, with ticks,
// windows, bursts, copies, frames of several sizes, longer cycles, kept streams and all routes.
#include <map>

#include "algorithms/routing/route_choices.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/verify/certificates.hpp"
#include "experiments/runner/drawing.hpp"
#include "smt/z3/decide.hpp"
#include "solver/refutations.hpp"
#include "solver/tests/drawn.hpp"

namespace nowait {
namespace {

using Tally = std::map<std::string, std::uint64_t>;

/// Now and then, some streams are kept.
Instance drawn(std::uint64_t seed) {
    const Problem problem(seed % 3 == 0 ? tiny_timed_problem(seed) : tiny_routed_problem(seed),
                          tiny_timed_rules(seed));
    return Instance(seed % 4 == 1 ? with_some_streams_kept(problem, seed) : problem);
}

Instance drawn_with_copies(std::uint64_t seed) {
    const Problem problem = drawn_imperfect(seed);
    if (seed % 4 != 1) {
        return Instance(problem);
    }
    // The search places whole streams, of which some copies then lose their places again.
    return Instance(with_some_streams_kept(problem, seed));
}

/// Is there a schedule of up to `cycles` base cycles, on the routes and with the kept streams that `scope`
/// has?
std::optional<bool> has_schedule(const Problem& whole, const Scope& scope, std::int64_t cycles) {
    const Instance usual(scope.kept ? whole : whole.without_kept());
    const Problem& problem = usual.problem();
    std::vector<std::vector<Route>> routes;
    for (StreamId s = 0; s < problem.size(); ++s) {
        const bool is_open = scope.routes == Scope::Routes::any && problem.has_open_route(s);
        routes.push_back(is_open
                             ? all_trees(problem.timed(), s)
                             : std::vector<Route>{Route(usual.routes()[s].begin(), usual.routes()[s].end())});
    }
    std::optional<bool> verdict = false;
    for (std::int64_t k = 1; k <= cycles && verdict != true; ++k) {
        const std::optional<bool> found = feasible_by_enumeration(problem, routes, k * problem.base_cycle());
        verdict = found != false ? found : verdict;
    }
    return verdict;
}

std::optional<bool> truth_of(const Problem& problem) {
    const bool searches = problem.rules().routing == Routing::search;
    return has_schedule(problem, {searches ? Scope::Routes::any : Scope::Routes::shortest, {}, true},
                        problem.rules().cycles);
}

/// A scope without a cycle is tried on two. The certificate must also survive being saved.
void hold_against_enumeration(const Instance& usual, const Infeasible& refutation, Tally& tally) {
    const Problem& problem = usual.problem();
    const Scope& scope = refutation.scope;
    const std::optional<bool> exists =
        has_schedule(problem, scope, scope.cycle ? *scope.cycle / problem.base_cycle() : 2);
    ASSERT_NE(exists, true) << certificate_kind(refutation.certificate);
    const auto [certificate, saved_scope] =
        read_certificate({"c", certificate_json(usual, refutation).dump()}, problem);
    ASSERT_EQ(saved_scope, scope);
    ASSERT_NE(check_certificate(problem, {certificate, scope}).result, CertificateCheck::Result::wrong);
    tally[std::string(certificate_kind(certificate))] += exists ? 1 : 0;
}

void hold_every_method(const Instance& usual, Tally& tally) {
    const std::optional<bool> truth = truth_of(usual.problem());
    if (!truth) {
        return;
    }
    ++tally[verdict_for(*truth)];
    for (const Method& method : methods()) {
        SCOPED_TRACE(method.name);
        const bool is_complete = method.name == "auto" || method.name == "z3" ||
                                 (method.name == "sat" && !usual.problem().may_reroute());
        const Outcome outcome = method
                                    .solve(usual, {is_complete ? Budget(300) : Budget().at_most_work(30'000),
                                                   0, 1, method.name == "ilp"})
                                    .outcome;
        ASSERT_THAT(checked_verdict(usual, outcome),
                    testing::AnyOf(verdict_for(*truth), is_complete ? "" : "unknown"));
        if (const auto* refuted = std::get_if<Infeasible>(&outcome); refuted != nullptr && is_complete) {
            hold_against_enumeration(usual, *refuted, tally);
        }
    }
}

/// Each on its own, since an earlier one would hide it.
void hold_every_bound(const Instance& usual, Tally& tally) {
    const std::vector<StreamId> unplaced = usual.problem().kept().unplaced();
    for (const std::optional<Infeasible>& refutation :
         {refute_by_loads(usual, {}), refute_by_times(usual, {}), refute_by_cut(usual, {}),
          refute_by_kept(usual, unplaced, {})}) {
        if (refutation) {
            hold_against_enumeration(usual, *refutation, tally);
        }
    }
}

TEST(Enumeration, ConfirmsEveryMethod) {
    Tally tally;
    const auto has_too_few = [&] { return std::min(tally["smt"], tally["sat"]) <= rounds(8); };
    // A short run goes on until it has met a refutation by each general solver.
    for (std::uint64_t seed = 0; seed < rounds(600) || (seed < 1200 && has_too_few()); ++seed) {
        SCOPED_TRACE(seed);
        hold_every_method(drawn(seed), tally);
        ASSERT_FALSE(HasFailure());
    }
    EXPECT_GT(std::min(tally["feasible"], tally["infeasible"]), rounds(120));
    EXPECT_FALSE(has_too_few());
}

TEST(Enumeration, ConfirmsEveryMethodWithCopiesAndSizes) {
    Tally tally;
    for (std::uint64_t seed = 0; seed < rounds(300); ++seed) {
        SCOPED_TRACE(seed);
        hold_every_method(drawn_with_copies(seed), tally);
        ASSERT_FALSE(HasFailure());
    }
    EXPECT_GT(std::min(tally["feasible"], tally["infeasible"]), rounds(50));
    EXPECT_GT(tally["redundancy"], rounds(20));
}

TEST(Enumeration, ConfirmsEveryKindOfCertificateForAllOfItsScope) {
    Tally tally;
    constexpr std::array kinds{"overload", "deadline", "pair",    "tick",
                               "packing",  "cut",      "stretch", "blocked"};
    const auto is_too_rare = [&](const char* kind) { return tally[kind] <= rounds(8); };
    // A short run goes on until it has met every kind.
    for (std::uint64_t seed = 0;
         seed < rounds(6000) || (seed < 12'000 && std::ranges::any_of(kinds, is_too_rare)); ++seed) {
        SCOPED_TRACE(seed);
        hold_every_bound(drawn(seed), tally);
        ASSERT_FALSE(HasFailure());
    }
    for (const char* kind : kinds) {
        EXPECT_FALSE(is_too_rare(kind)) << kind;
    }
}

TEST(Enumeration, ConfirmsTheCertificatesWithCopiesAndSizes) {
    Tally tally;
    for (std::uint64_t seed = 0; seed < rounds(2000); ++seed) {
        SCOPED_TRACE(seed);
        hold_every_bound(drawn_with_copies(seed), tally);
        ASSERT_FALSE(HasFailure());
    }
    for (const char* kind : {"overload", "deadline", "cut", "redundancy"}) {
        EXPECT_GT(tally[kind], rounds(10)) << kind;
    }
}

TEST(Enumeration, FindsTheRoutesThatZ3IsGiven) {
    std::uint64_t with_a_choice = 0;
    for (std::uint64_t seed = 0; seed < rounds(1000); ++seed) {
        TimedProblem timed = tiny_routed_problem(seed);
        for (TimedStream& stream : timed.streams) {
            stream = {stream.path, stream.bytes, stream.period};
        }
        const Instance usual(timed);
        const RouteChoices choices = all_route_choices(usual.problem(), all_streams(usual), 1000, {}).value();
        for (StreamId s = 0; s < usual.size(); ++s) {
            ASSERT_EQ(std::max<std::size_t>(choices[s].size(), 1), all_trees(timed, s).size())
                << "seed " << seed;
            with_a_choice += choices[s].size() > 1 ? 1 : 0;
        }
    }
    EXPECT_GT(with_a_choice, rounds(500));
}

}  // namespace
}  // namespace nowait
