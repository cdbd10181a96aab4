#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <span>
#include <string_view>
#include <vector>

#include "experiments/analysis/findings.hpp"
#include "experiments/runner/record.hpp"

// Selections of records, which all tables and plots are computed from.

namespace nowait {

using Runs = std::vector<const Record*>;

template <typename Keep>
[[nodiscard]] Runs runs_where(const Runs& runs, const Keep& keep) {
    Runs kept = runs;
    std::erase_if(kept, [&](const Record* run) { return !std::invoke(keep, *run); });
    return kept;
}

[[nodiscard]] inline Runs all_runs(std::span<const Record> records) {
    Runs runs(records.size());
    std::ranges::transform(records, runs.begin(), [](const Record& record) { return &record; });
    return runs;
}

/// The runs with equal keys, in the order in which the keys first occur.
template <typename KeyOf>
[[nodiscard]] std::vector<Runs> grouped(const Runs& runs, const KeyOf& key_of) {
    std::map<std::decay_t<std::invoke_result_t<KeyOf, const Record&>>, std::size_t> place_of;
    std::vector<Runs> groups;
    for (const Record* run : runs) {
        const auto [place, is_new] = place_of.try_emplace(std::invoke(key_of, *run), groups.size());
        (is_new ? groups.emplace_back() : groups[place->second]).push_back(run);
    }
    return groups;
}

/// In the order of their first runs.
[[nodiscard]] inline std::vector<std::string> methods_in(const Runs& runs) {
    std::vector<std::string> names;
    for (const Runs& own : grouped(runs, &Record::method)) {
        names.push_back(own.front()->method);
    }
    return names;
}

/// One group of runs per instance and set of rules.
[[nodiscard]] inline std::vector<Runs> by_instance(const Runs& runs) {
    return grouped(runs, [](const Record& run) { return run.group + '\n' + run.label(); });
}

[[nodiscard]] inline Runs runs_by(const Runs& runs, std::string_view method) {
    return runs_where(runs, [&](const Record& run) { return run.method == method; });
}

/// Those that end with their first schedule, and so have times that can be compared.
[[nodiscard]] inline Runs without_objective(const Runs& runs) {
    return runs_where(runs, [](const Record& run) { return run.objective.empty(); });
}

[[nodiscard]] inline Runs solved_among(const Findings& findings, const Runs& runs) {
    return runs_where(runs, [&](const Record& run) { return findings.is_solved(run); });
}

/// The first run of that method, or null.
[[nodiscard]] inline const Record* run_of(const Runs& runs, std::string_view method) {
    const auto found = std::ranges::find(runs, method, &Record::method);
    return found == runs.end() ? nullptr : *found;
}

/// The lower median. Needs a value.
[[nodiscard]] inline double median(std::vector<double> values) {
    std::ranges::sort(values);
    return values[(values.size() - 1) / 2];
}

[[nodiscard]] inline std::vector<double> seconds_of(const Runs& runs) {
    std::vector<double> seconds(runs.size());
    std::ranges::transform(runs, seconds.begin(), &Record::seconds);
    return seconds;
}

}  // namespace nowait
