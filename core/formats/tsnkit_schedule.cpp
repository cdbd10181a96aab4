#include "core/formats/tsnkit_schedule.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/formats/column_words.hpp"
#include "core/formats/name_lists.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"

namespace nowait {

bool is_tsnkit_offsets(const TextFile& file) {
    return has_header(file, {"stream", "frame|ins", "offset"}, column_words()) &&
           !has_header(file, {"stream", "frame", "time"});
}

StatedSchedule read_tsnkit_schedule(const TextFile& offsets, const std::optional<TextFile>& routes,
                                    const Problem& problem, UnknownStreams unknown) {
    if (!problem.is_timed()) {
        throw InputError(
            fmt::format("{}:1: a TSNKit OFFSET file needs a timed instance (--network)", offsets.name));
    }
    enum Column { stream, frame, offset, link = frame };
    // Earlier versions of TSNKit call the frame "ins".
    CsvReader csv(offsets, {"stream", "frame|ins", "offset"}, {}, column_words());
    ScheduleBuilder builder(problem, csv.expected_rows(), unknown);
    while (csv.next()) {
        if (const auto s = builder.stream_in(csv, stream)) {
            const std::int64_t index =
                csv.number(frame, Quantity::count, 0,
                           std::min(limits::frames - 1, limits::hyperperiod / problem.period(*s)));
            builder.add_row(
                csv, *s, index,
                index * problem.period(*s) +
                    csv.number(offset, Quantity::time, -limits::hyperperiod, limits::hyperperiod));
        }
    }
    if (routes) {
        CsvReader route_csv(*routes, {"stream", "link"}, {}, column_words());
        std::map<StreamId, std::pair<std::vector<LinkId>, std::string>> links_and_place;
        while (route_csv.next()) {
            if (const auto s = builder.stream_in(route_csv, stream)) {
                auto& [links, place] = links_and_place[*s];
                place = links.empty() ? route_csv.place() : place;
                links.push_back(read_link_cell(route_csv, link, problem.timed().network));
            }
        }
        for (auto& [s, route] : links_and_place) {
            builder.set_route(s, std::move(route.first), [&place = route.second] { return place; });
        }
    }
    return std::move(builder).finish(offsets);
}

}  // namespace nowait
