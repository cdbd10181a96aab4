#include "experiments/runner/run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <filesystem>

#include "core/formats/slot_csv.hpp"
#include "core/formats/tsnkit_writer.hpp"
#include "core/model/error.hpp"
#include "experiments/runner/scratch_folder.hpp"
#include "experiments/runner/supervisor.hpp"
#include "solver/schedule_file.hpp"

namespace nowait {
namespace {

Record judge_answer(const Instance& instance, const std::string& schedule, Record record) {
    record.verdict = "feasible";
    record.valid = false;
    try {
        if (!std::filesystem::is_regular_file(schedule)) {
            throw InputError("it claims a schedule and wrote none");
        }
        const StatedSchedule stated =
            judge_schedule(instance.problem(), decode_text("its schedule", read_bytes(schedule)));
        record.valid = stated.faults.empty();

        if (stated.faults.empty()) {
            note_schedule(instance, stated.schedule, record);
        } else {
            record.detail = stated.faults.front().message;
        }
    } catch (const InputError& error) {
        record.detail = error.what();
    }
    return record;
}

Record as_failure(Record record, const Supervised& run) {
    using End = Supervised::End;
    record.status = run.end == End::out_of_time     ? "timeout"
                    : run.end == End::out_of_memory ? "memory"
                                                    : "crash";
    if (record.status == "crash") {
        record.detail = fmt::format(
            "{}{}{}", run.end == End::signalled ? strsignal(run.code) : fmt::format("exit code {}", run.code),
            run.last_words.empty() ? "" : ": ", run.last_words);
    }
    return record;
}

/// Runs our own code, which gets some time beyond its limit to stop by itself and to verify.
Record run_ours(const std::function<Record()>& work, Record plan, double grace_seconds, std::int64_t bytes) {
    Supervised run = supervise([&] { return record_line(work()); }, plan.time_limit + grace_seconds, bytes);
    if (run.end == Supervised::End::exited && run.code == ChildProcess::out_of_memory) {
        run.end = Supervised::End::out_of_memory;
    }
    plan.seconds = run.seconds;
    Record record = run.end == Supervised::End::exited && run.code == 0
                        ? parse_record(run.output, "a run's record", 1)
                        : as_failure(plan, run);
    record.peak_bytes = run.peak_bytes;
    return record;
}

Record run_external(const Instance& instance, InstanceFiles files, Record record, const External& external) {
    const ScratchFolder scratch;
    // A slot instance can state strictness itself, as jitter bounds of 0.
    if (files.streams.empty() || files.streams == "-" ||
        (!instance.problem().is_timed() && instance.rules().strict)) {
        files = write_instance(instance.problem(), scratch.path("instance"));
    }
    const std::string schedule = scratch.path("schedule.csv");
    const Supervised run = supervise([&]() -> std::string { become_external(external, files, schedule); },
                                     record.time_limit, record.memory_limit);
    if (run.end != Supervised::End::exited || run.code == 2 || run.code > 3) {
        record = as_failure(record, run);
    } else if (run.code == 0) {
        record = run_ours([&] { return judge_answer(instance, schedule, record); }, record, 600,
                          std::max(record.memory_limit, std::int64_t{8} << 30));
    } else {
        record.verdict = run.code == 1 ? "infeasible" : "unknown";
        record.detail = run.last_words;
    }
    record.answered_by = external.name;
    record.seconds = run.seconds;
    record.peak_bytes = run.peak_bytes;
    return record;
}

/// A record's line, or an exclamation mark and what went wrong.
std::string oversee(const Instance& instance, const InstanceFiles& files, const Record& plan,
                    const External* external) {
    become_supervisor();
    try {
        const double grace =
            2 + 2e-7 * static_cast<double>(std::min<std::int64_t>(instance.problem().frames(), 1 << 28));
        return record_line(external != nullptr ? run_external(instance, files, plan, *external)
                                               : run_ours([&] { return solve_and_judge(instance, plan); },
                                                          plan, grace, plan.memory_limit));
    } catch (const InputError& error) {
        return fmt::format("!{}", error.what());
    }
}

}  // namespace

Run::Run(const Instance& instance, const InstanceFiles& files, Record plan, const External* external)
    : plan_(std::move(plan)), process_([&] { return oversee(instance, files, plan_, external); }, SIGTERM) {}

Record Run::finish() {
    ChildProcess::wait_for_any(std::vector{&process_}, std::numeric_limits<double>::infinity());
    if (process_.status() != 0) {
        plan_.status = "crash";
        plan_.detail = "the process that watched the run ended early";
        return plan_;
    }
    if (process_.output().starts_with('!')) {
        throw InputError(process_.output().substr(1));
    }
    return parse_record(process_.output(), "a run's record", 1);
}

InstanceFiles write_instance(const Problem& problem, const std::string& stem) {
    if (!problem.is_timed()) {
        OutputFile out(stem + ".csv");
        write_slot_instance(out, problem);
        out.commit();
        return {stem + ".csv", ""};
    }
    InstanceFiles files{stem + "_task.csv", stem + "_topo.csv"};
    write_file(files.streams, tsnkit_streams_text(problem.timed(), Naming::names));
    write_file(files.network, tsnkit_topology_text(problem.timed().network, Naming::names));
    return files;
}

}  // namespace nowait
