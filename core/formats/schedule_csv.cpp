#include "core/formats/schedule_csv.hpp"

#include "core/formats/route_text.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/model/routing.hpp"

namespace nowait {

StatedSchedule read_schedule(const TextFile& file, const Problem& problem, UnknownStreams unknown) {
    enum Column { stream, frame, time, route };
    CsvReader csv = problem.is_timed() ? CsvReader(file, {"stream", "frame", "time"}, {"route"})
                                       : CsvReader(file, {"stream", "frame", "time"});
    const Quantity unit = problem.is_timed() ? Quantity::time : Quantity::count;
    ScheduleBuilder builder(problem, csv.expected_rows(), unknown);
    while (csv.next()) {
        const std::int64_t index = csv.number(frame, Quantity::count, 0, limits::frames - 1);
        const Ticks injection = csv.number(time, unit, -limits::time, limits::time);
        const std::optional<StreamId> s = builder.stream_in(csv, stream);
        if (!s) {
            continue;
        }
        builder.add_row(csv, *s, index, injection);
        if (!problem.is_timed() || csv.text(route).empty()) {
            continue;
        }
        if (index != 0) {
            csv.fail(route, "a route belongs on the stream's row for frame 0 only");
        }
        std::vector<LinkId> links;
        try {
            links = parse_route(problem.timed().network, csv.text(route));
        } catch (const InputError& error) {
            csv.fail(route, error.what());
        }
        builder.set_route(*s, std::move(links), [&] { return csv.place(); });
    }
    return std::move(builder).finish(file);
}

void write_schedule(OutputFile& out, const Problem& problem, const Schedule& schedule) {
    const bool with_routes = problem.has_several_routes();
    const Routes routes = with_routes ? with_usual_routes(problem, schedule.routes()) : Routes();
    out << "stream,frame,time" << (with_routes ? ",route\n" : "\n");
    for (StreamId s = 0; s < schedule.size(); ++s) {
        const std::string lead = csv_cell(problem.name(s)) + ",";
        std::int64_t frame = 0;
        for (const Ticks time : schedule.times(s)) {
            out << lead << frame << "," << time;
            if (with_routes) {
                out << "," << (frame == 0 ? csv_cell(route_text(problem.timed().network, routes[s])) : "");
            }
            out << "\n";
            ++frame;
        }
    }
}

}  // namespace nowait
