#include "experiments/runner/campaign.hpp"

#include <algorithm>
#include <list>
#include <map>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "experiments/embedded.hpp"
#include "experiments/runner/machine.hpp"
#include "experiments/runner/program_hash.hpp"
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
    if (!one.objective.empty()) {
        return {"auto", "first-fit", "durr-nayak"};
    }
    if (instance.problem().is_timed()) {
        return {"auto", "first-fit", "z3"};
    }
    return {"exact", "paper", "z3", "first-fit"};
}

/// The runs under way.
class Pool {
public:
    Pool(RecordLog& log, KeptFiles kept) : log_(log), kept_(std::move(kept)) {
        for (const Record& record : log.records()) {
            latest_[record.slot()] = record;
        }
    }

    /// The last record of that slot, or null. Waits if its run is under way.
    const Record* latest(const std::string& slot) {
        while (std::ranges::any_of(runs_, [&](const Run& run) { return run.plan().slot() == slot; })) {
            wait_until_at_most(runs_.size() - 1);
        }
        const auto found = latest_.find(slot);
        return found == latest_.end() ? nullptr : &found->second;
    }

    void start(const Instance& instance, const InstanceFiles& files, Record plan, const External* external) {
        plan.yardstick_seconds = recent_yardstick_seconds();
        runs_.emplace_back(instance, files, std::move(plan), external, kept_);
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
            const Record record = ended->finish();
            log_.append(record);
            latest_[record.slot()] = record;
            runs_.erase(ended);
        }
    }

private:
    RecordLog& log_;
    KeptFiles kept_;
    std::unordered_map<std::string, Record> latest_;
    std::list<Run> runs_;
};

/// How far each method has come on the current climb.
class Climb {
public:
    void note_step(const Record& plan) { last_slot_[plan.method] = plan.slot(); }

    [[nodiscard]] bool has_failed(const std::string& method, Pool& pool) const {
        const auto last = last_slot_.find(method);
        return last != last_slot_.end() && pool.latest(last->second)->valid != true;
    }

    [[nodiscard]] bool have_all_failed(Pool& pool) const {
        return !last_slot_.empty() && std::ranges::all_of(last_slot_, [&](const auto& last) {
            return has_failed(last.first, pool);
        });
    }

private:
    std::map<std::string, std::string> last_slot_;
};

std::vector<const Case*> cases_of_shard(const std::vector<Case>& cases, const CampaignOptions& options) {
    std::vector<const Case*> own;
    std::size_t begun = 0;
    for (const Case& one : cases) {
        begun += one.continues_climb ? 0 : 1;
        if ((begun - 1) % options.shards == options.shard - 1) {
            own.push_back(&one);
        }
    }
    return own;
}

Record describe_case(const Case& one, const Instance& instance) {
    Record described = describe_instance(instance);
    described.instance = one.name;
    described.group = one.group;
    described.objective = one.objective;
    described.climb = one.climb;
    if (one.request.fullness) {
        described.fullness = static_cast<double>(*one.request.fullness) / full_load;
    }
    described.seed = one.generator.empty() ? std::nullopt : std::optional<std::int64_t>(one.request.seed);
    return described;
}

/// The commit identifies a build, unless the source had changes or no history.
std::string hash_of_this_build() {
    static const std::string hash =
        embedded::commit == "unknown" || embedded::commit.ends_with("-dirty") ? own_program_hash() : "";
    return hash;
}

/// The record's own word for its folder is not trusted as a path.
void copy_kept_files(const std::string& source, Record record, const std::string& folder) {
    const std::string from = source + "/" + record.files_folder();
    KeptFiles{folder, !record.files.empty()}.update(record, from);
}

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
    if (const External* solver = external(method)) {
        described.command = solver->command;
        described.program_hash = solver->program_hash;
    } else {
        described.program_hash = hash_of_this_build();
    }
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
    const std::vector<const Case*> own = cases_of_shard(cases, options);
    // The first case is kept, so it may come from standard input or a pipe.
    std::optional<Instance> instance;
    for (auto one = own.rbegin(); one != own.rend(); ++one) {
        if ((*one)->generator.empty() || *one == own.front()) {
            instance.emplace((*one)->load(options.warn));
        }
    }
    RecordLog log(folder);
    CampaignResult result;
    Pool pool(log, {folder, options.keep_files});
    Climb climb;
    std::unordered_set<std::string> started;
    for (std::size_t i = 0; i < own.size(); ++i, instance.reset()) {
        const Case& one = *own[i];
        if (!one.continues_climb) {
            climb = {};
        } else if (climb.have_all_failed(pool)) {
            continue;
        }
        pool.wait_until_at_most(options.jobs - 1);
        if (!instance) {
            instance.emplace(one.load());
        }
        release_free_memory();
        const Record described = describe_case(one, *instance);
        for (const std::string& method : options.methods_or(usual_methods(one, *instance))) {
            if (climb.has_failed(method, pool)) {
                continue;
            }
            Record plan = options.plan(described, method, one.time_limit.value_or(default_time_limit));
            climb.note_step(plan);
            const Record* earlier = pool.latest(plan.slot());
            const bool is_wanted_again = !started.contains(plan.slot()) && earlier != nullptr &&
                                         (options.again || (options.keep_files && earlier->files.empty()));
            if (earlier != nullptr && earlier->setup() == plan.setup() && !is_wanted_again) {
                ++result.skipped;
                continue;
            }
            if (earlier != nullptr && earlier->command == plan.command &&
                earlier->program_hash != plan.program_hash) {
                result.changed.insert(method);
            }
            started.insert(plan.slot());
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
    std::vector<std::vector<Record>> incoming;
    incoming.reserve(sources.size());
    for (const std::string& source : sources) {
        incoming.push_back(read_record_file(records_path(source)).records);
    }
    RecordLog log(folder);
    std::unordered_set<std::string> known;
    std::ranges::transform(log.records(), std::inserter(known, known.end()), record_line);
    for (std::size_t i = 0; i < sources.size(); ++i) {
        for (const Record& record : incoming[i]) {
            if (known.insert(record_line(record)).second) {
                copy_kept_files(sources[i], record, folder);
                log.append(record);
            }
        }
    }
    return latest_records(log.records());
}

}  // namespace nowait
