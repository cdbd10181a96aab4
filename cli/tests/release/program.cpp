// A program written against release 0.1.0 that uses all of its header. It must go on compiling as C++17 with
// today's header, and go on running with today's library when it is compiled with the header beside it.
#include <cstdlib>
#include <iostream>
#include <nowait/nowait.hpp>
#include <type_traits>

namespace {

void require(bool holds, const char* what) {
    if (!holds) {
        std::cerr << "broken: " << what << '\n';
        std::exit(1);
    }
}

template <typename Work>
bool is_refused(const Work& work) {
    try {
        work();
    } catch (const nowait::Error& error) {
        return *error.what() != '\0';
    }
    return false;
}

void use_the_structs() {
    static_assert(std::is_base_of_v<std::runtime_error, nowait::Error>);
    static_assert(std::is_same_v<nowait::Times, std::vector<std::vector<std::int64_t>>>);
    static_assert(std::is_same_v<nowait::Problem, nowait::v1::Problem>);
    const auto [name, src, dst, period, jitter] = nowait::ChainStream{"brake", 1, 4, 8, 2};
    require(name == "brake" && src == 1 && dst == 4 && period == 8 && jitter == 2, "ChainStream");
    const auto [strict, within_period, tick, guard, overhead] = nowait::Constraints{true, false, 2, 3, 4};
    require(strict && !within_period && tick == 2 && guard == 3 && overhead == 4, "Constraints");
    const auto [method, seconds, threads, seed] = nowait::Settings{};
    require(method == "auto" && !seconds && threads == 0 && seed == 1, "Settings");
    const auto [verdict, by, explanation, times] =
        nowait::Solution{nowait::Verdict::unknown, "m", "e", {{5}}};
    require(by == "m" && explanation == "e" && times[0][0] == 5, "Solution");
    switch (verdict) {  // With -Wswitch, a further enumerator would stop this from compiling.
        case nowait::Verdict::feasible:
        case nowait::Verdict::infeasible:
            require(false, "Verdict");
            break;
        case nowait::Verdict::unknown:
            break;
    }
}

void solve_a_chain() {
    const nowait::Problem problem = nowait::Problem::from_streams({{"a", 1, 3, 2}, {"b", 2, 3, 4, 1}}, {});
    require(problem.size() == 2 && problem.name(1) == "b" && problem.hyperperiod() == 4, "the accessors");
    for (const char* method : {"auto", "exact", "paper", "z3", "first-fit", "tabu", "anneal"}) {
        const auto [verdict, by, explanation, times] = problem.solve({method, 60.0, 1, 7});
        require(verdict == nowait::Verdict::feasible && !by.empty() && explanation.empty(), method);
        require(problem.verify(times).empty(), "verify on a solution");
    }
    // An overload of any of these would make the braces, or taking the address, ambiguous.
    require(problem.verify({{0}, {1}}).size() == 1, "verify on a collision");
    const auto solve = &nowait::Problem::solve;
    const auto verify = &nowait::Problem::verify;
    const auto read = &nowait::Problem::read;
    const auto from_streams = &nowait::Problem::from_streams;
    require((problem.*verify)((problem.*solve)({}).times).empty(), "member pointers");
    require(is_refused([&] { return read("/nonexistent", "", {}); }), "a missing file");
    require(is_refused([&] { return from_streams({{"a", 0, 1, 1}}, {}); }), "switch 0");
    require(is_refused([&] { return problem.solve({"guess"}); }), "an unknown method");
    require(is_refused([&] { return problem.name(2); }), "a stream too many");

    const nowait::Problem coprime = nowait::Problem::from_streams({{"a", 1, 2, 2}, {"b", 1, 2, 3}}, {true});
    const nowait::Solution refuted = coprime.solve();
    require(refuted.verdict == nowait::Verdict::infeasible && refuted.times.empty(), "a refutation");
    require(refuted.explanation.find("collide") != std::string::npos, "its explanation");
    require(coprime.solve({"first-fit"}).verdict == nowait::Verdict::unknown, "giving up");
}

void solve_files(const std::string& folder) {
    require(nowait::Problem::read(folder + "/slots.csv").size() == 3, "a slot file");
    const nowait::Problem ring = nowait::Problem::read(folder + "/ring_task.csv", folder + "/ring_topo.csv",
                                                       {false, true, 100, 0, 20});
    const nowait::Solution solution = ring.solve();
    require(solution.verdict == nowait::Verdict::feasible && ring.verify(solution.times).empty(), "a ring");
}

}  // namespace

int main(int count, char** arguments) {
    require(count == 2, "the argument, which is the folder of stored files");
    use_the_structs();
    solve_a_chain();
    solve_files(arguments[1]);
    std::cout << "the released interface works\n";
}
