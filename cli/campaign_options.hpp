#pragma once

#include "cli/arguments.hpp"
#include "cli/progress.hpp"
#include "experiments/analysis/findings.hpp"
#include "experiments/runner/campaign.hpp"

// What the commands that run methods or read their records have in common.

namespace nowait::cli {

[[nodiscard]] Option out_option(std::string_view usual);
/// --methods, --external, --time-limit, --seed.
[[nodiscard]] Options method_options();
/// --memory-limit, --threads, --jobs, --again, --shard, --keep-files.
[[nodiscard]] Options resource_options();
/// --require-all, --json.
[[nodiscard]] Options outcome_options();
[[nodiscard]] CampaignOptions campaign_from(const Arguments& arguments);

/// One line on standard error, if that is a terminal, that says what is running.
class ProgressLine {
public:
    explicit ProgressLine(CampaignOptions& options);

private:
    StatusLine line_;
};

/// Runs the campaign, with progress, and says how many runs were done before.
[[nodiscard]] std::vector<Record> run_with_progress(const std::vector<Case>& cases, CampaignOptions options,
                                                    const std::string& folder);

/// The latest records of a file. Warns of a torn last one.
[[nodiscard]] std::vector<Record> load_records(const std::string& path);

/// Writes the folder's report. Prints the tables of methods and agreement, every crash and every wrong
/// answer; or, under --json, one object that says the same and ends with the members `further`.
[[nodiscard]] Exit conclude(const Arguments& arguments, const Findings& findings, const std::string& folder,
                            Json::Object further = {});

[[nodiscard]] Json lines_json(const std::vector<std::string>& lines);

}  // namespace nowait::cli
