#include "experiments/runner/campaign.hpp"

#include <algorithm>
#include <list>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "core/model/clock.hpp"
#include "experiments/embedded.hpp"
#include "experiments/runner/machine.hpp"
#include "experiments/runner/record_file.hpp"
#include "experiments/runner/run.hpp"
#include "solver/allocator.hpp"

namespace nowait {
namespace {

constexpr double default_time_limit = 10;

std::vector<std::string> usual_methods(const Case& one, const Instance& instance) {
    if (!one.methods.empty()) {
        return one.methods;
    }
    if (instance.problem().is_timed()) {
        return {"auto", "first-fit", "z3"};
    }
    return {"exact", "paper", "z3", "first-fit"};
}

/// The runs under way.
class Pool {
public:
    explicit Pool(RecordLog& log) : log_(log) {}

    void start(const Instance& instance, const InstanceFiles& files, Record plan, const External* external) {
        // The machine's speed drifts, so the yardstick is timed again every so often.
        if (yardstick_ == 0 || since_yardstick_.seconds() > 1) {
            yardstick_ = yardstick_seconds();
            since_yardstick_.lap();
        }
        plan.yardstick_seconds = yardstick_;
        runs_.emplace_back(instance, files, std::move(plan), external);
    }

    void wait_until_at_most(std::size_t count) {
        while (runs_.size() > count) {
            std::vector<ChildProcess*> processes;
            for (Run& run : runs_) {
                processes.push_back(&run.process());
            }
            ChildProcess::wait_for_any(processes, std::numeric_limits<double>::infinity());
            const auto ended =
                std::ranges::find_if(runs_, [](Run& run) { return run.process().has_ended(); });
            log_.append(ended->finish());
            runs_.erase(ended);
        }
    }

private:
    RecordLog& log_;
    std::list<Run> runs_;
    double yardstick_ = 0;
    Stopwatch since_yardstick_;
};

}  // namespace

const External* CampaignOptions::external(const std::string& name) const {
    const auto found = std::ranges::find(externals, name, &External::name);
    return found == externals.end() ? nullptr : &*found;
}

std::vector<std::string> CampaignOptions::methods_or(const std::vector<std::string>& usual) const {
    std::vector<std::string> names = methods.empty() ? usual : methods;
    for (const External& solver : externals) {
        if (std::ranges::find(names, solver.name) == names.end()) {
            names.push_back(solver.name);
        }
    }
    return names;
}

Record CampaignOptions::plan(Record described, const std::string& method, double usual_time_limit) const {
    static const std::string cpu = cpu_model();
    described.method = method;
    described.command = external(method) != nullptr ? external(method)->command : "";
    described.threads = threads;
    described.solver_seed = seed;
    described.time_limit = time_limit.value_or(usual_time_limit);
    described.memory_limit = memory_limit;
    described.commit = embedded::commit;
    described.cpu = cpu;
    return described;
}

CampaignResult run_campaign(const std::vector<Case>& cases, const CampaignOptions& options,
                            const std::string& folder) {
    std::vector<const Case*> own;
    for (std::size_t i = options.shard - 1; i < cases.size(); i += options.shards) {
        own.push_back(&cases[i]);
    }
    // The first case is kept, so it may come from standard input or a pipe.
    std::optional<Instance> instance;
    for (auto one = own.rbegin(); one != own.rend(); ++one) {
        if ((*one)->generator.empty() || *one == own.front()) {
            instance.emplace((*one)->load(options.warn));
        }
    }
    RecordLog log(folder);
    std::unordered_map<std::string, std::string> setup_of_slot;
    for (const Record& record : log.records()) {
        setup_of_slot[record.slot()] = options.again ? "" : record.setup();
    }
    CampaignResult result;
    Pool pool(log);
    for (std::size_t i = 0; i < own.size(); ++i, instance.reset()) {
        const Case& one = *own[i];
        pool.wait_until_at_most(options.jobs - 1);
        if (!instance) {
            instance.emplace(one.load());
        }
        release_free_memory();
        Record described = describe_instance(*instance);
        described.instance = one.name;
        described.group = one.group;
        if (one.request.fullness) {
            described.fullness = static_cast<double>(*one.request.fullness) / full_load;
        }
        described.seed = one.generator.empty() ? std::nullopt : std::optional<std::int64_t>(one.request.seed);
        for (const std::string& method : options.methods_or(usual_methods(one, *instance))) {
            Record plan = options.plan(described, method, one.time_limit.value_or(default_time_limit));
            if (std::exchange(setup_of_slot[plan.slot()], plan.setup()) == plan.setup()) {
                ++result.skipped;
                continue;
            }
            pool.wait_until_at_most(options.jobs - 1);
            if (options.on_start) {
                options.on_start(i + 1, own.size(), plan);
            }
            pool.start(*instance, one.files, std::move(plan), options.external(method));
            ++result.ran;
        }
    }
    pool.wait_until_at_most(0);
    result.records = latest_records(log.records());
    return result;
}

std::vector<Record> merge_records(const std::vector<std::string>& sources, const std::string& folder) {
    std::vector<Record> incoming;
    for (const std::string& source : sources) {
        std::ranges::move(read_record_file(records_path(source)).records, std::back_inserter(incoming));
    }
    RecordLog log(folder);
    std::unordered_set<std::string> known;
    std::ranges::transform(log.records(), std::inserter(known, known.end()), record_line);
    for (const Record& record : incoming) {
        if (known.insert(record_line(record)).second) {
            log.append(record);
        }
    }
    return latest_records(log.records());
}

}  // namespace nowait
