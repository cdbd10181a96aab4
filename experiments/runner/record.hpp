#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/model/names.hpp"
#include "core/model/rules.hpp"
#include "core/model/scope.hpp"
#include "core/text/json.hpp"

namespace nowait {

/// Raise this, and migrate in `record_from_json`, when a field changes its meaning. Adding one needs neither.
inline constexpr std::int64_t record_format = 1;

/// What one step or worker of `auto` took in a run.
struct WorkerShare {
    std::string worker;
    double seconds = 0;
    std::int64_t work = 0;
};

/// One run of one method on one instance. `status` says what happened; whether the answer was right is
/// left to `Findings`. docs/campaigns.md describes the fields.
struct Record {
    std::string instance;
    std::string method;
    std::string status = "ok";
    std::string verdict = "unknown";
    std::optional<bool> valid;
    double seconds = 0;
    std::int64_t peak_bytes = 0;

    std::string answered_by;
    /// For `auto`: the step or worker that decided, if one did, and all that ran.
    std::string worker;
    std::vector<WorkerShare> efforts;
    std::string detail;
    std::string certificate;
    std::optional<bool> certificate_valid;
    /// Of a refutation. External solvers state none, and neither did the first release.
    std::optional<Scope> scope;
    std::optional<Ticks> jitter;
    std::optional<Ticks> flowspan;
    /// Under an objective: the value of its verified schedule, and the bound that it has proved.
    std::optional<Ticks> value;
    std::optional<Ticks> bound;
    bool rerouted = false;
    /// The schedule's cycle, if that is longer than the hyperperiod.
    std::optional<Ticks> cycle;
    std::int64_t repeats = 1;
    double noise = 0;
    double yardstick_seconds = 0;
    /// Processor time, and time asleep, per second of `seconds`. A busy machine lowers it, and threads raise
    /// it.
    std::optional<double> utilisation;
    /// The time from start to exit of an external solver that has stated `seconds` itself.
    std::optional<double> process_seconds;
    /// The folder with the run's output and schedule, below the campaign's, if they were kept.
    std::string files;

    std::string group;
    std::string hash;
    /// Where streams have several routes, this covers what `hash` leaves out: all that decides the other
    /// routes.
    std::string routes_hash;
    std::optional<std::int64_t> seed;
    std::int64_t streams = 0;
    std::int64_t switches = 0;
    std::int64_t frames = 0;
    double load = 0;
    /// Of a planted network.
    std::optional<double> fullness;
    /// "load" or "streams", if the method was given more of that until it failed.
    std::string climb;

    Rules rules;
    /// Empty if any schedule will do.
    std::string objective;
    std::string command;
    /// Of an external solver's files, or of a nowait that no commit identifies.
    std::string program_hash;
    std::int64_t threads = 0;
    std::int64_t solver_seed = 1;
    double time_limit = 0;
    std::int64_t memory_limit = 0;

    std::string commit;
    std::string cpu;

    [[nodiscard]] bool is_decided() const { return status == "ok" && verdict != "unknown"; }
    [[nodiscard]] bool is_invalid() const { return valid == false || certificate_valid == false; }
    [[nodiscard]] bool is_optimal() const { return value && value == bound; }
    /// Does `seconds` count starting a program, reading and writing, beside solving?
    [[nodiscard]] bool includes_start_up() const { return !command.empty() && !process_seconds; }

    /// Does this run's refutation rule out the schedule that another run on the same problem has? One without
    /// a scope is taken to speak of the shortest routes and the hyperperiod.
    [[nodiscard]] bool rules_out(const Record& feasible) const;

    /// Are the two verdicts opposite, and the refutation's scope wide enough for that to be a fault?
    [[nodiscard]] bool contradicts(const Record& other) const;

    /// Equal for runs on the same streams and usual routes.
    [[nodiscard]] std::string problem() const;

    /// Equal for runs that are asked the same, whatever the instance is called: on one problem, with one
    /// choice of routes and cycles, and under one objective.
    [[nodiscard]] std::string question() const;

    /// The instance's name, with any rules that are not the default, and any objective.
    [[nodiscard]] std::string label() const;

    /// Equal for runs of which the later replaces the earlier.
    [[nodiscard]] std::string slot() const { return group + '\n' + label() + '\n' + method; }

    /// Equal for runs that need not be done twice.
    [[nodiscard]] std::string setup() const;

    /// Where its files go if they are kept. Each slot has a folder of its own.
    [[nodiscard]] std::string files_folder() const;
};

/// "feasible", "infeasible" or "unknown". Throws InputError for any other value.
[[nodiscard]] std::string read_verdict(const JsonView& field);

/// What an external solver is told in the file for {rules}.
[[nodiscard]] Json rules_for_solver(const Record& plan);

/// Members that only some runs have are left out at their defaults, unless `in_full`.
[[nodiscard]] Json record_json(const Record& record, bool in_full = false);

/// Needs only the fields from `instance` to `peak_bytes`. Throws InputError.
[[nodiscard]] Record record_from_json(const JsonView& json);

/// One line of a record file, without its line end, and back.
[[nodiscard]] std::string record_line(const Record& record);
[[nodiscard]] Record parse_record(std::string line, const std::string& file, std::size_t line_number);

/// The last record of each slot, in the order of the slots' first records.
[[nodiscard]] std::vector<Record> latest_records(const std::vector<Record>& records);

}  // namespace nowait
