// The files of single runs, which a campaign keeps beside its records.
#pragma once

#include <string>

#include "experiments/runner/record.hpp"

namespace nowait {

/// Where a campaign keeps the output and schedules of its runs, and of which.
struct KeptFiles {
    /// The campaign's folder. Nothing is kept if it is empty.
    std::string folder;
    bool of_all_runs = false;

    [[nodiscard]] bool wants(const Record& run) const {
        return !folder.empty() && (of_all_runs || run.is_invalid() || run.status == "crash");
    }

    /// Drops the files of the run that this one replaces. If it `wants` this one's, it copies them from
    /// `scratch` and names their place in the record. Throws InputError.
    void update(Record& run, const std::string& scratch) const;
};

}  // namespace nowait
