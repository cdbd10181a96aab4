// The speed targets: methods in this process, and the program from start to end.

#include <benchmark/benchmark.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <limits>

#include "core/formats/schedule_csv.hpp"
#include "core/text/output_file.hpp"
#include "core/verify/verify.hpp"
#include "experiments/benchmarks/timed_networks.hpp"
#include "experiments/benchmarks/timing.hpp"
#include "experiments/runner/machine.hpp"
#include "experiments/runner/run.hpp"
#include "generators/generators.hpp"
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

/// The program from start to end. GNU time reports its memory, as a forked child would count ours too.
void process(benchmark::State& state, std::vector<std::string> words,
             const std::vector<std::string>& instance, const std::string& program = NOWAIT_PROGRAM) {
    const std::string memory = NOWAIT_BENCHMARK_FILES "/memory.txt";
    if (words.front() == "solve") {
        words.insert(words.end(), {"-o", NOWAIT_BENCHMARK_FILES "/schedule.csv"});
    }
    words.insert(words.begin(), {"time", "-f", "%M", "-o", memory, program});
    words.insert(words.end(), instance.begin(), instance.end());
    release_free_memory();
    time_against_sort(state, million, [&] {
        ChildProcess child([&]() -> std::string {
            dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
            become_external({.words = words}, {}, "");
        });
        ChildProcess::wait_for_any(std::vector{&child}, std::numeric_limits<double>::infinity());
        if (child.status() != 0) {
            state.SkipWithError("the program failed");
        }
    });
    state.counters["peak_MiB"] = state.error_occurred() ? 0 : std::stod(read_bytes(memory)) / 1024;
}

constexpr const char* kept_schedule = NOWAIT_BENCHMARK_FILES "/kept.csv";

/// Writes a schedule of the timed line, and saves the line with or without a further stream from end to end.
std::vector<std::string> line_with_one_more(bool has_it) {
    TimedProblem line = timed_line(8'192'000);
    const Instance instance(line);
    make_folder(NOWAIT_BENCHMARK_FILES);
    OutputFile out(kept_schedule);
    write_schedule(out, instance.problem(),
                   std::get<Feasible>(find_method("auto").solve(instance, {}).outcome).schedule);
    out.commit();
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

void add_processes() {
    add("process/timed-line",
        [](auto& state) {
            std::ignore = saved("full-line", Instance(timed_line(4'096'000)));
            process(state, {"solve"}, saved("line", Instance(timed_line(8'192'000))));
        })
        ->UseRealTime()
        ->Iterations(10);
    const auto add_process = [](const std::string& name, int iterations, const auto& body) {
        add("process/" + name, body)->UseRealTime()->Iterations(iterations);
    };
    add_process("timed-line/plain-allocator", 10, [](auto& state) {
        process(state, {"solve"}, saved("line", Instance(timed_line(8'192'000))), NOWAIT_PLAIN_PROGRAM);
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
    for (const std::int64_t streams : {56'000, 560'000, 100'000, 1'000'000}) {
        for (const std::string command : {"solve", "check"}) {
            add(fmt::format("process/{}/{}", command, streams),
                [=](auto& state) { process(state, {command}, saved("chain", full_chain(streams))); })
                ->UseRealTime()
                ->Iterations(3);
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
    nowait::add_json_benchmarks();
    nowait::add_limit_benchmarks();
    benchmark::Initialize(&count, arguments);
    if (benchmark::ReportUnrecognizedArguments(count, arguments)) {
        return 2;
    }
    benchmark::RunSpecifiedBenchmarks();
    return 0;
}
