#include "core/formats/tsnkit_csv.hpp"

#include <algorithm>

#include "core/formats/path_table.hpp"
#include "core/formats/stream_lines.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

/// Splits "(a, b)", "[7]" or "['a', 'b']" into its names.
void split_list(const CsvReader& csv, std::size_t column, std::vector<std::string_view>& names) {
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
        const std::size_t closing = text[0] == '\'' || text[0] == '"' ? text.find(text[0], 1) : 0;
        const std::size_t stop =
            std::min(text.find_first_of(",;", closing == std::string_view::npos ? 0 : closing), text.size());
        std::string_view name = trim(text.substr(0, stop));
        if (closing != 0 && closing + 1 == name.size()) {
            name = trim(name.substr(1, closing - 1));
        }
        if (name.empty() || name.size() > limits::name_bytes) {
            csv.fail(column, fmt::format("a name in {} is blank or exceeds the limit of {} bytes",
                                         quote(csv.text(column)), limits::name_bytes));
        }
        names.push_back(name);
        text.remove_prefix(std::min(stop + 1, text.size()));
    }
}

std::pair<std::string_view, std::string_view> link_ends(const CsvReader& csv, std::size_t column) {
    std::vector<std::string_view> names;
    split_list(csv, column, names);
    if (names.size() != 2) {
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

std::string node_in_list(const Network& network, NodeId node, Naming naming) {
    if (naming == Naming::numbers) {
        return std::to_string(node);
    }
    const std::string_view name = network.nodes()[node];
    const char mark = name.find('\'') == std::string_view::npos ? '\'' : '"';
    return name.find_first_of(",;'\"") == std::string_view::npos ? std::string(name)
                                                                 : fmt::format("{0}{1}{0}", mark, name);
}

/// A rate in bits per nanosecond, exactly.
std::string rate_text(std::int64_t bits_per_second) {
    std::string text = fmt::format("{}.{:09}", bits_per_second / gigabit, bits_per_second % gigabit);
    text.erase(text.find_last_not_of('0') + 1);
    return text.ends_with('.') ? text.substr(0, text.size() - 1) : text;
}

}  // namespace

Network read_tsnkit_topology(const TextFile& file) {
    enum Column { link, rate, q_num, t_proc, t_prop };
    CsvReader csv(file, {"link", "rate"}, {"q_num", "t_proc", "t_prop"});
    Network network;
    while (csv.next()) {
        const auto [from, to] = link_ends(csv, link);
        const Link row{
            .from = network.add_node(from),
            .to = network.add_node(to),
            .bits_per_second = csv.number(rate, Quantity::rate, 1, limits::bits_per_second),
            .propagation = csv.optional_number(t_prop, Quantity::time, 0, limits::delay).value_or(0),
            .processing = csv.optional_number(t_proc, Quantity::time, 0, limits::delay).value_or(0),
            .queues = static_cast<int>(csv.optional_number(q_num, Quantity::count, 1, 65'536).value_or(8))};
        try {
            network.add_link(row);
        } catch (const InputError& error) {
            csv.fail(error.what());
        }
    }
    network.infer_switches();
    return network;
}

Instance read_tsnkit_streams(const TextFile& file, Network network, const Rules& rules) {
    enum Column { stream, src, dst, size, period, deadline, jitter };
    CsvReader csv(file, {"stream", "src", "dst", "size", "period"}, {"deadline", "jitter"});
    TimedProblem problem{std::move(network)};
    problem.names.reserve(std::min<std::size_t>(csv.expected_rows(), limits::streams));
    PathTable paths(problem);
    Path path;
    std::vector<std::string_view> listeners;
    std::vector<std::uint32_t> lines;
    while (csv.next()) {
        csv.add_new_name(stream, problem.names);
        path.talker = known_node(csv, src, csv.name(src), problem.network);
        const std::string_view cell = csv.text(dst);
        if (problem.network.nodes().find(cell) ||
            (!cell.starts_with('[') && csv.look_up(cell, problem.network.nodes()))) {
            listeners.assign(1, cell);
        } else {
            split_list(csv, dst, listeners);
        }
        path.listeners.clear();
        for (const std::string_view listener : listeners) {
            path.listeners.push_back(known_node(csv, dst, listener, problem.network));
        }
        TimedStream row{
            .bytes = csv.number(size, Quantity::size, 1, limits::frame_bytes),
            .period = csv.number(period, Quantity::time, 1, limits::hyperperiod),
            .deadline = csv.optional_number(deadline, Quantity::time, 0, unbounded).value_or(unbounded),
            .jitter = csv.optional_number(jitter, Quantity::time, 0, unbounded).value_or(0)};
        try {
            row.path = paths.add(path);
        } catch (const InputError& error) {
            csv.fail(dst, error.what());
        }
        problem.streams.push_back(row);
        lines.push_back(static_cast<std::uint32_t>(csv.line()));
    }
    return instance_from_rows(std::move(problem), rules, file, lines);
}

LinkId read_link_cell(const CsvReader& csv, std::size_t column, const Network& network) {
    const auto [from, to] = link_ends(csv, column);
    const auto link =
        network.find_link(known_node(csv, column, from, network), known_node(csv, column, to, network));
    if (!link) {
        csv.fail(column, fmt::format("the topology has no link from {} to {}", quote(from), quote(to)));
    }
    return *link;
}

std::string tsnkit_link_cell(const Network& network, LinkId link, Naming naming) {
    return csv_cell(fmt::format("({}, {})", node_in_list(network, network.links()[link].from, naming),
                                node_in_list(network, network.links()[link].to, naming)));
}

std::string tsnkit_topology_text(const Network& network, Naming naming) {
    std::string text = "link,q_num,rate,t_proc,t_prop\n";
    for (LinkId id = 0; id < network.links().size(); ++id) {
        const Link& link = network.links()[id];
        text += fmt::format("{},{},{},{},{}\n", tsnkit_link_cell(network, id, naming), link.queues,
                            rate_text(link.bits_per_second), link.processing, link.propagation);
    }
    return text;
}

std::string tsnkit_streams_text(const TimedProblem& problem, Naming naming) {
    const bool named = naming == Naming::names;
    std::string text = "stream,src,dst,size,period,deadline,jitter\n";
    for (StreamId s = 0; s < problem.streams.size(); ++s) {
        const TimedStream& stream = problem.streams[s];
        const Path& path = problem.paths[stream.path];
        std::string listeners;
        for (const NodeId listener : path.listeners) {
            listeners.append(listeners.empty() ? "" : ", ")
                .append(node_in_list(problem.network, listener, naming));
        }
        // TSNKit's programs take no blank deadline.
        const std::string no_deadline = named ? "" : std::to_string(stream.period);
        text += fmt::format(
            "{},{},{},{},{},{},{}\n", named ? csv_cell(problem.names[s]) : std::to_string(s),
            named ? csv_cell(problem.network.nodes()[path.talker]) : std::to_string(path.talker),
            csv_cell(fmt::format("[{}]", listeners)), stream.bytes, stream.period,
            stream.deadline == unbounded ? no_deadline : std::to_string(stream.deadline), stream.jitter);
    }
    return text;
}

}  // namespace nowait
