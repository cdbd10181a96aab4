#include "core/formats/schedule_csv.hpp"

#include <fmt/core.h>

#include "core/model/limits.hpp"

namespace nowait {
namespace {

/// In a route, a backslash makes the next of these characters part of a name.
bool is_route_mark(char c) {
    return c == '>' || c == '|' || c == '\\';
}

std::string route_text(const Network& network, const Footprint& footprint) {
    std::string text;
    const auto append = [&](NodeId node, char after) {
        for (const char c : network.nodes()[node]) {
            text.append(is_route_mark(c) ? 1 : 0, '\\').push_back(c);
        }
        text += after;
    };
    for (const Hop& hop : footprint) {
        append(network.links()[hop.link].from, '>');
        append(network.links()[hop.link].to, '|');
    }
    text.pop_back();
    return text;
}

std::vector<LinkId> read_route(const CsvReader& csv, std::size_t column, const Network& network) {
    const std::string_view text = csv.text(column);
    std::vector<LinkId> links;
    std::vector<std::string> ends(1);
    for (std::size_t i = 0; i <= text.size(); ++i) {
        const char c = i < text.size() ? text[i] : '|';
        if (c == '>') {
            ends.emplace_back();
        } else if (c != '|') {
            i += c == '\\' && i + 1 < text.size() && is_route_mark(text[i + 1]) ? 1 : 0;
            ends.back() += text[i];
        } else if (ends.size() != 2) {
            csv.fail(column, fmt::format("{} is not a list of links such as a>b|b>c", quote(text)));
        } else {
            const auto from = network.nodes().find(trim(ends[0]));
            const auto to = network.nodes().find(trim(ends[1]));
            const auto link = from && to ? network.find_link(*from, *to) : std::nullopt;
            if (!link) {
                csv.fail(column, fmt::format("the topology has no link from {} to {}", quote(ends[0]),
                                             quote(ends[1])));
            }
            links.push_back(*link);
            ends.assign(1, "");
        }
    }
    return links;
}

}  // namespace

StatedSchedule read_schedule(const TextFile& file, const Instance& instance) {
    enum Column { stream, frame, time, route };
    CsvReader csv(file, {"stream", "frame", "time"}, {"route"});
    const TimedProblem* timed = instance.timed();
    ScheduleBuilder builder(instance, csv.expected_rows());
    while (csv.next()) {
        const std::int64_t index = csv.number(frame, Quantity::count, 0, limits::frames - 1);
        const Ticks injection = csv.number(time, timed != nullptr ? Quantity::time : Quantity::count,
                                           -limits::time, limits::time);
        const std::optional<StreamId> s = builder.stream_in(csv, stream);
        if (!s) {
            continue;
        }
        builder.add_row(csv, *s, index, injection);
        if (timed != nullptr && !csv.text(route).empty()) {
            if (index != 0) {
                csv.fail(route, "a route belongs on the stream's row for frame 0 only");
            }
            builder.set_route(*s, read_route(csv, route, timed->network), csv.place());
        }
    }
    return std::move(builder).finish(file);
}

void write_schedule(OutputFile& out, const Instance& instance, const Schedule& schedule) {
    const bool with_routes = instance.timed() != nullptr && instance.timed()->network.has_cycle();
    out << "stream,frame,time" << (with_routes ? ",route\n" : "\n");
    for (StreamId s = 0; s < schedule.size(); ++s) {
        const std::string lead = csv_cell(instance.name(s)) + ",";
        std::int64_t frame = 0;
        for (const Ticks time : schedule.times(s)) {
            out << lead << frame << "," << time;
            if (with_routes) {
                out << ","
                    << (frame == 0 ? csv_cell(route_text(instance.timed()->network, instance.footprint(s)))
                                   : "");
            }
            out << "\n";
            ++frame;
        }
    }
}

}  // namespace nowait
