#include "experiments/runner/crosscheck.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/budget.hpp"
#include "experiments/analysis/findings.hpp"
#include "experiments/runner/run.hpp"
#include "generators/tiny.hpp"
#include "solver/methods.hpp"

namespace nowait {
namespace {

struct Trial {
    std::string verdict = "unknown";
    /// Empty if all is well.
    std::string failure;
    /// The methods that it takes to show the failure.
    std::vector<std::string> involved;
};

Trial try_methods(const Instance& instance, const std::vector<std::string>& names,
                  const CampaignOptions& options) {
    Record described = describe_instance(instance);
    described.instance = "the instance";
    std::vector<Record> records;
    for (const std::string& name : names) {
        // A search that has not solved a tiny instance at once is up against an infeasible one.
        const double limit = name == "tabu" || name == "anneal" ? 0.01 : 2;
        records.push_back(
            Run(instance, {}, options.plan(described, name, limit), options.external(name)).finish());
    }
    const Findings findings(records);
    Trial trial;
    for (const Record& record : records) {
        if (findings.is_solved(record)) {
            trial.verdict = record.verdict;
        }
        if (trial.failure.empty() && (findings.is_wrong(record) || record.status == "crash")) {
            trial.failure = findings.is_wrong(record)
                                ? findings.complaint(record)
                                : fmt::format("{} crashed: {}", record.method, printable(record.detail));
            trial.involved = {record.method};
            if (const Record* witness = findings.witness_against(record)) {
                trial.involved.push_back(witness->method);
            }
        }
    }
    return trial;
}

/// The problems that are one step simpler.
std::vector<SlotProblem> simpler(const SlotProblem& problem) {
    std::vector<SlotProblem> result;
    const auto add_changed = [&](std::size_t first, std::size_t last, const auto& change) {
        std::vector<SlotStream> streams = problem.streams;
        std::for_each(streams.data() + first, streams.data() + last, change);
        std::erase_if(streams, [](const SlotStream& stream) { return stream.period == 0; });
        if (streams != problem.streams) {
            result.push_back(numbered(std::move(streams)));
        }
    };
    const std::size_t count = problem.streams.size();
    std::uint32_t switches = 1;
    for (std::size_t s = 0; s < count; ++s) {
        add_changed(s, s + 1, [](SlotStream& stream) { stream.period = 0; });
        switches = std::max({switches, problem.streams[s].src, problem.streams[s].dst});
    }
    for (std::uint32_t gone = 2; gone <= switches; ++gone) {
        add_changed(0, count, [&](SlotStream& stream) {
            stream.src -= stream.src >= gone ? 1 : 0;
            stream.dst -= stream.dst >= gone ? 1 : 0;
        });
    }
    const auto step_towards = [](std::uint32_t& end, std::uint32_t other) {
        end = end < other ? end + 1 : std::max(end - 1, other);
    };
    for (std::size_t s = 0; s < count; ++s) {
        add_changed(s, s + 1, [](SlotStream& stream) { stream.jitter = unbounded; });
        add_changed(s, s + 1, [&](SlotStream& stream) { step_towards(stream.src, stream.dst); });
        add_changed(s, s + 1, [&](SlotStream& stream) { step_towards(stream.dst, stream.src); });
        add_changed(s, s + 1, [](SlotStream& stream) { stream.period = (stream.period + 1) / 2; });
    }
    return result;
}

std::vector<TimedProblem> simpler(const TimedProblem& problem) {
    std::vector<TimedProblem> result;
    for (StreamId dropped = 0; dropped < problem.streams.size(); ++dropped) {
        TimedProblem& rest = result.emplace_back(TimedProblem{problem.network, {}, problem.paths, {}});
        for (StreamId s = 0; s < problem.streams.size(); ++s) {
            if (s != dropped) {
                rest.names.insert(problem.names[s]);
                rest.streams.push_back(problem.streams[s]);
            }
        }
    }
    return result;
}

template <typename Streams>
void examine(const Streams& drawn, const Rules& rules, std::uint64_t seed,
             const std::vector<std::string>& names, const CampaignOptions& options,
             CrosscheckResult& result) {
    Trial trial = try_methods(Instance({drawn, rules}), names, options);
    ++(trial.verdict == "feasible"     ? result.feasible
       : trial.verdict == "infeasible" ? result.infeasible
                                       : result.undecided);
    if (trial.failure.empty()) {
        return;
    }
    Streams minimal = drawn;
    std::vector<Streams> candidates = simpler(minimal);
    for (std::size_t i = 0; i < candidates.size();) {
        Trial again = try_methods(Instance({candidates[i], rules}), trial.involved, options);
        if (again.failure.empty()) {
            ++i;
            continue;
        }
        trial.failure = std::move(again.failure);
        minimal = std::move(candidates[i]);
        candidates = simpler(minimal);
        i = 0;
    }
    result.counterexample = Counterexample{seed, {drawn, rules}, {minimal, rules}, trial.failure};
}

}  // namespace

CrosscheckResult crosscheck(const CampaignOptions& options, double seconds, bool timed) {
    const std::vector<std::string_view> all = method_names();
    const std::vector<std::string> names =
        options.methods_or(std::vector<std::string>(all.begin(), all.end()));
    CrosscheckResult result;
    const Budget limit(seconds);
    auto seed = static_cast<std::uint64_t>(options.seed);
    do {
        if (options.on_start) {
            options.on_start(seed - options.seed + 1, 0, {.instance = fmt::format("seed {}", seed)});
        }
        if (timed) {
            // An external solver is not told the rules, so it gets none.
            examine(seed % 2 == 0 ? tiny_timed_problem(seed) : tiny_routed_problem(seed),
                    options.externals.empty() ? tiny_timed_rules(seed) : Rules(), seed, names, options,
                    result);
        } else {
            examine(tiny_slot_problem(seed, static_cast<PeriodFamily>(seed % 3), seed % 4 == 0), {}, seed,
                    names, options, result);
        }
        ++seed;
    } while (!result.counterexample && !limit.is_spent());
    return result;
}

}  // namespace nowait
