#pragma once

#include <array>
#include <optional>

#include "core/text/table.hpp"
#include "experiments/analysis/findings.hpp"
#include "experiments/analysis/grouping.hpp"

// What a set of runs shows. Timeouts, crashes and wrong answers stay in every table and never count as
// solved.

namespace nowait {

/// Whether the times of some runs count starting a program, reading and writing.
enum class StartUp { left_out, included, mixed };
inline constexpr std::array<std::string_view, 3> start_up_names{"left out", "included", "mixed"};
[[nodiscard]] StartUp start_up_in(const Runs& runs);

/// The method's name wherever its times stand beside others: "mine (with start-up)".
[[nodiscard]] std::string timed_name(const Runs& of_one_method);

/// Every run has exactly one of these.
inline constexpr std::array<std::string_view, 8> run_endings{
    "feasible", "infeasible", "unknown", "timeout", "memory", "crash", "unsupported", "wrong"};
[[nodiscard]] std::size_t count_ending(const Findings& findings, const Runs& runs, std::string_view ending);

/// A row per instance and a column per method, with verdict, validity and time.
[[nodiscard]] Table instance_table(const Findings& findings, const Runs& runs);

/// A row per method, with its runs counted by how they ended.
[[nodiscard]] Table method_table(const Findings& findings, const Runs& runs);

struct Agreement {
    std::size_t agree = 0;
    std::size_t disagree = 0;
    /// At least one of the two gave no verdict.
    std::size_t unknown = 0;
};

/// Over the instances that both methods ran on.
[[nodiscard]] Agreement agreement_of(const std::vector<Runs>& instances, std::string_view first,
                                     std::string_view second);

/// A row per pair of methods that met.
[[nodiscard]] Table agreement_table(const Runs& runs);

/// The peak load in whole percent. One that is just off 100% is not rounded to it.
[[nodiscard]] int load_percent(const Record& run);

/// Per load and method, how many instances were solved.
[[nodiscard]] Table load_table(const Findings& findings, const Runs& runs);

[[nodiscard]] Runs planted_among(const Runs& runs);
[[nodiscard]] Runs scheduled_among(const Runs& runs);
[[nodiscard]] int fullness_percent(const Record& run);
/// "auto with route search".
[[nodiscard]] std::string routing_of(const Record& run);

/// Per group and fullness of the planted networks, how many each method scheduled under each routing.
[[nodiscard]] Table fullness_table(const Runs& all);

/// Over the instances that were run with and without --strict and have a windowed schedule: per stream
/// count and load, how many have a strictly periodic one.
[[nodiscard]] Table strictness_table(const Findings& findings, const Runs& runs);

}  // namespace nowait
