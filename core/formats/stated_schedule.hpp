// What the readers of schedules have in common.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/model/fault.hpp"
#include "core/model/problem.hpp"
#include "core/text/csv.hpp"

namespace nowait {

/// A schedule as a file states it, with its routes.
struct StatedSchedule {
    Schedule schedule;
    /// Rows that do not fit the problem: unknown streams, and frames repeated or left out.
    std::vector<Fault> faults;
};

/// What becomes of the rows of a stream that the problem lacks: a fault, or a note in a warning.
enum class UnknownStreams { are_faults, are_dropped };

/// Gathers rows and routes in any order.
class ScheduleBuilder {
public:
    ScheduleBuilder(const Problem& problem, std::size_t expected_rows, UnknownStreams unknown);

    /// The stream that the current row names, or nothing for an unknown one.
    std::optional<StreamId> stream_in(const CsvReader& csv, std::size_t column);

    /// The copy of that stream that has the number, or nothing if it has no such copy.
    std::optional<StreamId> copy_of(const CsvReader& csv, StreamId stream, std::int64_t number);

    void add_row(const CsvReader& csv, StreamId stream, std::int64_t frame, Ticks time);

    /// Throws InputError, with the "file:line" that `place` gives, if the links do not form a route.
    void set_route(StreamId stream, std::vector<LinkId> links, const std::function<std::string()>& place);

    [[nodiscard]] StatedSchedule finish(const TextFile& file) &&;

private:
    struct Row {
        StreamId stream;
        std::uint32_t frame;
        Ticks time;
    };

    void add_fault(std::optional<StreamId> stream, std::string message);

    const Problem& problem_;
    UnknownStreams unknown_;
    NameTable dropped_;
    std::vector<Row> rows_;
    Routes routes_;
    /// Per path, the last stream that stated a route, which the next one is likely to share.
    std::vector<std::optional<StreamId>> last_on_path_;
    std::vector<Fault> faults_;
    StreamId last_ = 0;
};

}  // namespace nowait
