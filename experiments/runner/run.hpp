// One run: a method or an external solver on one instance, in processes of its own.
#pragma once

#include <memory>

#include "experiments/runner/external.hpp"
#include "experiments/runner/judging.hpp"
#include "experiments/runner/kept_files.hpp"
#include "smt/child_process.hpp"

namespace nowait {

class Run {
public:
    /// Starts the run that `plan` describes by its method, options and limits. `external` is null for a
    /// built-in method. `files` holds the instance, or is empty if it exists in memory only.
    Run(const Instance& instance, const InstanceFiles& files, Record plan, const External* external,
        const KeptFiles& kept = {});

    [[nodiscard]] const Record& plan() const { return plan_; }
    [[nodiscard]] ChildProcess& process() { return process_; }

    /// Waits for the end. Throws InputError if the run could not be set up, as on a full disk.
    [[nodiscard]] Record finish();

private:
    Record plan_;
    ChildProcess process_;
};

/// Writes an instance as `stem`.csv, or as `stem`_task.csv and `stem`_topo.csv, and returns the paths.
InstanceFiles write_instance(const Problem& problem, const std::string& stem);

}  // namespace nowait
