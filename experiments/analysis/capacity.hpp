// The highest load that each method schedules, from the runs of suites that climb the load.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/text/table.hpp"
#include "experiments/analysis/grouping.hpp"

namespace nowait {

/// How far a method came.
struct Summit {
    /// The last load before the first that it did not schedule. Nothing if it failed at the lowest.
    std::optional<double> percent;
    double lowest_percent = 0;
    /// If not, the suite had no higher load to give it.
    bool has_failed = false;
};

/// One kind of network with one number of streams.
struct Capacity {
    /// The suite's group, or the instances' family where the group does not tell them apart.
    std::string network;
    std::int64_t streams = 0;
    /// Per method, the lower median over the seeds.
    std::map<std::string, Summit> summits;
};

[[nodiscard]] Runs load_climbs_among(const Runs& runs);

[[nodiscard]] std::vector<Capacity> capacities_of(const Runs& runs);

/// A row per network and number of streams, and a column per method.
[[nodiscard]] Table capacity_table(const Runs& runs);

}  // namespace nowait
