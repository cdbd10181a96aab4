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

/// Until one of the children ends or the budget is spent, which is asked often enough to cancel at once.
void wait_for_any(std::span<ChildProcess* const> children, const Budget& budget) {
    constexpr double seconds_between_checks = 0.05;
    while (!budget.is_spent() && std::ranges::none_of(children, &ChildProcess::has_ended)) {
        ChildProcess::wait_for_any(children, std::min(budget.seconds_left(), seconds_between_checks));
    }
}

/// What the child returned, unless it failed or the budget was spent first.
std::optional<std::string> run_z3(const std::function<std::string()>& work, const Budget& budget) {
    const std::unique_ptr<ChildProcess> child = start_z3(work);
    wait_for_any(std::vector{child.get()}, budget);
    return child->has_ended() && child->status() == 0 ? std::optional(child->output()) : std::nullopt;
}

/// An answer is 0 for unsatisfiable, or 1 and then each stream's times and links, each list behind its
/// length.
std::string packed_answer(const Instance& instance, const RouteChoices& choices, Encoding encoding) {
    const std::optional<Schedule> schedule = decide(instance, choices, all_streams(instance), encoding);
    Numbers numbers{schedule ? 1 : 0};
    const auto append = [&](const auto& list) {
        numbers.push_back(std::ssize(list));
        numbers.insert(numbers.end(), list.begin(), list.end());
    };
    for (StreamId s = 0; schedule && s < schedule->size(); ++s) {
        append(schedule->times(s));
        append(schedule->routes()[s]);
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
    Routes routes;
    for (auto at = numbers.begin() + 1; at != numbers.end(); at += 1 + *at) {
        times.emplace_back(at + 1, at + 1 + *at);
        at += 1 + *at;
        if (*at > 0) {
            routes.set(static_cast<StreamId>(times.size() - 1), std::vector<LinkId>(at + 1, at + 1 + *at));
        }
    }
    Schedule schedule(times);
    schedule.set_routes(std::move(routes));
    return Feasible{std::move(schedule)};
}

}  // namespace

Outcome solve_z3(const Instance& instance, const RouteChoices& choices, const SolveOptions& options) {
    const Budget& budget = options.budget;
    std::vector<Encoding> waiting{Encoding::cells, Encoding::ordering};
    std::erase_if(waiting, [&](Encoding encoding) { return !is_buildable(instance, choices, encoding); });
    Outcome failure = Undecided{Undecided::Cause::memory, "the formula would not fit in Z3's memory"};
    std::vector<std::unique_ptr<ChildProcess>> running;
    Budget until_next_start = budget;
    while (!running.empty() || !waiting.empty()) {
        if (budget.is_spent()) {
            return Undecided::out_of_time();
        }
        if (!waiting.empty() && (running.empty() || until_next_start.is_spent())) {
            if (options.threads == 1) {
                running.clear();
            }
            running.push_back(start_z3([&] { return packed_answer(instance, choices, waiting.back()); }));
            waiting.pop_back();
            const Budget turn =
                options.threads == 1 ? budget.share(0.5) : budget.at_most_seconds(head_start_seconds);
            until_next_start = waiting.empty() ? budget : turn;
        }
        std::vector<ChildProcess*> children(running.size());
        std::ranges::transform(running, children.begin(), &std::unique_ptr<ChildProcess>::get);
        wait_for_any(children, until_next_start);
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

SmtRefutation minimal_refutation(const Instance& instance, const RouteChoices& choices,
                                 const Budget& budget) {
    const auto shrink = [&] {
        std::vector<StreamId> core = all_streams(instance);
        for (StreamId s = instance.size(); s-- > 0;) {
            std::vector<StreamId> rest = core;
            std::erase(rest, s);
            if (!decide(instance, choices, rest, Encoding::ordering)) {
                core = std::move(rest);
            }
        }
        return to_bytes(Numbers(core.begin(), core.end()));
    };
    const std::optional<std::string> bytes = run_z3(shrink, budget);
    if (!bytes) {
        return {all_streams(instance)};
    }
    const Numbers core = from_bytes(*bytes);
    return {std::vector<StreamId>(core.begin(), core.end())};
}

std::string smt2_text(const Instance& instance, const RouteChoices& choices, Encoding encoding,
                      const Budget& budget) {
    std::optional<std::string> text;
    if (is_buildable(instance, choices, encoding)) {
        text = run_z3([&] { return formula_text(instance, choices, encoding); },
                      budget.or_seconds(default_z3_seconds));
    }
    if (!text) {
        throw InputError("the SMT formula is too large to build within the limits of time and memory");
    }
    return *std::move(text);
}

}  // namespace nowait
