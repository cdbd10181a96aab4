// A program that uses all that the second release added to the header. It must go on compiling as C++17 with
// today's header, and go on running with today's library when it is compiled with the header beside it.
#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <nowait/nowait.hpp>

namespace {

using nowait::Problem;
using nowait::Verdict;
using Texts = std::vector<std::string>;

void require(bool holds, const char* what) {
    if (!holds) {
        std::cerr << "broken: " << what << '\n';
        std::exit(1);
    }
}

bool has(const std::string& text, const char* part) {
    return text.find(part) != std::string::npos;
}

Problem example(const std::string& name) {
    return Problem::read("examples/" + name + "/streams.csv", "examples/" + name + "/topology.csv");
}

// Structured bindings stop compiling if a structure gains a member.
void use_the_structs() {
    const auto [from, to, rate, processing, propagation, header, forwards] = nowait::NetworkLink{"a", "b"};
    require(from == "a" && to == "b" && rate == 1'000'000'000 && processing == 0 && propagation == 0 &&
                !header && !forwards,
            "NetworkLink");
    const auto [name, talker, listeners, bytes, period, deadline, jitter, route, earliest, latest, due,
                burst] = nowait::NetworkStream{"f", "a", {"b"}, 2, 3};
    require(name == "f" && talker == "a" && listeners == Texts{"b"} && bytes == 2 && period == 3 &&
                !deadline && jitter == 0 && route.empty() && !earliest && !latest && !due && burst == 1,
            "NetworkStream");
    const auto [kind, streams, switches, seed, periods, load, fullness, cars, timed] =
        nowait::GeneratorRequest{};
    require(kind == "random" && !streams && !switches && seed == 1 && periods.empty() && !load && !fullness &&
                !cars && !timed,
            "GeneratorRequest");
}

void describe_a_network() {
    const Problem problem = Problem::from_network(
        {{"a", "s", 1'000'000'000, 11, 13, std::nullopt, true}, {"s", "b"}},
        {{"f", "a", {"b"}, 100, 10'000, 9000, 7, "a>s>b", 150, 400, 9500, 1}}, {false, false, 100});
    const auto [talker, listeners, period, jitter, first, end, step, footprint] = problem.profile(0);
    require(problem.is_timed() && talker == "a" && listeners == Texts{"b"} && period == 10'000 &&
                jitter == 7 && first == 200 && end == 401 && step == 100 && footprint.size() == 2,
            "profile");
    const auto [link, start, length] = footprint[1];
    require(link == "s>b" && start == 824 && length == 800, "LinkUse");
    require(problem.with_ethernet().profile(0).footprint[1].length == 960, "with_ethernet");
    require(problem.warnings().empty(), "warnings");
}

void solve_with_routes() {
    const Problem problem = example("equal-routes");
    const auto [verdict, method, explanation, times, routes, scope] = problem.solve_routed();
    require(verdict == Verdict::feasible && !method.empty() && explanation.empty() && !scope, "solve_routed");
    require(problem.verify_routed(times, routes).empty() && !problem.verify(times).empty(), "verify_routed");
    require(problem.solve().verdict == Verdict::infeasible, "solve on the shortest routes");
    require(problem.keeping(times, routes).solve_routed().times == times, "keeping");
    require(has(problem.draw(times, routes, 0, 20'000), "<svg"), "draw");

    problem.write_schedule("written.csv", times, routes);
    const auto [read_times, read_routes, faults, warnings] = problem.read_schedule("written.csv");
    require(read_times == times && read_routes == routes && faults.empty() && warnings.empty(), "the file");
    require(problem.keeping_file("written.csv").solve_routed().routes == routes, "keeping_file");
}

void refute() {
    const auto [solution, certificate, warnings] =
        example("equal-routes").with_shortest_routes().solve_certified();
    require(solution.verdict == Verdict::infeasible && has(certificate, "\"kind\"") && warnings.empty(),
            "solve_certified");
    const auto [any_routes, cycle, kept] = solution.scope.value_or(nowait::VerdictScope{});
    require(!any_routes && !cycle && !kept, "VerdictScope");
    require(example("two-cycles").solve().verdict == Verdict::infeasible &&
                example("two-cycles").with_cycles(2).solve().verdict == Verdict::feasible,
            "with_cycles");
    const std::atomic<bool> cancelled = true;
    require(Problem::generate({"tight", 1000}).solve_certified({"z3"}, &cancelled).solution.verdict ==
                Verdict::unknown,
            "cancelling");
}

void generate_and_write() {
    Problem::generate({"ring", 40, 6, 7, {}, std::nullopt, 0.3}).write("ring.csv", "ring-links.csv");
    require(Problem::read_in_charset("windows-1251", "ring.csv", "ring-links.csv").size() == 40, "write");
    const Texts methods = nowait::available_methods();
    for (const char* method : {"auto", "exact", "paper", "z3", "sat", "ilp", "first-fit", "tabu", "anneal",
                               "durr-nayak", "reusch"}) {
        require(std::count(methods.begin(), methods.end(), method) == 1, method);
    }
}

// An overload of a function would make taking its address ambiguous.
template <typename... Pointers>
void take(Pointers... /*pointers*/) {}

}  // namespace

int main() {
    take(&Problem::from_network, &Problem::read_in_charset, &Problem::generate, &Problem::with_ethernet,
         &Problem::with_cycles, &Problem::keeping, &Problem::keeping_file, &Problem::with_shortest_routes,
         &Problem::is_timed, &Problem::profile, &Problem::warnings, &Problem::solve_routed,
         &Problem::verify_routed, &Problem::solve_certified, &Problem::write, &Problem::read_schedule,
         &Problem::write_schedule, &Problem::draw);
    use_the_structs();
    describe_a_network();
    solve_with_routes();
    refute();
    generate_and_write();
    std::cout << "the released interface works\n";
}
