#include "experiments/runner/crosscheck.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/budget.hpp"
#include "experiments/analysis/findings.hpp"
#include "experiments/runner/drawing.hpp"
#include "experiments/runner/run.hpp"
#include "experiments/runner/shrinking.hpp"
#include "smt/isolation.hpp"
#include "solver/methods.hpp"

namespace nowait {
namespace {

/// What a method says of one instance, as one process tells another.
constexpr char says_feasible = 'f';
constexpr char says_infeasible = 'i';
constexpr char says_nothing = '?';

struct Trial {
    /// A saying per method.
    std::string sayings;
    /// Empty if all is well.
    std::string failure;
    /// The methods that it takes to show the failure.
    std::vector<std::string> involved;
};

Trial judge_records(const std::vector<Record>& records) {
    const Findings findings(records);
    Trial trial;
    for (const Record& record : records) {
        trial.sayings += !findings.is_solved(record)    ? says_nothing
                         : record.verdict == "feasible" ? says_feasible
                                                        : says_infeasible;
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

/// One that has not solved a tiny instance at once is up against an infeasible one.
bool is_a_search(std::string_view method) {
    return method == "tabu" || method == "anneal" || method == "durr-nayak" || method == "reusch";
}

class Crosscheck {
public:
    Crosscheck(const CampaignOptions& options, bool timed) : options_(options), timed_(timed) {
        const std::vector<std::string_view> all = method_names();
        methods_ = options.methods_or(std::vector<std::string>(all.begin(), all.end()));
    }

    CrosscheckResult run(const Budget& limit, std::int64_t most) && {
        constexpr std::int64_t batch_size = 2000;
        const bool has_batches = options_.externals.empty() && !options_.time_limit;
        do {
            const std::int64_t done = result_.instances.all();
            const std::uint64_t seed = static_cast<std::uint64_t>(options_.seed) + done;
            if (options_.on_start) {
                options_.on_start(done + 1, 0, {.instance = fmt::format("seed {}", seed)});
            }
            if (has_batches) {
                screen(seed, std::min(batch_size, most - done), limit);
            } else {
                examine(seed, "");
            }
        } while (!result_.counterexample && !limit.is_spent() && result_.instances.all() < most);
        return std::move(result_);
    }

private:
    [[nodiscard]] Problem drawn(std::uint64_t seed) const {
        return drawn_for_crosscheck(seed, timed_,
                                    {.rules = std::ranges::all_of(options_.externals, &External::takes_rules),
                                     .all_else = options_.externals.empty()});
    }

    [[nodiscard]] Trial try_in_processes(const Problem& problem,
                                         const std::vector<std::string>& methods) const {
        const Instance instance(problem);
        Record described = describe_instance(instance);
        described.instance = "the instance";
        std::vector<Record> records;
        records.reserve(methods.size());
        for (const std::string& name : methods) {
            const Record plan = options_.plan(described, name, is_a_search(name) ? 0.01 : 2);
            records.push_back(Run(instance, {}, plan, options_.external(name)).finish());
        }
        return judge_records(records);
    }

    [[nodiscard]] Trial try_here(std::uint64_t seed) const {
        constexpr std::int64_t work_of_a_search = 3000;
        constexpr std::int64_t work_of_others = 200'000;
        // The workers of auto join in one by one as its turns grow.
        constexpr std::int64_t work_of_auto = 4'000'000;
        // Children take some milliseconds each, so only now and then do all methods run as they do for users.
        constexpr std::uint64_t instances_per_full_run = 101;
        constexpr double seconds_of_a_full_run = 0.3;
        const bool is_full = seed % instances_per_full_run == 0;
        const Instance instance(drawn(seed));
        std::vector<Record> records;
        for (const std::string& name : methods_) {
            const Budget budget = is_a_search(name) ? Budget().at_most_work(work_of_a_search)
                                  : is_full
                                      ? Budget(seconds_of_a_full_run)
                                      : Budget().at_most_work(name == "auto" ? work_of_auto : work_of_others);
            const Answer answer =
                find_method(name).solve(instance, {budget, is_full ? 2U : 1U, seed, !is_full});
            note_outcome(
                instance, answer.outcome,
                records.emplace_back(Record{.instance = "the instance", .method = name, .hash = "one"}));
        }
        return judge_records(records);
    }

    /// The sayings on one instance after the other, and behind them what went wrong with the next, if
    /// anything.
    [[nodiscard]] std::string try_batch(std::uint64_t first_seed, std::int64_t count,
                                        const Budget& limit) const {
        std::string sayings;
        for (std::int64_t k = 0; k < count && (k == 0 || !limit.is_spent()); ++k) {
            const Trial trial = try_here(first_seed + k);
            if (!trial.failure.empty()) {
                return sayings + '\n' + trial.failure;
            }
            sayings += trial.sayings;
        }
        return sayings;
    }

    /// A batch that crashes or hangs is halved until the instance to blame stands alone.
    void screen(std::uint64_t first_seed, std::int64_t count, const Budget& limit) {
        constexpr double seconds_of_a_hang = 600;
        ChildProcess child([&] { return try_batch(first_seed, count, limit); });
        wait_for_any(std::vector{&child}, Budget(seconds_of_a_hang));
        if (!child.has_ended() || child.status() != 0) {
            if (count == 1) {
                examine(first_seed, "a method crashed or hung");
                return;
            }
            screen(first_seed, count / 2, {});
            if (!result_.counterexample) {
                screen(first_seed + count / 2, count - count / 2, {});
            }
            return;
        }
        const std::string& output = child.output();
        const std::size_t end = std::min(output.find('\n'), output.size());
        for (std::size_t at = 0; at < end; at += methods_.size()) {
            count_sayings(output.substr(at, methods_.size()));
        }
        if (end < output.size()) {
            examine(first_seed + end / methods_.size(), output.substr(end + 1));
        }
    }

    void count_sayings(const std::string& sayings) {
        const auto count = [](VerdictCounts& counts, char saying) {
            ++(saying == says_feasible     ? counts.feasible
               : saying == says_infeasible ? counts.infeasible
                                           : counts.undecided);
        };
        for (std::size_t k = 0; k < methods_.size(); ++k) {
            count(result_.by_method[methods_[k]], sayings[k]);
        }
        const std::size_t first_verdict = sayings.find_first_not_of(says_nothing);
        count(result_.instances, first_verdict == std::string::npos ? says_nothing : sayings[first_verdict]);
    }

    /// A failure that is `known` from a batch stands even if it does not show again.
    void examine(std::uint64_t seed, const std::string& known) {
        const Problem problem = drawn(seed);
        Trial trial = try_in_processes(problem, methods_);
        count_sayings(trial.sayings);
        if (trial.failure.empty()) {
            if (!known.empty()) {
                result_.counterexample = Counterexample{seed, problem, problem, known};
            }
            return;
        }
        Problem minimal = problem;
        std::vector<Problem> candidates = simpler_problems(minimal);
        for (std::size_t i = 0; i < candidates.size();) {
            Trial again = try_in_processes(candidates[i], trial.involved);
            if (again.failure.empty()) {
                ++i;
                continue;
            }
            trial.failure = std::move(again.failure);
            minimal = candidates[i];
            candidates = simpler_problems(minimal);
            i = 0;
        }
        result_.counterexample = Counterexample{seed, problem, minimal, trial.failure};
    }

    const CampaignOptions& options_;
    bool timed_;
    std::vector<std::string> methods_;
    CrosscheckResult result_;
};

}  // namespace

CrosscheckResult crosscheck(const CampaignOptions& options, double seconds, std::int64_t most, bool timed) {
    return Crosscheck(options, timed).run(Budget(seconds), most);
}

}  // namespace nowait
