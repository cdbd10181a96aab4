#include "core/formats/schedule_csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "core/formats/column_words.hpp"
#include "core/formats/route_text.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/model/routing.hpp"

namespace nowait {
namespace {

/// A short name and its comma. Copying all of it is quicker than copying as much as is needed.
using RowLead = std::array<char, 32>;

/// A frame's number and its comma.
struct FrameText {
    std::array<char, 7> text;
    std::uint8_t length;
};

constexpr std::size_t frames_in_a_piece = 1000;

std::vector<FrameText> first_frame_texts() {
    std::vector<FrameText> texts(frames_in_a_piece);
    for (std::size_t frame = 0; frame < texts.size(); ++frame) {
        char* const begin = texts[frame].text.data();
        char* const end = std::to_chars(begin, begin + texts[frame].text.size() - 1, frame).ptr;
        *end = ',';
        texts[frame].length = static_cast<std::uint8_t>(end + 1 - begin);
    }
    return texts;
}

/// Most of the time of a large solve is spent here.
void write_plain_rows(OutputFile& out, std::string_view name, std::span<const Ticks> times) {
    static const std::vector<FrameText> first_frames = first_frame_texts();
    const FrameText* const known = first_frames.data();
    RowLead lead{};
    *std::ranges::copy(name, lead.begin()).out = ',';
    for (std::size_t frame = 0; frame < times.size();) {
        const std::size_t end = std::min(frame + frames_in_a_piece, times.size());
        char* at = out.room_for((end - frame) * (lead.size() + 2 * room_for_a_number));
        for (; frame < end; ++frame) {
            std::memcpy(at, lead.data(), lead.size());
            at += name.size() + 1;
            if (frame < frames_in_a_piece) {
                std::memcpy(at, &known[frame], sizeof(FrameText));
                at += known[frame].length;
            } else {
                at = put_number(at, static_cast<std::int64_t>(frame));
                *at++ = ',';
            }
            at = put_number(at, times[frame]);
            *at++ = '\n';
        }
        out.wrote_until(at);
    }
}

}  // namespace

StatedSchedule read_schedule(const TextFile& file, const Problem& problem, UnknownStreams unknown) {
    enum Column { stream, frame, time, route, copy };
    CsvReader csv = problem.is_timed()
                        ? CsvReader(file, {"stream", "frame", "time"}, {"route", "copy"}, column_words())
                        : CsvReader(file, {"stream", "frame", "time"}, {}, slot_column_words());
    const Quantity unit = problem.is_timed() ? Quantity::time : Quantity::slots;
    ScheduleBuilder builder(problem, csv.expected_rows(), unknown);
    while (csv.next()) {
        const std::int64_t index = csv.number(frame, Quantity::count, 0, limits::frames - 1);
        const Ticks injection = csv.number(time, unit, -limits::time, limits::time);
        std::optional<StreamId> s = builder.stream_in(csv, stream);
        if (s && problem.is_timed() && !csv.text(copy).empty()) {
            s = builder.copy_of(csv, *s, csv.number(copy, Quantity::count, 0, limits::copies - 1));
        }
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
    const bool with_routes = problem.has_several_routes() || problem.has_copies();
    const Routes routes = with_routes ? with_usual_routes(problem, schedule.routes()) : Routes();
    const NameTable& names = problem.names();
    // Many streams share a route.
    std::vector<std::string> route_cells(routes.id_count());
    out << "stream,frame,time" << (with_routes ? ",route" : "") << (problem.has_copies() ? ",copy\n" : "\n");
    for (StreamId s = 0; s < schedule.size(); ++s) {
        if (!with_routes && names[s].size() < RowLead().size() && is_plain_cell(names[s])) {
            write_plain_rows(out, names[s], schedule.times(s));
            continue;
        }
        const std::string lead = csv_cell(names[problem.original(s)]) + ",";
        const std::string end = problem.has_copies() ? fmt::format(",{}\n", s - problem.original(s)) : "\n";
        if (with_routes && route_cells[routes.id_of(s)].empty()) {
            route_cells[routes.id_of(s)] = csv_cell(route_text(problem.timed().network, routes[s]));
        }
        std::int64_t frame = 0;
        for (const Ticks time : schedule.times(s)) {
            out << lead << frame << "," << time;
            if (with_routes) {
                out << "," << (frame == 0 ? std::string_view(route_cells[routes.id_of(s)]) : "");
            }
            out << end;
            ++frame;
        }
    }
}

}  // namespace nowait
