#include "core/formats/tsnkit_csv.hpp"

#include <algorithm>

#include "core/formats/column_words.hpp"
#include "core/formats/path_table.hpp"
#include "core/formats/route_text.hpp"
#include "core/formats/stream_lines.hpp"
#include "core/model/limits.hpp"
#include "core/model/routing.hpp"

namespace nowait {
namespace {

namespace column {
enum : std::size_t {
    stream,
    src,
    dst,
    size,
    period,
    deadline,
    jitter,
    route,
    earliest,
    latest,
    due,
    burst,
    priority,
    redundancy,
    weight,
    min_size,
    payload,
    min_payload
};
}

/// The header, the tag and the check sequence of an Ethernet frame.
constexpr std::int64_t bytes_round_a_payload = 22;

CsvReader stream_table_in(const TextFile& file) {
    return {file,
            {"stream|id", "src", "dst", "size/payload", "period"},
            {"deadline", "jitter", "route", "earliest", "latest", "due", "burst", "priority", "redundancy",
             "weight", "min_size", "payload", "min_payload"},
            column_words()};
}

void read_path(const CsvReader& csv, const Network& network, Path& path) {
    path.talker = known_node(csv, column::src, csv.name(column::src), network);
    read_nodes(csv, column::dst, network, path.listeners);
    path.given_route.clear();
    if (const std::string_view route = csv.text(column::route); !CsvReader::is_blank(route)) {
        try {
            path.given_route = ordered_route(network, path, parse_route(network, route));
        } catch (const InputError& error) {
            csv.fail(column::route, error.what());
        }
    }
}

/// Many rows spell the same path, which is then read once.
class PathReader {
public:
    PathReader(const CsvReader& csv, TimedProblem& problem)
        : csv_(csv), network_(problem.network), paths_(problem) {}

    /// The index of the current row's path.
    std::uint32_t read() {
        spelling_.clear();
        for (const std::size_t part : {column::src, column::dst, column::route}) {
            spelling_.append(csv_.text(part)) += '\0';
        }
        const auto [number, is_new] = spellings_.insert(spelling_);
        if (is_new) {
            read_path(csv_, network_, path_);
            try {
                path_of_spelling_.push_back(paths_.add(path_));
            } catch (const InputError& error) {
                csv_.fail(column::dst, error.what());
            }
        }
        return path_of_spelling_[number];
    }

private:
    const CsvReader& csv_;
    const Network& network_;
    PathTable paths_;
    NameTable spellings_;
    std::vector<std::uint32_t> path_of_spelling_;
    /// Scratch memory.
    std::string spelling_;
    Path path_;
};

/// From the column of sizes, or else that of payloads. Nothing if both are blank.
std::optional<std::int64_t> frame_size_in(const CsvReader& csv, std::size_t sizes, std::size_t payloads) {
    if (const auto size = csv.optional_number(sizes, Quantity::size, 1, limits::frame_bytes)) {
        return size;
    }
    const auto payload =
        csv.optional_number(payloads, Quantity::size, 0, limits::frame_bytes - bytes_round_a_payload);
    return payload ? std::optional(*payload + bytes_round_a_payload) : std::nullopt;
}

std::int64_t largest_frame_in(const CsvReader& csv) {
    if (!csv.has(column::payload)) {
        return csv.number(column::size, Quantity::size, 1, limits::frame_bytes);
    }
    const std::optional<std::int64_t> size = frame_size_in(csv, column::size, column::payload);
    if (!size) {
        csv.fail(column::payload, "the cell is blank");
    }
    return *size;
}

/// "yes" asks for two.
std::uint8_t copies_in(const CsvReader& csv) {
    const std::string_view cell = csv.text(column::redundancy);
    if (const std::optional<bool> says =
            cell.empty() || is_bare_number(cell) ? std::nullopt : yes_or_no(cell)) {
        return *says ? 2 : 1;
    }
    const auto copies = csv.optional_number(column::redundancy, Quantity::count, 0, limits::copies);
    return static_cast<std::uint8_t>(std::max<std::int64_t>(copies.value_or(1), 1));
}

/// All but the path.
TimedStream read_stream(const CsvReader& csv) {
    const auto time_in = [&](std::size_t column, Ticks most) {
        return csv.optional_number(column, Quantity::time, 0, most);
    };
    TimedStream stream{.bytes = largest_frame_in(csv),
                       .period = csv.number(column::period, Quantity::period, 1, limits::hyperperiod),
                       .deadline = time_in(column::deadline, unbounded).value_or(unbounded),
                       .jitter = time_in(column::jitter, unbounded).value_or(0),
                       .burst = static_cast<std::int32_t>(
                           csv.optional_number(column::burst, Quantity::count, 1, limits::burst).value_or(1)),
                       .priority = csv.optional_number(column::priority, Quantity::count, 0, 7)};
    stream.copies = copies_in(csv);
    stream.min_bytes = frame_size_in(csv, column::min_size, column::min_payload).value_or(0);
    if (stream.min_bytes > stream.bytes) {
        csv.fail(csv.has(column::min_size) ? column::min_size : column::min_payload,
                 fmt::format("the smallest frame, of {} B, exceeds the size of {} B", stream.min_bytes,
                             stream.bytes));
    }
    const std::optional<Ticks> earliest = time_in(column::earliest, limits::hyperperiod);
    const std::optional<Ticks> latest = time_in(column::latest, limits::hyperperiod);
    const std::optional<Ticks> due = time_in(column::due, limits::hyperperiod);
    try {
        stream.bounds = time_bounds(stream.period, earliest, latest, due);
    } catch (const InputError& error) {
        csv.fail(error.what());
    }
    return stream;
}

/// Warns of a period or a deadline that is likely meant in another unit. Returns whether it did.
bool doubt_bare_times(const CsvReader& csv, const TimedStream& stream) {
    constexpr Ticks least_likely = 1000;
    for (const auto& [column, time] :
         {std::pair(column::period, stream.period), std::pair(column::deadline, stream.deadline)}) {
        if (time < least_likely && csv.is_bare(column)) {
            csv.warn(column, fmt::format("{} has no unit, and is read as {} ns; if it is in ms or us, say so "
                                         "in the cell or the header",
                                         quote(csv.text(column)), time));
            return true;
        }
    }
    return false;
}

void explain_payloads(const CsvReader& csv, const TextFile& file, const Rules& rules) {
    if (!csv.has(column::payload)) {
        return;
    }
    if (csv.has(column::size)) {
        csv.warn(column::payload, "it is passed over where a row has a size");
        return;
    }
    const bool is_framed = rules.ethernet || rules.overhead > 0;
    file.warn(fmt::format("{}{}: a frame's size is its payload and {} B{}", note_mark, csv.place(),
                          bytes_round_a_payload,
                          is_framed ? "" : "; --ethernet adds preamble, gap and padding"));
}

}  // namespace

bool has_stream_header(const TextFile& file) {
    return has_header(file, {"stream|id", "src", "dst", "size/payload", "period"}, column_words());
}

TableForm stream_form(const TextFile& file) {
    return stream_table_in(file).form();
}

Instance read_tsnkit_streams(const TextFile& file, Network network, const Rules& rules) {
    CsvReader csv = stream_table_in(file);
    csv.say_how_columns_are_read();
    explain_payloads(csv, file, rules);
    TimedProblem problem{std::move(network)};
    const std::size_t rows = std::min<std::size_t>(csv.expected_rows(), limits::streams);
    problem.names.reserve(rows);
    problem.streams.reserve(rows);

    PathReader path_reader(csv, problem);
    std::vector<std::uint32_t> lines;
    lines.reserve(rows);
    // A plain table may well be a program's, which counts in nanoseconds.
    bool doubts_times = !csv.form().is_plain();
    while (csv.next()) {
        csv.append_name(column::stream, problem.names);
        const std::uint32_t path = path_reader.read();
        problem.streams.emplace_back(read_stream(csv)).path = path;
        doubts_times = doubts_times && !doubt_bare_times(csv, problem.streams.back());
        read_weight(csv, column::weight, problem);
        lines.push_back(static_cast<std::uint32_t>(csv.line()));
    }
    csv.require_distinct(column::stream, problem.names, lines);
    return instance_from_rows(std::move(problem), rules, csv, lines);
}

}  // namespace nowait
