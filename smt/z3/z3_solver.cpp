#include "smt/z3/z3_solver.hpp"

#include <z3.h>

#include <algorithm>
#include <array>
#include <deque>

#include "core/model/error.hpp"
#include "smt/isolation.hpp"
#include "smt/z3/one_sided.hpp"

namespace nowait {
namespace {

/// How long the ordering encoding runs alone. Easy instances then give the same schedule every time.
constexpr double head_start_seconds = 0.1;

/// Beyond this many injections the exact encodings seldom answer, so the bit vectors get most of the time.
constexpr Ticks many_injections = 500;

/// The crowded links come first, so more time for the others would mostly be taken from the search.
constexpr double seconds_for_links = 10;

/// A child's answer begins with one of these. Behind `found` come each stream's times and links, each list
/// behind its length.
enum Finding : std::int64_t { refuted, found, nothing };

using Attempt = std::function<Numbers()>;

Attempt within_memory(Attempt attempt) {
    return [attempt = std::move(attempt)] {
        Z3_global_param_set("memory_max_size", "4096");
        try {
            return attempt();
        } catch (const std::exception&) {
            rethrow_from_z3();
        }
    };
}

Numbers packed(const std::optional<Schedule>& schedule, Finding otherwise) {
    Numbers numbers{schedule ? found : otherwise};
    const auto append = [&](const auto& list) {
        numbers.push_back(std::ssize(list));
        numbers.insert(numbers.end(), list.begin(), list.end());
    };
    for (StreamId s = 0; schedule && s < schedule->size(); ++s) {
        append(schedule->times(s));
        append(schedule->routes()[s]);
    }
    return numbers;
}

Outcome unpacked(const Instance& instance, std::variant<Numbers, Undecided> result) {
    if (auto* failure = std::get_if<Undecided>(&result)) {
        return std::move(*failure);
    }
    const Numbers& numbers = std::get<Numbers>(result);
    if (numbers.at(0) == refuted) {
        return Infeasible{SmtRefutation{all_streams(instance)}};
    }
    if (numbers.at(0) == nothing) {
        return Undecided{.reason = "Z3 ended without an answer"};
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

/// The first verdict of up to two attempts. They run side by side, or on one thread for half the time each.
Outcome race(const Instance& instance, std::deque<Attempt> waiting, const Budget& budget, unsigned threads) {
    Outcome failure = Undecided{Undecided::Cause::memory, "the formula would not fit in Z3's memory"};
    std::vector<std::unique_ptr<ChildProcess>> running;
    while (!running.empty() || !waiting.empty()) {
        if (budget.is_spent()) {
            return Undecided::out_of_time();
        }
        if (threads == 1) {
            running.clear();
        }
        for (; !waiting.empty() && (threads != 1 || running.empty()); waiting.pop_front()) {
            running.push_back(start_isolated(within_memory(waiting.front())));
        }
        std::vector<ChildProcess*> children(running.size());
        std::ranges::transform(running, children.begin(), &std::unique_ptr<ChildProcess>::get);
        wait_for_any(children, waiting.empty() ? budget : budget.share(0.5));
        const auto ended = std::ranges::find_if(running, &ChildProcess::has_ended);
        if (ended != running.end()) {
            failure = unpacked(instance, result_of(**ended, "Z3"));
            if (is_decided(failure)) {
                break;
            }
            running.erase(ended);
        }
    }
    return failure;
}

/// One exact encoding after the other, each within half of `work`, so that the answer does not depend on the
/// machine.
Numbers decide_within_work(const Instance& instance, const RouteChoices& choices, std::int64_t work) {
    constexpr std::int64_t work_per_resource = 16;
    const auto resources =
        static_cast<unsigned>(std::clamp<std::int64_t>(work / work_per_resource / 2, 1, UINT32_MAX));
    for (const Encoding encoding : instance.is_chain() ? std::array{Encoding::cells, Encoding::ordering}
                                                       : std::array{Encoding::ordering, Encoding::cells}) {
        try {
            // Z3 does not count the building of a formula.
            if (is_buildable(instance, choices, encoding, resources)) {
                return packed(decide(instance, choices, all_streams(instance), encoding, resources), refuted);
            }
        } catch (const OutOfBudget&) {
            // The other encoding is good at other things.
        }
    }
    return {nothing};
}

Outcome solve_within_work(const Instance& instance, const RouteChoices& choices,
                          const SolveOptions& options) {
    const Attempt attempt = [&] { return decide_within_work(instance, choices, options.budget.work_left()); };
    Outcome outcome = unpacked(instance, options.stays_in_process
                                             ? attempt()
                                             : run_isolated(within_memory(attempt), options.budget, "Z3"));
    const auto* undecided = std::get_if<Undecided>(&outcome);
    return undecided != nullptr && undecided->cause == Undecided::Cause::gave_up ? Undecided::out_of_time()
                                                                                 : std::move(outcome);
}

}  // namespace

Outcome solve_z3(const Instance& instance, const RouteChoices& choices, const SolveOptions& options) {
    if (options.budget.has_work_limit()) {
        return solve_within_work(instance, choices, options);
    }
    const auto exact = [&](std::initializer_list<Encoding> encodings) {
        std::deque<Attempt> attempts;
        for (const Encoding encoding : encodings) {
            if (is_buildable(instance, choices, encoding)) {
                attempts.emplace_back([&, encoding] {
                    return packed(decide(instance, choices, all_streams(instance), encoding), refuted);
                });
            }
        }
        return attempts;
    };
    std::deque<Attempt> one_sided;
    if (choices.empty()) {
        one_sided.emplace_back(
            [&] { return Numbers{refute_link_by_link(instance, seconds_for_links) ? refuted : nothing}; });
    }
    if (suits_bit_vectors(instance)) {
        one_sided.emplace_back([&] { return packed(find_strict_by_bit_vectors(instance), nothing); });
    }

    const Budget& budget = options.budget;
    const bool is_large = count_injections(instance, all_streams(instance)) > many_injections;
    Outcome outcome = race(instance, exact({Encoding::ordering}),
                           budget.at_most_seconds(is_large ? 0 : head_start_seconds), options.threads);
    if (!is_decided(outcome)) {
        // One link is refuted soon or not at all, so only the bit vectors deserve much of the time.
        const double share = !suits_bit_vectors(instance) ? 0.1 : is_large ? 0.9 : 0.25;
        outcome = race(instance, one_sided, budget.share(share), options.threads);
    }
    if (!is_decided(outcome)) {
        outcome = race(instance, exact({Encoding::ordering, Encoding::cells}), budget, options.threads);
    }
    return outcome;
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
        return Numbers(core.begin(), core.end());
    };
    const auto result = run_isolated(within_memory(shrink), budget, "Z3");
    const auto* core = std::get_if<Numbers>(&result);
    return {core != nullptr ? std::vector<StreamId>(core->begin(), core->end()) : all_streams(instance)};
}

std::string smt2_text(const Instance& instance, const RouteChoices& choices, Encoding encoding,
                      const Budget& budget) {
    const Problem& problem = instance.problem();
    // What repeats after k cycles also repeats after twice as many, so the shorter half adds nothing.
    const std::int64_t most = problem.rules().cycles;
    const std::int64_t fewest = depends_on_the_cycle(instance) ? most / 2 + 1 : most;
    if (is_buildable(Instance(problem, instance.routes(), most), choices, encoding,
                     most_z3_terms / (most - fewest + 1))) {
        ChildProcess child([&] { return formula_text(instance, choices, encoding, {fewest, most + 1}); });
        wait_for_any(std::vector{&child}, budget.or_seconds(default_z3_seconds));
        if (child.has_ended() && child.status() == 0) {
            return child.output();
        }
    }
    throw InputError("the SMT formula is too large to build within the limits of time and memory");
}

}  // namespace nowait
