#include "smt/z3/z3_solver.hpp"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <z3.h>

#include <algorithm>
#include <cstring>
#include <memory>

#include "core/model/error.hpp"
#include "smt/child_process.hpp"

namespace nowait {
namespace {

/// How long the ordering encoding runs alone. Easy instances then give the same schedule every time.
constexpr double head_start_seconds = 0.1;

using Numbers = std::vector<std::int64_t>;

std::string to_bytes(const Numbers& numbers) {
    std::string bytes(numbers.size() * sizeof(std::int64_t), '\0');
    std::copy_n(reinterpret_cast<const char*>(numbers.data()), bytes.size(), bytes.data());
    return bytes;
}

Numbers from_bytes(const std::string& bytes) {
    Numbers numbers(bytes.size() / sizeof(std::int64_t));
    std::ranges::copy(bytes, reinterpret_cast<char*>(numbers.data()));
    return numbers;
}

std::unique_ptr<ChildProcess> start_z3(const std::function<std::string()>& work) {
    return std::make_unique<ChildProcess>([&] {
        dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
        Z3_global_param_set("memory_max_size", "4096");
        return work();
    });
}

/// What the child returned, unless it failed or the limit passed first.
std::optional<std::string> run_z3(const std::function<std::string()>& work, const TimeLimit& limit) {
    const std::unique_ptr<ChildProcess> child = start_z3(work);
    ChildProcess::wait_for_any(std::vector{child.get()}, limit.seconds_left());
    return child->has_ended() && child->status() == 0 ? std::optional(child->output()) : std::nullopt;
}

/// An answer is 0 for unsatisfiable, or 1 and then each stream's row count and times.
std::string packed_answer(const Instance& instance, Encoding encoding) {
    const std::optional<Schedule> schedule = decide(instance, all_streams(instance), encoding);
    Numbers numbers{schedule ? 1 : 0};
    for (StreamId s = 0; schedule && s < schedule->size(); ++s) {
        numbers.push_back(static_cast<std::int64_t>(schedule->times(s).size()));
        numbers.insert(numbers.end(), schedule->times(s).begin(), schedule->times(s).end());
    }
    return to_bytes(numbers);
}

Outcome outcome_of(const Instance& instance, const ChildProcess& child) {
    if (child.status() != 0) {
        const bool memory = WIFEXITED(child.status())
                                ? WEXITSTATUS(child.status()) == ChildProcess::out_of_memory
                                : WTERMSIG(child.status()) == SIGKILL;
        return memory ? Undecided{Undecided::Cause::memory, "Z3 ran out of memory"}
                      : Undecided{Undecided::Cause::gave_up, "Z3 ended without an answer"};
    }
    const Numbers numbers = from_bytes(child.output());
    if (numbers.at(0) == 0) {
        return Infeasible{SmtRefutation{all_streams(instance)}};
    }
    std::vector<std::vector<Ticks>> times;
    for (auto at = numbers.begin() + 1; at != numbers.end(); at += 1 + *at) {
        times.emplace_back(at + 1, at + 1 + *at);
    }
    return Feasible{Schedule(times)};
}

}  // namespace

Outcome solve_z3(const Instance& instance, const SolveOptions& options) {
    const TimeLimit limit = options.limit.or_else(default_z3_seconds);
    std::vector<Encoding> waiting{Encoding::cells, Encoding::ordering};
    std::erase_if(waiting, [&](Encoding encoding) { return !is_buildable(instance, encoding); });
    Outcome failure = Undecided{Undecided::Cause::memory, "the formula would not fit in Z3's memory"};
    std::vector<std::unique_ptr<ChildProcess>> running;
    TimeLimit next_start;
    while (!running.empty() || !waiting.empty()) {
        if (limit.passed()) {
            return Undecided::out_of_time();
        }
        if (!waiting.empty() && (running.empty() || next_start.passed())) {
            if (options.threads == 1) {
                running.clear();
            }
            running.push_back(start_z3([&] { return packed_answer(instance, waiting.back()); }));
            waiting.pop_back();
            next_start = waiting.empty() ? TimeLimit()
                                         : TimeLimit(options.threads == 1 ? limit.seconds_left() / 2
                                                                          : head_start_seconds);
        }
        std::vector<ChildProcess*> children(running.size());
        std::ranges::transform(running, children.begin(), &std::unique_ptr<ChildProcess>::get);
        ChildProcess::wait_for_any(children, std::min(limit.seconds_left(), next_start.seconds_left()));
        const auto ended = std::ranges::find_if(running, &ChildProcess::has_ended);
        if (ended != running.end()) {
            Outcome outcome = outcome_of(instance, **ended);
            if (is_decided(outcome)) {
                return outcome;
            }
            failure = std::move(outcome);
            running.erase(ended);
        }
    }
    return failure;
}

SmtRefutation minimal_refutation(const Instance& instance, const TimeLimit& limit) {
    const auto shrink = [&] {
        std::vector<StreamId> core = all_streams(instance);
        for (StreamId s = instance.size(); s-- > 0;) {
            std::vector<StreamId> rest = core;
            std::erase(rest, s);
            if (!decide(instance, rest, Encoding::ordering)) {
                core = std::move(rest);
            }
        }
        return to_bytes(Numbers(core.begin(), core.end()));
    };
    const std::optional<std::string> bytes = run_z3(shrink, limit);
    if (!bytes) {
        return {all_streams(instance)};
    }
    const Numbers core = from_bytes(*bytes);
    return {std::vector<StreamId>(core.begin(), core.end())};
}

std::string smt2_text(const Instance& instance, Encoding encoding, const TimeLimit& limit) {
    std::optional<std::string> text;
    if (is_buildable(instance, encoding)) {
        text = run_z3([&] { return formula_text(instance, encoding); }, limit.or_else(default_z3_seconds));
    }
    if (!text) {
        throw InputError("the SMT formula is too large to build within the limits of time and memory");
    }
    return *std::move(text);
}

}  // namespace nowait
