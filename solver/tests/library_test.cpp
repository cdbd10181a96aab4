#include <gmock/gmock.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>

#include "nowait/nowait.hpp"

namespace nowait {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// Two ways from s1 to s4, each with room for one of the two streams.
Problem two_ways(const std::vector<NetworkStream>& more = {}) {
    std::vector<NetworkLink> links{{"a", "s1"},  {"b", "s1"},  {"s1", "s2"}, {"s1", "s3"},
                                   {"s2", "s4"}, {"s3", "s4"}, {"s4", "y"},  {"s4", "z"}};
    std::vector<NetworkStream> streams{{"one", "a", {"y"}, 1500, 20'000}, {"two", "b", {"z"}, 1500, 20'000}};
    streams.insert(streams.end(), more.begin(), more.end());
    return Problem::from_network(links, streams);
}

TEST(Library, ChoosesRoutesOnlyWhenAsked) {
    const Problem problem = two_ways();
    const RoutedSolution solution = problem.solve_routed();
    ASSERT_EQ(solution.verdict, Verdict::feasible);
    EXPECT_THAT(solution.routes, ElementsAre("a>s1|s1>s2|s2>s4|s4>y", "b>s1|s1>s3|s3>s4|s4>z"));
    EXPECT_THAT(problem.verify_routed(solution.times, solution.routes), IsEmpty());
    EXPECT_THAT(problem.verify(solution.times), testing::Contains(HasSubstr("collide on link s1>s2")));
    EXPECT_THAT(problem.solve().explanation, HasSubstr("for the shortest routes only"));
    EXPECT_THROW(std::ignore = problem.verify_routed(solution.times, {"a>s1>s2", ""}), Error);
}

TEST(Library, KeepsStreamsAndSaysWhatARefutationCovers) {
    const Problem problem = two_ways({{.name = "new",
                                       .talker = "a",
                                       .listeners = {"s1"},
                                       .bytes = 100,
                                       .period = 20'000,
                                       .earliest = 0,
                                       .latest = 5000}});
    const RoutedSolution moved = problem.keeping({{7000}, {}, {}}, {"a>s1>s3>s4>y", "", ""}).solve_routed();
    ASSERT_EQ(moved.verdict, Verdict::feasible);
    EXPECT_THAT(moved.times[0], ElementsAre(7000));
    EXPECT_EQ(moved.routes[0], "a>s1|s1>s3|s3>s4|s4>y");
    const RoutedSolution blocked = problem.keeping({{0}, {}, {}}).solve_routed();
    ASSERT_EQ(blocked.verdict, Verdict::infeasible);
    EXPECT_TRUE(blocked.scope->kept && blocked.scope->any_routes && !blocked.scope->cycle);
}

TEST(Library, TakesEthernetAndCycles) {
    const Problem pair = Problem::from_network(
        {{"a", "s", 1'000'000'000, 2000}, {"s", "b"}},
        {{"large", "a", {"b"}, 1500, 20'000, {}, 20'000}, {"small", "a", {"b"}, 500, 20'000, {}, 20'000}});
    EXPECT_EQ(pair.solve_routed().scope->cycle, 20'000);
    EXPECT_EQ(pair.with_cycles(2).solve().verdict, Verdict::feasible);
    const Problem tiny = Problem::from_network({{"a", "b"}}, {{"f", "a", {"b"}, 1, 671}});
    EXPECT_EQ(tiny.solve().verdict, Verdict::feasible);
    EXPECT_EQ(tiny.with_ethernet().solve().verdict, Verdict::infeasible);
    EXPECT_THROW(std::ignore = Problem::from_network({{"a", "b", 0}}, {}), Error);
    EXPECT_THROW(std::ignore = Problem::from_network({{"a", "b"}}, {{"f", "b", {"a"}}}), Error);
}

void host_handler(int /*signal*/) {}

/// A handler that is put back with signal() loses its flags, which shows that it was touched.
TEST(Library, LeavesTheHostsHandlerAlone) {
    struct sigaction own {};
    own.sa_handler = host_handler;
    own.sa_flags = SA_NODEFER;
    struct sigaction before {};
    sigaction(SIGINT, &own, &before);
    const Problem problem = Problem::read(NOWAIT_SOURCE "/examples/metro.csv");
    for (const char* method : {"paper", "z3", "auto"}) {
        EXPECT_EQ(problem.solve({method}).verdict, Verdict::feasible);
    }
    EXPECT_THAT(two_ways({{"three", "s1", {"s4"}, 1500, 12'500}}).solve_routed().explanation,
                HasSubstr("a set of 2 links"));
    struct sigaction after {};
    sigaction(SIGINT, &before, &after);
    EXPECT_EQ(after.sa_handler, host_handler);
    EXPECT_NE(after.sa_flags & SA_NODEFER, 0);
}

TEST(Library, NeedsNoExitStatusFromItsChildren) {
    const auto before = std::signal(SIGCHLD, SIG_IGN);
    const std::string path = NOWAIT_SOURCE "/examples/needs-jitter.csv";
    EXPECT_EQ(Problem::read(path).solve({"z3"}).verdict, Verdict::feasible);
    EXPECT_EQ(Problem::read(path, "", {.strict = true}).solve({"z3"}).verdict, Verdict::infeasible);
    std::signal(SIGCHLD, before);
}

TEST(Library, CertifiesAndCancels) {
    const Problem overloaded =
        Problem::generate({.kind = "tight", .streams = 200, .switches = 4, .load = 1.1});
    EXPECT_THAT(overloaded.solve_certified().certificate, HasSubstr("\"scope\""));
    const std::atomic<bool> cancelled = true;
    const CertifiedSolution stopped = two_ways().solve_certified({"z3"}, &cancelled);
    EXPECT_EQ(stopped.solution.verdict, Verdict::unknown);
    EXPECT_EQ(stopped.solution.explanation, "the solve was cancelled");
}

TEST(Library, WritesReadsAndDrawsASchedule) {
    const Problem problem = two_ways();
    const RoutedSolution solution = problem.solve_routed();
    const std::string path = testing::TempDir() + "library-" + std::to_string(getpid()) + ".csv";
    problem.write_schedule(path, solution.times, solution.routes);
    const ScheduleFile file = problem.read_schedule(path);
    const StreamProfile kept = problem.keeping_file(path).profile(1);
    std::remove(path.c_str());
    EXPECT_EQ(file.times, solution.times);
    EXPECT_EQ(file.routes, solution.routes);
    EXPECT_THAT(file.faults, IsEmpty());
    EXPECT_EQ(problem.profile(1).footprint.at(1).link, "s1>s2");
    EXPECT_EQ(kept.footprint.at(1).link, "s1>s3");
    EXPECT_THAT(problem.draw(file.times, file.routes), HasSubstr("</svg>"));
}

TEST(Library, SolvesVerifiesAndExplains) {
    const Problem problem = Problem::from_streams({{"a", 1, 3, 2}, {"b", 2, 3, 4}});
    const Solution solution = problem.solve({.method = "exact"});
    EXPECT_EQ(solution.verdict, Verdict::feasible);
    EXPECT_THAT(problem.verify(solution.times), IsEmpty());
    EXPECT_THAT(problem.verify({{0}, {1}}), ElementsAre(HasSubstr("collide on port 2>3")));
    EXPECT_THAT(Problem::read(NOWAIT_SOURCE "/examples/overloaded.csv").solve().explanation,
                HasSubstr("2>3 is overloaded"));
}

TEST(Library, RunsAQueryAndKeepsThePartialSchedule) {
    const Problem problem = two_ways().with_rules({{"routing", "shortest"}, {"guard", "1 us"}});
    EXPECT_EQ(problem.rules().at("guard"), "1000");
    const Query query = Query().with_time_limit(60).with_threads(1).with_seed(2);
    const Result most = problem.run(query.with_objective("streams"));
    EXPECT_EQ(most.verdict(), Verdict::infeasible);
    EXPECT_TRUE(most.value() == 1 && most.bound() == 1 && most.seconds() > 0);
    EXPECT_THAT(most.json(), testing::AllOf(HasSubstr(R"("causes":[{)"), HasSubstr(R"("left_out":[")")));
    const Result given_up = problem.run(query.with_method("first-fit"));
    EXPECT_EQ(given_up.value(), std::nullopt);
    for (const Result& result : {most, given_up}) {
        EXPECT_THAT(problem.verify_partial(result.times(), result.routes()), IsEmpty());
        EXPECT_EQ(problem.verify_routed(result.times(), result.routes()).size(), 1);
    }
    EXPECT_THAT(problem.solve_routed({"first-fit"}).times, IsEmpty());
    EXPECT_THROW(std::ignore = problem.with_rules({{"gaurd", "1"}}), Error);
    EXPECT_THROW(std::ignore = problem.run(query.with_objective("beauty")), Error);
}

TEST(Library, TakesAndGivesTables) {
    const Problem problem = Problem::from_tables({{"stream", {"f"}},
                                                  {"src", {"a"}},
                                                  {"dst", {"b"}},
                                                  {"size", {125}},
                                                  {"period", {"10 us"}},
                                                  {"weight", {7}}},
                                                 {{"link", {"(a, b)"}}, {"rate", {0.5}}}, {{"guard", "500"}});
    const Problem copy = Problem::from_tables(problem.stream_table(), problem.link_table(), problem.rules());
    EXPECT_EQ(copy.profile(0).footprint.at(0).length, 2500);
    EXPECT_EQ(copy.run(Query().with_objective("streams")).value(), 7);
    const Columns links = copy.inspect({{0}}).at("links");
    const auto load = std::ranges::find(links, "load", &Column::name);
    ASSERT_NE(load, links.end());
    EXPECT_EQ(std::get<double>(load->cells.at(0)), 0.25);
    EXPECT_THROW(std::ignore = Problem::from_tables({{"stream", {"f"}}, {"src", {}}}), Error);
}

TEST(Library, ThrowsItsOwnError) {
    EXPECT_THROW(std::ignore = Problem::from_streams({{"a", 0, 3, 2}}), Error);
    EXPECT_THROW(std::ignore = Problem::read("/nonexistent"), Error);
    EXPECT_THROW(std::ignore = Problem::from_streams({}).solve({.method = "guess"}), Error);
    EXPECT_THROW(std::ignore = Problem::from_streams({}).verify({{0}}), Error);
}

}  // namespace
}  // namespace nowait
