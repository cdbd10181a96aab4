// The speed targets: methods in this process, and the program from start to end.

#include <benchmark/benchmark.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "core/formats/instance_file.hpp"
#include "core/formats/schedule_csv.hpp"
#include "core/text/output_file.hpp"
#include "core/verify/verify.hpp"
#include "experiments/benchmarks/timed_networks.hpp"
#include "experiments/benchmarks/timing.hpp"
#include "experiments/runner/machine.hpp"
#include "experiments/runner/run.hpp"
#include "generators/loaded.hpp"
#include "solver/allocator.hpp"
#include "solver/methods.hpp"

namespace nowait {
namespace {

void yardstick(benchmark::State& state) {
    for ([[maybe_unused]] const auto iteration : state) {
        state.SetIterationTime(yardstick_seconds(million));
    }
}

/// The last answer is verified, outside the timing.
void solve(benchmark::State& state, std::string_view method, const Instance& instance, unsigned threads = 0) {
    Answer answer;
    time_against_sort(state, instance.problem().frames(), [&] {
        answer = find_method(method).solve(instance, {Budget(120), threads});
    });
    state.counters["frames"] = static_cast<double>(instance.problem().frames());
    if (!std::holds_alternative<Feasible>(answer.outcome) ||
        objection_to(instance.problem(), answer.outcome)) {
        state.SkipWithError("no valid schedule");
    }
}

void verify(benchmark::State& state) {
    const Instance instance = full_chain(45'000);
    const Answer answer = find_method("exact").solve(instance, {});
    time_against_sort(state, instance.problem().frames(), [&] {
        benchmark::DoNotOptimize(
            find_faults(instance.problem(), std::get<Feasible>(answer.outcome).schedule));
    });
}

/// The instance's files stay in the build folder, for timing other schedulers on them.
std::vector<std::string> saved(const std::string& name, const Instance& instance) {
    make_folder(NOWAIT_BENCHMARK_FILES);
    const InstanceFiles files =
        write_instance(instance.problem(), fmt::format("{}/{}", NOWAIT_BENCHMARK_FILES, name));
    return files.network.empty() ? std::vector{files.streams}
                                 : std::vector<std::string>{files.streams, "--network", files.network};
}

/// Returns the status of waitpid. A fork would first copy this large process's page tables.
int run_to_the_end(std::vector<std::string> words, const Descriptor& output) {
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output.get(), STDOUT_FILENO);
    pid_t child = 0;
    int status = -1;
    if (posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ) == 0) {
        waitpid(child, &status, 0);
    }
    posix_spawn_file_actions_destroy(&actions);
    return status;
}

/// The program from start to end, against a sort of that many `numbers`. It writes a new file each time. GNU
/// time reports its memory, as a forked child would count ours too.
void process(benchmark::State& state, std::vector<std::string> words,
             const std::vector<std::string>& instance, std::size_t numbers = million,
             const std::string& program = NOWAIT_PROGRAM) {
    const std::string memory = NOWAIT_BENCHMARK_FILES "/memory.txt";
    const std::string schedule = NOWAIT_BENCHMARK_FILES "/schedule.csv";
    const std::string answer = NOWAIT_BENCHMARK_FILES "/answer.json";
    const bool solves = words.front() == "solve";
    if (solves) {
        words.insert(words.end(), {"-o", schedule, "--json"});
    }
    words.insert(words.begin(), {"time", "-f", "%M", "-o", memory, program});
    words.insert(words.end(), instance.begin(), instance.end());
    release_free_memory();
    // One sort of more would take minutes, so the time of a larger one is scaled as n log n.
    const auto sorted = static_cast<double>(std::min(numbers, 20 * million));
    const auto n_log_n = [](double n) { return n * std::log(n); };
    const double sort = yardstick_seconds(static_cast<std::size_t>(sorted)) *
                        n_log_n(static_cast<double>(numbers)) / n_log_n(sorted);
    double whole = 0;
    double solving = 0;
    for ([[maybe_unused]] const auto iteration : state) {
        const Descriptor output(open(answer.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0666));
        const Stopwatch watch;
        const int status = run_to_the_end(words, output);
        const double seconds = watch.seconds();
        state.SetIterationTime(seconds);
        whole += seconds;
        unlink(schedule.c_str());
        if (status != 0) {
            state.SkipWithError("the program failed");
            return;
        }
        if (solves) {
            const Json json = Json::parse(read_text(answer));
            solving += JsonView(json, answer)["seconds"]["solve"].number();
        }
    }
    const auto runs = static_cast<double>(state.iterations());
    state.counters["vs_sort"] = whole / runs / sort;
    state.counters["peak_MiB"] = std::stod(read_bytes(memory)) / 1024;
    if (solves) {
        state.counters["first_solve_vs_sort"] = solving / runs / sort;
    }
}

constexpr const char* kept_schedule = NOWAIT_BENCHMARK_FILES "/kept.csv";

void write_kept_schedule(const Instance& instance) {
    make_folder(NOWAIT_BENCHMARK_FILES);
    OutputFile out(kept_schedule);
    write_schedule(out, instance.problem(),
                   std::get<Feasible>(find_method("auto").solve(instance, {}).outcome).schedule);
    out.commit();
}

/// Writes a schedule of the timed line, and saves the line with or without a further stream from end to end.
std::vector<std::string> line_with_one_more(bool has_it) {
    TimedProblem line = timed_line(8'192'000);
    const Instance instance(line);
    write_kept_schedule(instance);
    if (has_it) {
        line.names.insert("new");
        line.streams.push_back({static_cast<std::uint32_t>(line.paths.size()), 125, instance.hyperperiod()});
        line.paths.push_back({32, {63}});
    }
    return saved("kept-line", Instance(std::move(line)));
}

void add_methods() {
    add("exact/45000", [](auto& state) { solve(state, "exact", full_chain(45'000)); })->UseRealTime();
    add("exact/45000/one-thread", [](auto& state) {
        solve(state, "exact", full_chain(45'000), 1);
    })->UseRealTime();
    add("exact/1000000", [](auto& state) { solve(state, "exact", full_chain(million)); })->UseRealTime();
    // Through a file, as users have it: streams with the same ends then share a path.
    add("exact/star", [](auto& state) {
        const std::vector<std::string> files = saved("star", Instance(full_star()));
        solve(state, "exact", load_instance({files[0], files[2]}, {}));
    })->UseRealTime();
    add("paper/45000", [](auto& state) { solve(state, "paper", full_chain(45'000)); })
        ->UseRealTime()
        ->Iterations(1);
    // Z3 cannot build the formula for 45,000 streams, so its ratio is taken where it answers.
    for (const std::string method : {"exact", "z3"}) {
        add(method + "/train-40", [=](auto& state) {
            solve(state, method, Instance(generate_train({.streams = 40, .load = full_load / 2})));
        })->UseRealTime();
    }
    for (const auto& [method, load] :
         {std::pair("first-fit", 85), std::pair("tabu", 98), std::pair("anneal", 98)}) {
        const Request request{
            .streams = 1100, .periods = {32, 64, 128, 256, 512}, .load = load * full_load / 100};
        add(fmt::format("{}/tight-{}", method, load), [request, name = method](auto& state) {
            solve(state, name, Instance(generate_tight(request)));
        })->UseRealTime();
    }
    add("verify/45000", verify)->UseRealTime();
}

template <typename Body>
void add_process(const std::string& name, int iterations, const Body& body) {
    add("process/" + name, body)->UseManualTime()->Iterations(iterations);
}

void add_real_traffic() {
    struct Row {
        std::string shape;
        std::uint32_t switches;
        std::int64_t percent;
        std::int64_t streams = 45'000;
    };
    const std::vector<Row> rows{{"ring", 32, 75},         {"grid", 64, 72},  {"line", 32, 85},
                                {"tree", 31, 93},         {"train", 32, 85}, {"ring", 32, 82},
                                {"grid", 64, 120},        {"line", 32, 90},  {"ring", 32, 75, 450'000},
                                {"line", 32, 85, 450'000}};
    for (const Row& row : rows) {
        for (const bool is_decimal : {false, true}) {
            Request request{
                .streams = row.streams, .switches = row.switches, .load = row.percent * full_load / 100};
            if (is_decimal) {
                request.periods = {1, 2, 5, 10, 20};
            }
            add_process(fmt::format("traffic/{}/{}/{}%/{}", row.shape, row.streams, row.percent,
                                    is_decimal ? "decimal" : "doubling"),
                        row.streams > 45'000 ? 1 : 3, [=](auto& state) {
                            process(state, {"solve"},
                                    saved("traffic", Instance(generate_loaded(row.shape, request))));
                        });
        }
    }
    add_process("mesh", 3,
                [](auto& state) { process(state, {"solve"}, saved("mesh", Instance(random_mesh()))); });
}

/// As many frames on as many links, with and without copies.
void add_redundant_traffic() {
    for (const std::uint32_t switches : {16, 64, 200}) {
        for (const std::int64_t copies : {1, 2}) {
            const Request request{.streams = 20'000 / copies, .switches = switches, .redundancy = copies};
            add_process(
                fmt::format("ladder/{}/{}x{}", switches, request.streams, copies), 5, [=](auto& state) {
                    process(state, {"solve"}, saved("traffic", Instance(generate_loaded("ladder", request))));
                });
        }
    }
}

/// The taprio scripts of a ring with real traffic at half load.
void add_exports() {
    for (const std::string device : {"", "felix", "sja1105"}) {
        add_process("export/" + (device.empty() ? "software" : device), 1, [=](auto& state) {
            const Instance ring({generate_loaded("ring", {.streams = 45'000}), {.ethernet = true}});
            write_kept_schedule(ring);
            const std::vector<std::string> files = saved("traffic", ring);
            const std::string folder = NOWAIT_BENCHMARK_FILES "/export";
            std::vector<std::string> words{"export",   files[0], kept_schedule, "--ethernet",
                                           "--format", "taprio", "--out",       folder};
            if (!device.empty()) {
                words.insert(words.end(), {"--device", device});
            }
            process(state, words, {files.begin() + 1, files.end()});
        });
    }
}

void add_processes() {
    add_process("timed-line", 20, [](auto& state) {
        std::ignore = saved("full-line", Instance(timed_line(4'096'000)));
        process(state, {"solve"}, saved("line", Instance(timed_line(8'192'000))));
    });
    add_process("star", 10, [](auto& state) {
        const Instance star(full_star());
        process(state, {"solve"}, saved("star", star), star.problem().frames());
    });
    add_process("timed-line/plain-allocator", 10, [](auto& state) {
        process(state, {"solve"}, saved("line", Instance(timed_line(8'192'000))), million,
                NOWAIT_PLAIN_PROGRAM);
    });
    add_process("timed-line/verify", 10, [](auto& state) {
        const std::vector<std::string> line = line_with_one_more(false);
        process(state, {"verify", line[0], kept_schedule}, {line.begin() + 1, line.end()});
    });
    add_process("timed-line/keep", 10, [](auto& state) {
        process(state, {"solve", "--keep", kept_schedule}, line_with_one_more(true));
    });
    // The periods grow with the streams, so the load is the same: 60% on the fullest link of the shortest
    // routes.
    for (const StreamId streams : {10'000, 100'000}) {
        add_process(fmt::format("grid/{}", streams), 5, [=](auto& state) {
            process(state, {"solve"}, saved("grid", Instance(timed_grid(streams, Ticks{300} * streams))));
        });
    }
    // The schedule of ten million streams takes 4 GB of disk.
    for (const auto& [streams, runs] :
         {std::pair(45'000, 20), std::pair(100'000, 10), std::pair(1'000'000, 5), std::pair(10'000'000, 1)}) {
        for (const std::string name : {"solve", "solve-exact", "check"}) {
            const std::vector<std::string> command =
                name == "solve-exact" ? std::vector<std::string>{"solve", "--method", "exact"}
                                      : std::vector{name};
            add_process(fmt::format("{}/{}", name, streams), runs, [command, count = streams](auto& state) {
                std::optional<Instance> chain = full_chain(count);
                const std::int64_t frames = chain->problem().frames();
                const std::vector<std::string> file = saved("chain", *chain);
                chain.reset();
                process(state, command, file, command[0] == "solve" ? frames : million);
            });
        }
    }
}

}  // namespace
}  // namespace nowait

int main(int count, char** arguments) {
    nowait::tune_allocator();
    nowait::add("Yardstick/sort/1000000", nowait::yardstick)->UseManualTime()->Iterations(3);
    nowait::add_methods();
    nowait::add_processes();
    nowait::add_real_traffic();
    nowait::add_redundant_traffic();
    nowait::add_exports();
    nowait::add_json_benchmarks();
    nowait::add_limit_benchmarks();
    benchmark::Initialize(&count, arguments);
    if (benchmark::ReportUnrecognizedArguments(count, arguments)) {
        return 2;
    }
    benchmark::RunSpecifiedBenchmarks();
    return 0;
}
