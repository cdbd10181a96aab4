#include "experiments/runner/run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <filesystem>

#include "core/formats/schedule_csv.hpp"
#include "core/formats/slot_csv.hpp"
#include "core/formats/tsnkit_writer.hpp"
#include "core/model/error.hpp"
#include "experiments/runner/external_answer.hpp"
#include "experiments/runner/scratch_folder.hpp"
#include "experiments/runner/solver_output.hpp"
#include "experiments/runner/supervisor.hpp"

namespace nowait {
namespace {

using End = Supervised::End;

/// Some wrappers send standard error to standard output, so both are read.
std::optional<std::string> exception_of(const Supervised& run) {
    const std::optional<std::string> line = uncaught_exception(run.standard_error);
    return line ? line : uncaught_exception(run.standard_output);
}

std::string last_words_of(const Supervised& run) {
    const std::string line = exception_of(run).value_or(last_line(run.standard_error));
    return line.empty() ? last_line(run.standard_output) : line;
}

Record as_failure(Record record, const Supervised& run, std::string_view remark = "") {
    record.status = run.end == End::out_of_time     ? "timeout"
                    : run.end == End::out_of_memory ? "memory"
                                                    : "crash";
    if (record.status == "crash") {
        const std::string last_words = last_words_of(run);
        record.detail = fmt::format(
            "{}{}{}{}",
            run.end == End::signalled ? strsignal(run.code) : fmt::format("exit code {}", run.code), remark,
            last_words.empty() ? "" : ": ", last_words);
    }
    return record;
}

void note_time(const Supervised& run, Record& record) {
    record.seconds = run.seconds;
    record.utilisation = run.used_seconds / std::max(run.seconds, 1e-9);
}

/// The record that our own code returned, or else `plan` with how that code ended.
Record record_of(Supervised run, const Record& plan) {
    if (run.end == End::exited && run.code == ChildProcess::out_of_memory) {
        run.end = End::out_of_memory;
    }
    return run.end == End::exited && run.code == 0 ? parse_record(run.result, "a run's record", 1)
                                                   : as_failure(plan, run);
}

/// One run, as the process that watches it sees it.
class Overseer {
public:
    Overseer(const Instance& instance, InstanceFiles files, Record plan, const KeptFiles& kept)
        : instance_(instance),
          plan_(std::move(plan)),
          kept_(kept),
          files_{std::move(files), scratch_.path("rules.json"), scratch_.path("schedule.csv"),
                 scratch_.path("answer.json")} {}

    Record run_built_in() {
        const auto save_schedule = [&](const Schedule& schedule, const Record& record) {
            if (kept_.wants(record)) {
                OutputFile out(files_.schedule);
                write_schedule(out, instance_.problem(), schedule);
                out.commit();
            }
        };
        const Supervised run =
            supervise([&] { return record_line(solve_and_judge(instance_, plan_, {}, save_schedule)); },
                      plan_.time_limit + grace_seconds(), plan_.memory_limit);
        note_time(run, plan_);
        return concluded(record_of(run, plan_), run);
    }

    Record run_external(const External& external) {
        // A slot instance can state strictness itself, as jitter bounds of 0.
        if (!has_instance_file() || !has_plain_tables(files_.instance) ||
            (!instance_.problem().is_timed() && instance_.rules().strict)) {
            save_instance();
        }
        if (external.takes_rules()) {
            write_file(files_.rules, rules_for_solver(plan_).dump(2) + "\n");
        }
        const Supervised run =
            supervise([&]() -> std::string { become_external(external, files_); },
                      plan_.time_limit + (external.takes_rules() ? grace_seconds() : 0), plan_.memory_limit);
        note_time(run, plan_);
        plan_.answered_by = external.name;
        return concluded(external.writes_answer() ? by_answer_file(run) : by_exit_code(run), run);
    }

private:
    /// A solver that knows its limit gets this much more, to stop by itself and to hand over its answer.
    [[nodiscard]] double grace_seconds() const {
        return 2 + 2e-7 * static_cast<double>(std::min<std::int64_t>(instance_.problem().frames(), 1 << 28));
    }

    [[nodiscard]] bool has_instance_file() const {
        return !files_.instance.streams.empty() && files_.instance.streams != "-";
    }

    void save_instance() { files_.instance = write_instance(instance_.problem(), scratch_.path("instance")); }

    /// A solver's files may be huge, so they are read in a process that has limits too.
    [[nodiscard]] Record judged(decltype(judge_verdict)& judge, const Record& record) const {
        constexpr double seconds = 600;
        return record_of(supervise([&] { return record_line(judge(instance_, files_, record)); }, seconds,
                                   std::max(record.memory_limit, std::int64_t{8} << 30)),
                         record);
    }

    [[nodiscard]] Record by_exit_code(const Supervised& run) const {
        if (run.end != End::exited || run.code == 2 || run.code > 3 || (run.code == 1 && exception_of(run))) {
            return as_failure(plan_, run);
        }
        Record record = plan_;
        if (run.code == 0) {
            record.verdict = "feasible";
        } else {
            record.verdict = run.code == 1 ? "infeasible" : "unknown";
            record.detail = last_line(run.standard_error);
        }
        return judged(judge_verdict, record);
    }

    [[nodiscard]] Record by_answer_file(const Supervised& run) const {
        if (run.end == End::out_of_memory || !std::filesystem::is_regular_file(files_.answer)) {
            return as_failure(plan_, run, " and no answer");
        }
        Record record = judged(judge_answer_file, plan_);
        // The files of a solver that was killed may be half written, which is not its fault.
        if (run.end == End::out_of_time && (record.is_invalid() || (!record.is_decided() && !record.value))) {
            return as_failure(plan_, run);
        }
        if (const std::string last_words = last_words_of(run);
            record.status == "crash" && !last_words.empty()) {
            record.detail += "; its last line: " + last_words;
        }
        return record;
    }

    Record concluded(Record record, const Supervised& run) {
        record.peak_bytes = run.peak_bytes;
        if (kept_.wants(record)) {
            write_file(scratch_.path("stdout.txt"), run.standard_output);
            write_file(scratch_.path("stderr.txt"), run.standard_error);
            if (!has_instance_file()) {
                save_instance();
            }
        }
        kept_.update(record, scratch_.path());
        return record;
    }

    const Instance& instance_;
    Record plan_;
    const KeptFiles& kept_;
    ScratchFolder scratch_;
    SolverFiles files_;
};

/// A record's line, or an exclamation mark and what went wrong.
std::string oversee(const Instance& instance, const InstanceFiles& files, const Record& plan,
                    const External* external, const KeptFiles& kept) {
    become_supervisor();
    try {
        Overseer overseer(instance, files, plan, kept);
        return record_line(external != nullptr ? overseer.run_external(*external) : overseer.run_built_in());
    } catch (const InputError& error) {
        return fmt::format("!{}", error.what());
    }
}

}  // namespace

Run::Run(const Instance& instance, const InstanceFiles& files, Record plan, const External* external,
         const KeptFiles& kept)
    : plan_(std::move(plan)),
      process_([&] { return oversee(instance, files, plan_, external, kept); }, SIGTERM) {}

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
