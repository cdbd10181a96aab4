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

/// One run of one method on one instance. `status` says what happened; whether the answer was right is
/// left to `Findings`. docs/formats.md describes the fields.
struct Record {
    std::string instance;
    std::string method;
    std::string status = "ok";
    std::string verdict = "unknown";
    std::optional<bool> valid;
    double seconds = 0;
    std::int64_t peak_bytes = 0;

    std::string answered_by;
    std::string detail;
    std::string certificate;
    std::optional<bool> certificate_valid;
    /// Of a refutation. External solvers state none, and neither did the first release.
    std::optional<Scope> scope;
    std::optional<Ticks> jitter;
    std::optional<Ticks> flowspan;
    bool rerouted = false;
    /// The schedule's cycle, if that is longer than the hyperperiod.
    std::optional<Ticks> cycle;
    std::int64_t repeats = 1;
    double noise = 0;
    double yardstick_seconds = 0;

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

    Rules rules;
    std::string command;
    std::int64_t threads = 0;
    std::int64_t solver_seed = 1;
    double time_limit = 0;
    std::int64_t memory_limit = 0;

    std::string commit;
    std::string cpu;

    [[nodiscard]] bool is_decided() const { return status == "ok" && verdict != "unknown"; }
    [[nodiscard]] bool is_invalid() const { return valid == false || certificate_valid == false; }

    /// Does this run's refutation rule out the schedule that another run on the same problem has? One without
    /// a scope is taken to speak of the shortest routes and the hyperperiod.
    [[nodiscard]] bool rules_out(const Record& feasible) const;

    /// Are the two verdicts opposite, and the refutation's scope wide enough for that to be a fault?
    [[nodiscard]] bool contradicts(const Record& other) const;

    /// Equal for runs on the same streams and usual routes.
    [[nodiscard]] std::string problem() const;

    /// The instance's name, with any rules that are not the default.
    [[nodiscard]] std::string label() const;

    /// Equal for runs of which the later replaces the earlier.
    [[nodiscard]] std::string slot() const { return group + '\n' + label() + '\n' + method; }

    /// Equal for runs that need not be done twice.
    [[nodiscard]] std::string setup() const;
};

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
