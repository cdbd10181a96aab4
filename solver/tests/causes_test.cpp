// Causes and inspections of tiny instances, against enumeration and against plain sums.
#include "solver/causes.hpp"

#include <map>
#include <set>

#include "core/formats/certificate_json.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/model/timing.hpp"
#include "core/verify/certificates.hpp"
#include "solver/inspection.hpp"
#include "solver/refutations.hpp"
#include "solver/tests/drawn.hpp"

namespace nowait {
namespace {

/// Every other one gets a guard, which gives many of them several causes.
Instance drawn_overfull(std::uint64_t seed) {
    Rules rules = tiny_timed_rules(seed);
    rules.guard += static_cast<Ticks>(seed % 2);
    return Instance({seed % 3 == 0 ? tiny_timed_problem(seed) : tiny_routed_problem(seed), rules});
}

std::vector<Route> routes_within(const Scope& scope, const Instance& usual, StreamId s) {
    return scope.routes == Scope::Routes::any
               ? all_trees(usual.problem().timed(), s)
               : std::vector<Route>{Route(usual.routes()[s].begin(), usual.routes()[s].end())};
}

/// The streams that the cause's JSON names must have no schedule even without the others.
std::optional<bool> has_schedule_for_its_streams(const Instance& usual, const Infeasible& cause) {
    const Problem& problem = usual.problem();
    const Json json = certificate_json(usual, cause);
    std::vector<StreamId> streams;
    for (const JsonView& name : JsonView(json, "cause")["streams"].items()) {
        streams.push_back(problem.names().find(name.text()).value());
    }
    if (std::holds_alternative<BadPacking>(cause.certificate)) {
        streams.resize(problem.size());
        std::iota(streams.begin(), streams.end(), 0);
    }
    std::vector<std::vector<Route>> routes;
    routes.reserve(streams.size());
    for (const StreamId s : streams) {
        routes.push_back(routes_within(cause.scope, usual, s));
    }
    return feasible_by_enumeration(problem.part(streams), routes, problem.base_cycle(), 5000);
}

std::set<Subject> subjects_of(const Causes& causes) {
    std::set<Subject> subjects;
    for (const Infeasible& cause : causes.list) {
        EXPECT_TRUE(subjects.insert(subject_of(cause.certificate)).second);
    }
    return subjects;
}

TEST(Causes, EachHoldsByItselfForItsScope) {
    std::map<std::string_view, std::uint64_t> confirmed;
    for (std::uint64_t seed = 0; seed < rounds(800); ++seed) {
        SCOPED_TRACE(seed);
        const Instance usual = drawn_overfull(seed);
        const Causes causes = find_causes(usual);
        ASSERT_TRUE(causes.is_complete);
        for (const Infeasible& cause : causes.list) {
            ASSERT_TRUE(cause.scope.answers(usual.problem()));
            ASSERT_EQ(check_certificate(usual.problem(), cause).result, CertificateCheck::Result::confirmed);
            const std::optional<bool> exists = has_schedule_for_its_streams(usual, cause);
            ASSERT_NE(exists, true) << certificate_kind(cause.certificate);
            confirmed[certificate_kind(cause.certificate)] += exists ? 1 : 0;
        }
        const std::optional<Infeasible> first = refute_without_search(usual, {});
        ASSERT_FALSE(first && first->scope.answers(usual.problem()) && causes.list.empty());
    }
    for (const std::string_view kind : {"overload", "deadline", "pair"}) {
        EXPECT_GT(confirmed[kind], rounds(10)) << kind;
    }
}

TEST(Causes, LeaveOutNoLateStreamAndNoOverloadedLink) {
    std::uint64_t with_several = 0;
    for (std::uint64_t seed = 0; seed < rounds(1500); ++seed) {
        SCOPED_TRACE(seed);
        const Instance usual = drawn_overfull(seed);
        const Problem& problem = usual.problem();
        if (problem.may_reroute()) {
            continue;
        }
        const std::set<Subject> subjects = subjects_of(find_causes(usual));
        std::map<LinkId, Ticks> demands;
        for (StreamId s = 0; s < usual.size(); ++s) {
            ASSERT_TRUE(usual.latency(s) <= allowed_latency(problem, s) || subjects.contains({.stream = s}));
            for (const Hop& hop : usual.footprint(s)) {
                demands[hop.link] += hop.length * (usual.hyperperiod() / usual.period(s));
            }
        }
        for (const auto& [link, demand] : demands) {
            ASSERT_TRUE(demand <= usual.hyperperiod() || subjects.contains({.link = link}));
        }
        with_several += subjects.size() > 1 ? 1 : 0;
    }
    EXPECT_GT(with_several, rounds(100));
}

TEST(Inspection, GivesTheLeastLatencyOfAnyRoute) {
    std::uint64_t faster = 0;
    for (std::uint64_t seed = 0; seed < rounds(1500); ++seed) {
        SCOPED_TRACE(seed);
        const Instance usual(Problem(tiny_routed_problem(seed)));
        const Problem& problem = usual.problem();
        const Inspection inspection = inspect(usual);
        RouteTimer timer(problem);
        for (StreamId s = 0; s < usual.size(); ++s) {
            const Scope scope{.routes =
                                  problem.may_reroute(s) ? Scope::Routes::any : Scope::Routes::shortest};
            Ticks least = unbounded;
            for (const Route& route : routes_within(scope, usual, s)) {
                std::vector<Hop> hops;
                least = std::min(least, timer.append_footprint(s, route, hops));
            }
            ASSERT_EQ(inspection.streams[s].latency, least) << s;
            faster += least < usual.latency(s) ? 1 : 0;
        }
    }
    EXPECT_GT(faster, rounds(20));
}

}  // namespace
}  // namespace nowait
