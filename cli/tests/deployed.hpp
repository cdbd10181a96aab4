// A fixture for tests that export a schedule and look at it as devices would.
#pragma once

#include "cli/tests/program.hpp"
#include "cli/tests/queue_replay.hpp"
#include "core/model/random.hpp"

namespace nowait {

/// The streams are in s.csv, the topology in t.csv, the schedule in x.csv and the export in g.
class Deployed : public Program {
protected:
    /// Copies a folder of the source tree, whose schedule may be missing.
    void take(const std::string& folder);

    /// A ring of four switches with six stations, some at 100 Mbit/s. Streams have one of these periods, and
    /// may have a priority, a burst, two listeners or a smallest size.
    void draw_network(Random& random, const std::vector<Ticks>& periods, int streams);

    [[nodiscard]] static std::string solve_with(const std::string& options);
    [[nodiscard]] static std::string export_with(const std::string& options);

    /// On the schedule's routes.
    [[nodiscard]] Instance scheduled_instance() const;
    [[nodiscard]] std::map<std::string, GateList> exported_lists() const;
    [[nodiscard]] Replayed replay_export(const ReplayConditions& conditions = {}) const;

    /// No two clocks are more than `error` apart, and many are just that. Sizes are from the smallest, less
    /// `shortfall`, to the largest.
    [[nodiscard]] ReplayConditions draw_conditions(Random& random, Ticks error,
                                                   std::int64_t shortfall = 0) const;

    /// The column share_left of ports.csv, by link.
    [[nodiscard]] std::map<std::string, double> reported_shares() const;
};

}  // namespace nowait
