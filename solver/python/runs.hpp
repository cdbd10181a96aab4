// The steps of `nowait.compare` that the program's campaigns have too. Records come and go as lines of JSON.
#pragma once

#include <optional>
#include <string>

#include "experiments/analysis/findings.hpp"
#include "experiments/report/report.hpp"
#include "experiments/runner/campaign.hpp"
#include "experiments/runner/external_answer.hpp"
#include "experiments/runner/judging.hpp"
#include "experiments/runner/machine.hpp"
#include "experiments/runner/record_file.hpp"
// This brings in the public header, and so comes last.
#include "solver/library/problem_data.hpp"

namespace nowait::python {

struct RunSettings {
    std::string method;
    /// Names the caller's function. Empty for a built-in method.
    std::string command;
    /// Empty for none.
    std::string objective;
    double time_limit = 0;
    unsigned threads = 0;
    std::int64_t seed = 1;
};

/// The record of a run that is about to start. Throws Error for an unknown objective.
[[nodiscard]] std::string plan_run(const v1::Problem& problem, const std::string& name,
                                   const RunSettings& settings);

/// Runs the plan's built-in method.
[[nodiscard]] std::string run_method(const v1::Problem& problem, const std::string& plan);

/// Judges the files that a function's run has left, as those of an external solver are.
[[nodiscard]] std::string judge_run(const v1::Problem& problem, const std::string& plan,
                                    const std::string& answer, const std::string& schedule);

/// A folder with runs.jsonl and report.html, which is held against other campaigns.
class RunFolder {
public:
    explicit RunFolder(const std::string& folder);

    void append(const std::string& record);
    /// Writes the report, and lets go of the folder.
    void close();

private:
    std::string folder_;
    std::optional<RecordLog> log_;
};

}  // namespace nowait::python
