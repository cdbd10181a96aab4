#include "core/formats/tsnkit_csv.hpp"

#include <algorithm>
#include <map>

#include "core/formats/path_table.hpp"
#include "core/formats/route_text.hpp"
#include "core/formats/stream_lines.hpp"
#include "core/model/limits.hpp"
#include "core/model/routing.hpp"

namespace nowait {
namespace {

/// Where the quote that starts the text ends. A doubled mark stands for one. 0 if there is no such quote.
std::size_t closing_quote(std::string_view text) {
    if (text[0] != '\'' && text[0] != '"') {
        return 0;
    }
    std::size_t closing = text.find(text[0], 1);
    while (closing < text.size() - 1 && text[closing + 1] == text[0]) {
        closing = text.find(text[0], closing + 2);
    }
    return closing == std::string_view::npos ? 0 : closing;
}

std::string unquoted(std::string_view name) {
    std::string plain;
    for (std::size_t i = 1; i + 1 < name.size(); i += name[i] == name[0] ? 2 : 1) {
        plain += name[i];
    }
    return std::string(trim(plain));
}

/// Splits "(a, b)", "[7]" or "['a', 'b']" into its names.
void split_list(const CsvReader& csv, std::size_t column, std::vector<std::string>& names) {
    std::string_view text = csv.text(column);
    if (text.starts_with('(') || text.starts_with('[')) {
        if (!text.ends_with(text[0] == '(' ? ')' : ']')) {
            csv.fail(column,
                     fmt::format("{} lacks its closing bracket; put quotes around the cell", quote(text)));
        }
        text = text.substr(1, text.size() - 2);
    }
    names.clear();
    while (!(text = trim(text)).empty()) {
        const std::size_t closing = closing_quote(text);
        const std::size_t stop = std::min(text.find_first_of(",;", closing), text.size());
        const std::string_view spelt = trim(text.substr(0, stop));
        std::string name = closing != 0 && closing + 1 == spelt.size() ? unquoted(spelt) : std::string(spelt);
        if (name.empty() || name.size() > limits::name_bytes) {
            csv.fail(column, fmt::format("a name in {} is blank or exceeds the limit of {} bytes",
                                         quote(csv.text(column)), limits::name_bytes));
        }
        names.push_back(std::move(name));
        text.remove_prefix(std::min(stop + 1, text.size()));
    }
}

std::pair<std::string, std::string> link_ends(const CsvReader& csv, std::size_t column) {
    std::vector<std::string> names;
    split_list(csv, column, names);
    // "**(a, b)**" must not become a link from "**(a" to "b)**".
    const bool is_wrapped = !csv.text(column).starts_with('(') && !csv.text(column).starts_with('[') &&
                            names.size() == 2 &&
                            std::ranges::count(names[0], '(') > std::ranges::count(names[0], ')') &&
                            std::ranges::count(names[1], ')') > std::ranges::count(names[1], '(');
    if (names.size() != 2 || is_wrapped) {
        csv.fail(column,
                 fmt::format("{} is not a pair of nodes such as \"(0, 1)\"", quote(csv.text(column))));
    }
    return {names[0], names[1]};
}

NodeId known_node(const CsvReader& csv, std::size_t column, std::string_view name, const Network& network) {
    const auto node = csv.look_up(name, network.nodes());
    if (!node) {
        csv.fail(column, fmt::format("unknown node {}", quote(name)));
    }
    return *node;
}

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
    min_size
};
}

/// `listeners` is scratch memory.
void read_path(const CsvReader& csv, const Network& network, std::vector<std::string>& listeners,
               Path& path) {
    path.talker = known_node(csv, column::src, csv.name(column::src), network);
    const std::string_view cell = csv.text(column::dst);
    if (network.nodes().find(cell) || (!cell.starts_with('[') && csv.look_up(cell, network.nodes()))) {
        listeners.assign(1, std::string(cell));
    } else {
        split_list(csv, column::dst, listeners);
    }
    path.listeners.clear();
    for (const std::string& listener : listeners) {
        path.listeners.push_back(known_node(csv, column::dst, listener, network));
    }
    path.given_route.clear();
    if (const std::string_view route = csv.text(column::route); !route.empty()) {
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
            read_path(csv_, network_, listeners_, path_);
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
    std::vector<std::string> listeners_;
    Path path_;
};

/// All but the path.
TimedStream read_stream(const CsvReader& csv) {
    const auto time_in = [&](std::size_t column, Ticks most) {
        return csv.optional_number(column, Quantity::time, 0, most);
    };
    TimedStream stream{.bytes = csv.number(column::size, Quantity::size, 1, limits::frame_bytes),
                       .period = csv.number(column::period, Quantity::time, 1, limits::hyperperiod),
                       .deadline = time_in(column::deadline, unbounded).value_or(unbounded),
                       .jitter = time_in(column::jitter, unbounded).value_or(0),
                       .burst = static_cast<std::int32_t>(
                           csv.optional_number(column::burst, Quantity::count, 1, limits::burst).value_or(1)),
                       .priority = csv.optional_number(column::priority, Quantity::count, 0, 7)};
    stream.copies = static_cast<std::uint8_t>(std::max<std::int64_t>(
        csv.optional_number(column::redundancy, Quantity::count, 0, limits::copies).value_or(1), 1));
    stream.min_bytes =
        csv.optional_number(column::min_size, Quantity::size, 1, limits::frame_bytes).value_or(0);
    if (stream.min_bytes > stream.bytes) {
        csv.fail(column::min_size, fmt::format("the smallest frame, of {} B, exceeds the size of {} B",
                                               stream.min_bytes, stream.bytes));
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

}  // namespace

Network read_tsnkit_topology(const TextFile& file) {
    enum Column { link, rate, q_num, t_proc, t_prop, forwards, header, entries, device };
    CsvReader csv(file, {"link", "rate"},
                  {"q_num", "t_proc", "t_prop", "forwards", "header", "entries", "device"});
    Network network;
    std::map<NodeId, bool> stated_forwarding;
    while (csv.next()) {
        const auto [from, to] = link_ends(csv, link);
        const Link row{
            .from = network.add_node(from),
            .to = network.add_node(to),
            .bits_per_second = csv.number(rate, Quantity::rate, 1, limits::bits_per_second),
            .propagation = csv.optional_number(t_prop, Quantity::time, 0, limits::delay).value_or(0),
            .processing = csv.optional_number(t_proc, Quantity::time, 0, limits::delay).value_or(0),
            .header_bytes = csv.optional_number(header, Quantity::size, 0, limits::frame_bytes),
            .queues = static_cast<int>(csv.optional_number(q_num, Quantity::count, 1, 65'536).value_or(8)),
            .max_gate_entries = csv.optional_number(entries, Quantity::count, 1, limits::gate_windows)};
        if (row.from == row.to) {
            csv.warn(self_loop_warning(from));
            continue;
        }
        const std::optional<bool> says = csv.optional_boolean(forwards);
        if (says && stated_forwarding.try_emplace(row.to, *says).first->second != *says) {
            csv.fail(forwards,
                     fmt::format("an earlier row says the opposite of {}, the link's far end", quote(to)));
        }
        if (const std::string_view name = csv.text(device); !name.empty()) {
            if (const std::string_view known = network.device(row.from); !known.empty() && known != name) {
                csv.fail(device, fmt::format("an earlier row says that {}, the link's near end, is {}",
                                             quote(from), quote(known)));
            }
            network.set_device(row.from, name);
        }
        try {
            const LinkId id = network.add_link(row);
            if (network.find_link(row.from, row.to) != id) {
                csv.warn(
                    fmt::format("an earlier row also leads from {} to {}, so this is the parallel link {}",
                                quote(from), quote(to), printable(network.link_name(id))));
            }
        } catch (const InputError& error) {
            csv.fail(error.what());
        }
    }
    network.infer_switches();
    for (const auto& [node, is_switch] : stated_forwarding) {
        network.set_switch(node, is_switch);
    }
    if (!csv.has(forwards)) {
        network.note_switches_are_guessed();
    }
    return network;
}

Instance read_tsnkit_streams(const TextFile& file, Network network, const Rules& rules) {
    CsvReader csv(file, {"stream|id", "src", "dst", "size", "period"},
                  {"deadline", "jitter", "route", "earliest", "latest", "due", "burst", "priority",
                   "redundancy", "weight", "min_size"});
    TimedProblem problem{std::move(network)};
    const std::size_t rows = std::min<std::size_t>(csv.expected_rows(), limits::streams);
    problem.names.reserve(rows);
    problem.streams.reserve(rows);

    PathReader path_reader(csv, problem);
    std::vector<std::uint32_t> lines;
    lines.reserve(rows);
    while (csv.next()) {
        csv.append_name(column::stream, problem.names);
        const std::uint32_t path = path_reader.read();
        problem.streams.emplace_back(read_stream(csv)).path = path;
        read_weight(csv, column::weight, problem);
        lines.push_back(static_cast<std::uint32_t>(csv.line()));
    }
    csv.require_distinct(column::stream, problem.names, lines);
    csv.warn_of_total_row();
    return instance_from_rows(std::move(problem), rules, file, lines);
}

LinkId read_link_cell(const CsvReader& csv, std::size_t column, const Network& network) {
    const auto [from, to] = link_ends(csv, column);
    const NodeId near_end = known_node(csv, column, from, network);
    // A parallel link is "(a, b#2)".
    const auto link = to.find('#') != std::string::npos
                          ? find_link_to(network, near_end, to)
                          : network.find_link(near_end, known_node(csv, column, to, network));
    if (!link) {
        csv.fail(column, fmt::format("the topology has no link from {} to {}", quote(from), quote(to)));
    }
    return *link;
}

}  // namespace nowait
