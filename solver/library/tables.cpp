// The public functions that take and give tables. A caller's table goes through the readers of CSV files, so
// it may have every column and unit that a file may.
#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "solver/library/problem_data.hpp"

namespace nowait {
inline namespace v1 {
namespace {

using Names = std::vector<std::string>;

/// A cell as a file spells it.
struct Spelling {
    std::string operator()(std::monostate /*blank*/) const { return ""; }
    std::string operator()(bool value) const { return value ? "true" : "false"; }
    std::string operator()(std::int64_t value) const { return std::to_string(value); }
    std::string operator()(double value) const { return std::isnan(value) ? "" : fmt::format("{}", value); }
    std::string operator()(const std::string& text) const { return csv_cell(text); }
    std::string operator()(const Names& names) const {
        Names quoted(names.size());
        std::ranges::transform(names, quoted.begin(), quoted_in_list);
        return csv_cell(fmt::format("[{}]", fmt::join(quoted, ", ")));
    }
};

/// A caller's table as a file, whose messages can be made to name rows in place of lines.
class TableFile {
public:
    TableFile(std::string name, std::string_view noun, const Columns& columns, const Warn& warn)
        : noun_(noun),
          columns_(columns),
          file_{std::move(name), "", [this, warn](const std::string& message) { warn(by_row(message)); }} {
        const std::size_t rows = columns.empty() ? 0 : columns.front().cells.size();
        if (std::ranges::any_of(columns, [&](const Column& column) { return column.cells.size() != rows; })) {
            throw InputError(file_.name + ": the columns differ in length");
        }
        add_row([](const Column& column) { return csv_cell(column.name); });
        for (std::size_t row = 0; row < rows; ++row) {
            first_lines_.push_back(lines_ + 1);
            add_row([&](const Column& column) { return std::visit(Spelling(), column.cells[row]); });
        }
    }
    TableFile(const TableFile&) = delete;
    TableFile& operator=(const TableFile&) = delete;

    template <typename Reader>
    auto read(const Reader& reader) const {
        try {
            return reader(file_);
        } catch (const InputError& error) {
            throw InputError(by_row(error.what()));
        }
    }

private:
    template <typename Spell>
    void add_row(const Spell& spell) {
        const std::size_t begin = file_.text.size();
        for (const Column& column : columns_) {
            file_.text.append(&column == &columns_.front() ? "" : ",").append(spell(column));
        }
        file_.text += '\n';
        for (std::size_t i = begin; i < file_.text.size(); ++i) {
            lines_ += file_.text[i] == '\n' || (file_.text[i] == '\r' && file_.text[i + 1] != '\n') ? 1 : 0;
        }
    }

    /// Turns "streams:2: cause" into "streams[0]: stream 'name': cause".
    [[nodiscard]] std::string by_row(const std::string& message) const {
        if (message.starts_with(note_mark)) {
            return std::string(note_mark) + by_row(message.substr(note_mark.size()));
        }
        if (!message.starts_with(file_.name + ':')) {
            return message;
        }
        std::size_t line = 0;
        const auto [cause, error] =
            std::from_chars(message.data() + file_.name.size() + 1, message.data() + message.size(), line);
        if (error != std::errc()) {
            return message;
        }
        const auto next_row = std::ranges::upper_bound(first_lines_, line);
        if (next_row == first_lines_.begin()) {
            return file_.name + cause;
        }
        const std::size_t row = next_row - first_lines_.begin() - 1;
        const auto names = std::ranges::find(columns_, noun_, &Column::name);
        const auto* name = names == columns_.end() ? nullptr : std::get_if<std::string>(&names->cells[row]);
        return fmt::format("{}[{}]{}{}", file_.name, row,
                           name == nullptr ? "" : fmt::format(": {} {}", noun_, quote(*name)), cause);
    }

    std::string_view noun_;
    const Columns& columns_;
    TextFile file_;
    std::size_t lines_ = 0;
    std::vector<std::size_t> first_lines_;
};

template <typename Number>
Cell number_or_blank(const std::optional<Number>& number) {
    return number ? Cell(std::int64_t{*number}) : Cell();
}

Cell bound_or_blank(Ticks bound) {
    return bound == unbounded ? Cell() : Cell(bound);
}

/// Adds a column with `cell(row)` for each of the rows.
template <typename Make>
void add_column(Columns& table, std::string name, std::uint32_t rows, const Make& cell) {
    Column& column = table.emplace_back(Column{std::move(name)});
    column.cells.reserve(rows);
    for (std::uint32_t row = 0; row < rows; ++row) {
        column.cells.emplace_back(cell(row));
    }
}

void add_slot_columns(const ModelProblem& problem, Columns& table) {
    const std::vector<SlotStream>& streams = problem.slots().streams;
    const auto add = [&](const char* name, const std::function<Cell(const SlotStream&)>& cell) {
        add_column(table, name, problem.size(), [&](StreamId s) { return cell(streams[s]); });
    };
    add("src", [](const SlotStream& own) { return std::int64_t{own.src}; });
    add("dst", [](const SlotStream& own) { return std::int64_t{own.dst}; });
    add("period", &SlotStream::period);
    add("jitter", [](const SlotStream& own) { return bound_or_blank(own.jitter); });
}

void add_timed_columns(const TimedProblem& timed, std::span<const StreamId> streams, Columns& table) {
    const auto add = [&](const char* name, const std::function<Cell(const TimedStream&)>& cell) {
        add_column(table, name, static_cast<std::uint32_t>(streams.size()),
                   [&](std::uint32_t row) { return cell(timed.streams[streams[row]]); });
    };
    const auto add_bound = [&](const char* name, Ticks TimeBounds::*bound) {
        add(name,
            [&](const TimedStream& own) { return own.bounds ? bound_or_blank(*own.bounds.*bound) : Cell(); });
    };
    add("src", [&](const TimedStream& own) {
        return std::string(timed.network.nodes()[timed.paths[own.path].talker]);
    });
    add("dst", [&](const TimedStream& own) {
        Names listeners;
        for (const NodeId listener : timed.paths[own.path].listeners) {
            listeners.emplace_back(timed.network.nodes()[listener]);
        }
        return listeners;
    });
    add("size", &TimedStream::bytes);
    add("period", &TimedStream::period);
    add("deadline", [](const TimedStream& own) { return bound_or_blank(own.deadline); });
    add("jitter", &TimedStream::jitter);
    add("route",
        [&](const TimedStream& own) { return route_text(timed.network, timed.paths[own.path].given_route); });
    add_bound("earliest", &TimeBounds::earliest);
    add_bound("latest", &TimeBounds::latest);
    add_bound("due", &TimeBounds::due);
    add("burst", [](const TimedStream& own) { return std::int64_t{own.burst}; });
    add("priority", [](const TimedStream& own) { return number_or_blank(own.priority); });
    if (std::ranges::any_of(timed.streams, [](const TimedStream& own) { return own.min_bytes > 0; })) {
        add("min_size", &TimedStream::smallest_bytes);
    }
    if (streams.size() < timed.streams.size()) {
        add("redundancy", [](const TimedStream& own) { return std::int64_t{own.copies}; });
    }
}

Columns port_table(const ModelProblem& problem) {
    Column ports{"link"};
    for (std::uint32_t left = 1; left < problem.switches(); ++left) {
        ports.cells.emplace_back(Names{std::to_string(left), std::to_string(left + 1)});
        ports.cells.emplace_back(Names{std::to_string(left + 1), std::to_string(left)});
    }
    return {std::move(ports)};
}

Inspection inspected(const Instance& usual, const Schedule& schedule) {
    return inspect(usual, schedule,
                   find_faults(usual.problem(), schedule, {.max_faults = 1, .allow_missing = true}).empty());
}

Cell cell_of(const Json& json) {
    return std::visit(
        [](const auto& value) {
            using Value = std::decay_t<decltype(value)>;
            if constexpr (std::is_arithmetic_v<Value> || std::is_same_v<Value, std::string>) {
                return Cell(value);
            } else {
                return Cell();
            }
        },
        json.value());
}

Columns columns_of(const InspectedTable& inspected) {
    Columns table;
    for (const InspectedColumn& column : inspected) {
        add_column(table, std::string(column.name), static_cast<std::uint32_t>(column.cells.size()),
                   [&](std::uint32_t row) { return cell_of(column.cells[row]); });
    }
    return table;
}

}  // namespace

Problem Problem::from_tables(const Columns& streams, const Columns& links, const NamedOptions& rules) {
    return with_public_errors([&] {
        const Rules given = changed({}, rules);
        std::vector<std::string> warnings;
        const Warn warn = appending_to(warnings);
        std::optional<Network> network;
        if (!links.empty()) {
            network = TableFile("links", "link", links, warn).read(read_tsnkit_topology);
        }
        Instance usual = TableFile("streams", "stream", streams, warn).read([&](const TextFile& file) {
            return network ? read_tsnkit_streams(file, *std::move(network), given)
                           : read_slot_instance(file, given);
        });
        for (const auto& advice :
             {oversized_frames(usual.problem()), single_points_of_failure(usual.problem()),
              forwarding_station(usual.problem(), usual.routes())}) {
            if (advice) {
                warn(*advice);
            }
        }
        return Internals::made_of<Problem>(ProblemData{std::move(usual), std::move(warnings)});
    });
}

Columns Problem::stream_table() const {
    const ModelProblem& problem = data_in(data_).usual.problem();
    Columns table;
    std::vector<StreamId> streams;
    for (StreamId s = 0; s < problem.size(); s += problem.copies(s)) {
        streams.push_back(s);
    }
    add_column(table, "stream", problem.originals(),
               [&](std::uint32_t row) { return std::string(problem.name(streams[row])); });
    if (problem.is_timed()) {
        add_timed_columns(problem.timed(), streams, table);
    } else {
        add_slot_columns(problem, table);
    }
    add_column(table, "weight", problem.originals(),
               [&](std::uint32_t row) { return problem.weight(streams[row]); });
    return table;
}

Columns Problem::link_table() const {
    const ModelProblem& problem = data_in(data_).usual.problem();
    if (!problem.is_timed()) {
        return port_table(problem);
    }
    const Network& network = problem.timed().network;
    Columns table;
    const auto add = [&](const char* name, const std::function<Cell(const Link&)>& cell) {
        add_column(table, name, problem.link_count(),
                   [&](LinkId link) { return cell(network.links()[link]); });
    };
    add("link", [&](const Link& own) {
        return Names{std::string(network.nodes()[own.from]), std::string(network.nodes()[own.to])};
    });
    add("q_num", [](const Link& own) { return std::int64_t{own.queues}; });
    add("rate", [](const Link& own) { return static_cast<double>(own.bits_per_second) / gigabit; });
    add("t_proc", &Link::processing);
    add("t_prop", &Link::propagation);
    add("forwards", [&](const Link& own) { return network.is_switch(own.to); });
    add("header", [](const Link& own) { return number_or_blank(own.header_bytes); });
    if (has_port_limits(network)) {
        add("entries", [](const Link& own) { return number_or_blank(own.max_gate_entries); });
        add("device", [&](const Link& own) { return std::string(network.device(own.from)); });
    }
    return table;
}

std::map<std::string, Columns> Problem::inspect(const Times& times,
                                                const std::vector<std::string>& routes) const {
    return with_public_errors([&] {
        const ProblemData& data = data_in(data_);
        const Inspection inspection =
            times.empty() ? nowait::inspect(data.usual) : inspected(data.usual, data.schedule(times, routes));
        return std::map<std::string, Columns>{{"streams", columns_of(nowait::stream_table(inspection))},
                                              {"links", columns_of(nowait::link_table(inspection))}};
    });
}

}  // namespace v1
}  // namespace nowait
