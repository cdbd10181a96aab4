#include "core/formats/stated_schedule.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/model/copies.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/model/routing.hpp"

namespace nowait {

ScheduleBuilder::ScheduleBuilder(const Problem& problem, std::size_t expected_rows, UnknownStreams unknown)
    : problem_(problem), unknown_(unknown) {
    rows_.reserve(std::min<std::size_t>(expected_rows, limits::frames));
}

void ScheduleBuilder::add_fault(std::optional<StreamId> stream, std::string message) {
    if (faults_.size() < max_listed_faults) {
        faults_.push_back({"rows", std::move(message), stream});
    }
}

std::optional<StreamId> ScheduleBuilder::stream_in(const CsvReader& csv, std::size_t column) {
    const std::string_view name = csv.name(column);
    // Rows mostly come in the instance's order, which spares the lookup.
    for (const StreamId guess : {last_, last_ + 1}) {
        if (guess < problem_.size() && problem_.name(guess) == name) {
            return last_ = guess;
        }
    }
    const std::optional<StreamId> stream = csv.look_up(name, problem_.names());
    if (!stream && unknown_ == UnknownStreams::are_dropped) {
        dropped_.insert(name);
    } else if (!stream) {
        add_fault(std::nullopt, fmt::format("{}: unknown stream {}", csv.place(), quote(name)));
    }
    last_ = stream.value_or(last_);
    return stream;
}

std::optional<StreamId> ScheduleBuilder::copy_of(const CsvReader& csv, StreamId stream, std::int64_t number) {
    if (stream + number < problem_.original(stream) + problem_.copies(stream)) {
        return stream + number;
    }
    if (unknown_ == UnknownStreams::are_dropped) {
        dropped_.insert(name_of_copy(problem_.name(stream), number));
    } else {
        add_fault(std::nullopt,
                  fmt::format("{}: stream {} has no copy {}, since its redundancy is {}", csv.place(),
                              quote(problem_.name(stream)), number, problem_.copies(stream)));
    }
    return std::nullopt;
}

void ScheduleBuilder::add_row(const CsvReader& csv, StreamId stream, std::int64_t frame, Ticks time) {
    if (rows_.size() >= limits::frames) {
        csv.fail("the schedule exceeds the limit of 2^28 frames");
    }
    rows_.push_back({stream, static_cast<std::uint32_t>(frame), time});
}

void ScheduleBuilder::set_route(StreamId stream, std::vector<LinkId> links,
                                const std::function<std::string()>& place) {
    const TimedProblem& timed = problem_.timed();
    last_on_path_.resize(timed.paths.size());
    const std::optional<StreamId> last = std::exchange(last_on_path_[timed.streams[stream].path], stream);
    if (last && std::ranges::equal(links, routes_[*last])) {
        routes_.assign(stream, routes_.id_of(*last));
        return;
    }
    try {
        routes_.set(stream, ordered_route(timed.network, timed.path_of(stream), std::move(links)));
    } catch (const InputError& error) {
        throw InputError(
            fmt::format("{}: stream {}: {}", place(), quote(problem_.name(stream)), error.what()));
    }
}

StatedSchedule ScheduleBuilder::finish(const TextFile& file) && {
    const auto in_order = [](const Row& a, const Row& b) {
        return std::tie(a.stream, a.frame, a.time) < std::tie(b.stream, b.frame, b.time);
    };
    if (!std::ranges::is_sorted(rows_, in_order)) {
        std::ranges::sort(rows_, in_order);
    }
    // A stream with a frame too many or too few keeps no rows, as no pattern can be read from them.
    std::vector<std::uint32_t> counts(problem_.size());
    std::vector<bool> broken(problem_.size());
    for (const Row& row : rows_) {
        std::uint32_t& count = counts[row.stream];
        if (!broken[row.stream] && row.frame != count++) {
            const bool repeated = row.frame < count;
            add_fault(
                row.stream,
                fmt::format("{}: stream {} has {} for frame {}", file.name, quote(problem_.name(row.stream)),
                            repeated ? "two rows" : "no row", repeated ? row.frame : count - 1));
            broken[row.stream] = true;
            count = 0;
        }
    }
    StatedSchedule result{Schedule(counts), std::move(faults_)};
    for (const Row& row : rows_) {
        if (!broken[row.stream]) {
            result.schedule.times(row.stream)[row.frame] = row.time;
        }
    }
    result.schedule.set_routes(std::move(routes_));
    if (dropped_.size() > 0) {
        file.warn(fmt::format("{}: dropped {} that the instance no longer has: {}{}", file.name,
                              count_of(dropped_.size(), "stream"), quote(dropped_[0]),
                              dropped_.size() > 1 ? " and others" : ""));
    }
    return result;
}

}  // namespace nowait
