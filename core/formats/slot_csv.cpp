#include "core/formats/slot_csv.hpp"

#include <algorithm>

#include "core/formats/column_words.hpp"
#include "core/formats/stream_lines.hpp"
#include "core/model/huge_pages.hpp"
#include "core/model/limits.hpp"
#include "core/text/csv.hpp"

namespace nowait {

namespace {

CsvReader slot_table_in(const TextFile& file) {
    return {file, {"stream", "src", "dst", "period"}, {"jitter", "weight"}, slot_column_words()};
}

}  // namespace

bool has_slot_header(const TextFile& file) {
    return has_header(file, {"stream", "src", "dst", "period"}, slot_column_words());
}

TableForm slot_form(const TextFile& file) {
    return slot_table_in(file).form();
}

Instance read_slot_instance(const TextFile& file, const Rules& rules) {
    enum Column { stream, src, dst, period, jitter, weight };
    CsvReader csv = slot_table_in(file);
    const auto switch_in = [&](Column column) {
        return static_cast<std::uint32_t>(csv.number(column, Quantity::count, 1, limits::switches));
    };
    SlotProblem problem;
    std::vector<std::uint32_t> lines;
    const std::size_t rows = std::min<std::size_t>(csv.expected_rows(), limits::streams);
    problem.names.reserve(rows);
    problem.streams.reserve(rows);
    prefer_huge_pages(problem.streams.data(), rows * sizeof(SlotStream));
    lines.reserve(rows);
    while (csv.next()) {
        try {
            csv.append_name(stream, problem.names);
            problem.streams.push_back(
                {switch_in(src), switch_in(dst), csv.number(period, Quantity::slots, 1, limits::hyperperiod),
                 csv.optional_number(jitter, Quantity::slots, 0, unbounded).value_or(unbounded)});
            read_weight(csv, weight, problem);
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}{}", error.what(),
                                         has_header(file, {"stream", "size/payload"}, column_words())
                                             ? " (a timed stream file needs --network TOPOLOGY)"
                                             : ""));
        }
        lines.push_back(static_cast<std::uint32_t>(csv.line()));
    }
    csv.require_distinct(stream, problem.names, lines);
    return instance_from_rows(std::move(problem), rules, csv, lines);
}

void write_slot_instance(OutputFile& out, const Problem& problem) {
    const auto is_bounded = [&](StreamId s) { return problem.jitter(s) < problem.period(s) - 1; };
    bool has_bounds = false;
    for (StreamId s = 0; s < problem.size(); ++s) {
        has_bounds |= is_bounded(s);
    }
    const bool has_weights = !problem.weights().empty();
    out << "stream,src,dst,period" << (has_bounds ? ",jitter" : "") << (has_weights ? ",weight\n" : "\n");
    for (StreamId s = 0; s < problem.size(); ++s) {
        const SlotStream& stream = problem.slots().streams[s];
        out << csv_cell(problem.name(s)) << "," << stream.src << "," << stream.dst << "," << stream.period;
        if (has_bounds) {
            out << "," << (is_bounded(s) ? std::to_string(problem.jitter(s)) : "");
        }
        if (has_weights) {
            out << "," << problem.weight(s);
        }
        out << "\n";
    }
}

}  // namespace nowait
