#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "experiments/runner/external.hpp"
#include "experiments/runner/record.hpp"
#include "experiments/runner/suite.hpp"

namespace nowait {

struct CampaignOptions {
    /// These two override those of the cases.
    std::vector<std::string> methods;
    std::optional<double> time_limit;
    /// Each runs on every case.
    std::vector<External> externals;
    std::int64_t memory_limit = std::int64_t{4} << 30;
    unsigned jobs = 1;
    unsigned threads = 0;
    std::int64_t seed = 1;
    /// Do the runs that have a record too.
    bool again = false;
    /// Keep the output and schedule of every run, and not only of those that are invalid or crashed.
    bool keep_files = false;
    /// Only every `shards`-th case or climb is run, beginning with number `shard`, counted from 1.
    std::size_t shard = 1;
    std::size_t shards = 1;
    /// Told the number of cases begun, their total if it is known, and the run that is starting.
    std::function<void(std::size_t, std::size_t, const Record&)> on_start;

    Warn warn = ignore_warning;

    /// The external solver of that name, or null.
    [[nodiscard]] const External* external(const std::string& name) const;

    /// `methods` if there are any, else `usual`; and the external solvers.
    [[nodiscard]] std::vector<std::string> methods_or(const std::vector<std::string>& usual) const;

    /// `described`, from `describe_instance`, with the method, options and limits of a run.
    [[nodiscard]] Record plan(Record described, const std::string& method, double usual_time_limit) const;
};

struct CampaignResult {
    /// The latest records in the folder, those of earlier campaigns included.
    std::vector<Record> records;
    std::size_t ran = 0;
    std::size_t skipped = 0;
    /// The methods whose recorded runs were done again because their program has changed.
    std::set<std::string> changed;
};

/// Runs what the folder's records lack, and appends each record as its run ends. All instance files are
/// read before the first run, so that bad input costs no time.
[[nodiscard]] CampaignResult run_campaign(const std::vector<Case>& cases, const CampaignOptions& options,
                                          const std::string& folder);

/// Adds to the records of `folder` those of `sources` that it lacks, with their kept files, and returns the
/// latest of all.
[[nodiscard]] std::vector<Record> merge_records(const std::vector<std::string>& sources,
                                                const std::string& folder);

}  // namespace nowait
