#include "core/formats/stated_schedule.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/model/routing.hpp"

namespace nowait {

ScheduleBuilder::ScheduleBuilder(const Instance& instance, std::size_t expected_rows) : instance_(instance) {
    rows_.reserve(std::min<std::size_t>(expected_rows, limits::frames));
}

void ScheduleBuilder::add_fault(std::string_view kind, std::optional<StreamId> stream, std::string message) {
    if (faults_.size() < max_listed_faults) {
        faults_.push_back({kind, std::move(message), stream});
    }
}

std::optional<StreamId> ScheduleBuilder::stream_in(const CsvReader& csv, std::size_t column) {
    const std::string_view name = csv.name(column);
    // Rows mostly come in the instance's order, which spares the lookup.
    for (const StreamId guess : {last_, last_ + 1}) {
        if (guess < instance_.size() && instance_.name(guess) == name) {
            return last_ = guess;
        }
    }
    const std::optional<StreamId> stream = csv.look_up(name, instance_.names());
    if (!stream) {
        add_fault("rows", std::nullopt, fmt::format("{}: unknown stream {}", csv.place(), quote(name)));
    }
    last_ = stream.value_or(last_);
    return stream;
}

void ScheduleBuilder::add_row(const CsvReader& csv, StreamId stream, std::int64_t frame, Ticks time) {
    if (rows_.size() >= limits::frames) {
        csv.fail("the schedule exceeds the limit of 2^28 frames");
    }
    rows_.push_back({stream, static_cast<std::uint32_t>(frame), time});
}

void ScheduleBuilder::set_route(StreamId stream, std::vector<LinkId> links, const std::string& place) {
    const TimedProblem& problem = *instance_.timed();
    const Path& path = problem.paths[problem.streams[stream].path];
    if (links == path.route) {
        return;
    }
    try {
        links = ordered_route(problem.network, path, std::move(links));
    } catch (const InputError& error) {
        throw InputError(
            fmt::format("{}: stream {}: {}", place, quote(instance_.name(stream)), error.what()));
    }
    std::vector<LinkId> stated = links;
    std::vector<LinkId> usual = path.route;
    std::ranges::sort(stated);
    std::ranges::sort(usual);
    if (stated == usual) {
        return;
    }
    if (path.route_is_given) {
        add_fault("route", stream,
                  fmt::format("{}: stream {} leaves the route that the instance gives it", place,
                              quote(instance_.name(stream))));
    }
    detours_[stream] = std::move(links);
}

StatedSchedule ScheduleBuilder::finish(const TextFile& file) && {
    const auto in_order = [](const Row& a, const Row& b) {
        return std::tie(a.stream, a.frame, a.time) < std::tie(b.stream, b.frame, b.time);
    };
    if (!std::ranges::is_sorted(rows_, in_order)) {
        std::ranges::sort(rows_, in_order);
    }
    // A stream with a frame too many or too few keeps no rows, as no pattern can be read from them.
    std::vector<std::uint32_t> counts(instance_.size());
    std::vector<bool> broken(instance_.size());
    for (const Row& row : rows_) {
        std::uint32_t& count = counts[row.stream];
        if (!broken[row.stream] && row.frame != count++) {
            const bool repeated = row.frame < count;
            add_fault(
                "rows", row.stream,
                fmt::format("{}: stream {} has {} for frame {}", file.name, quote(instance_.name(row.stream)),
                            repeated ? "two rows" : "no row", repeated ? row.frame : count - 1));
            broken[row.stream] = true;
            count = 0;
        }
    }
    StatedSchedule result{Schedule(counts), std::nullopt, std::move(faults_)};
    for (const Row& row : rows_) {
        if (!broken[row.stream]) {
            result.schedule.times(row.stream)[row.frame] = row.time;
        }
    }
    if (!detours_.empty()) {
        TimedProblem problem = *instance_.timed();
        for (auto& [stream, route] : detours_) {
            Path path = problem.paths[problem.streams[stream].path];
            path.route = std::move(route);
            problem.streams[stream].path = static_cast<std::uint32_t>(problem.paths.size());
            problem.paths.push_back(std::move(path));
        }
        try {
            result.rerouted.emplace(std::move(problem), instance_.rules());
        } catch (const StreamError& error) {
            throw InputError(fmt::format("{}: stream {}: {}", file.name,
                                         quote(instance_.name(error.stream())), error.what()));
        }
    }
    return result;
}

}  // namespace nowait
