// What the readers of schedules have in common.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "core/model/fault.hpp"
#include "core/model/schedule.hpp"
#include "core/text/csv.hpp"

namespace nowait {

/// A schedule as a file states it, yet to be verified.
struct StatedSchedule {
    Schedule schedule;
    /// The instance on the file's routes, if they differ from the default ones.
    std::optional<Instance> rerouted;
    /// Rows that do not fit the instance: unknown streams, frames repeated or left out, forbidden routes.
    std::vector<Fault> faults;

    /// The instance that the schedule is for, given the one that it was read against.
    [[nodiscard]] const Instance& instance_or(const Instance& original) const {
        return rerouted ? *rerouted : original;
    }
};

/// Gathers rows and routes in any order.
class ScheduleBuilder {
public:
    ScheduleBuilder(const Instance& instance, std::size_t expected_rows);

    /// The stream that the current row names. For an unknown one, notes a fault and returns nothing.
    std::optional<StreamId> stream_in(const CsvReader& csv, std::size_t column);

    void add_row(const CsvReader& csv, StreamId stream, std::int64_t frame, Ticks time);

    /// `place` is the "file:line" of the route. Throws InputError if the links do not form one.
    void set_route(StreamId stream, std::vector<LinkId> links, const std::string& place);

    [[nodiscard]] StatedSchedule finish(const TextFile& file) &&;

private:
    struct Row {
        StreamId stream;
        std::uint32_t frame;
        Ticks time;
    };

    void add_fault(std::string_view kind, std::optional<StreamId> stream, std::string message);

    const Instance& instance_;
    std::vector<Row> rows_;
    std::map<StreamId, std::vector<LinkId>> detours_;
    std::vector<Fault> faults_;
    StreamId last_ = 0;
};

}  // namespace nowait
