#include "core/formats/tsnkit_writer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/formats/route_text.hpp"
#include "core/text/csv.hpp"

namespace nowait {
namespace {

std::string node_in_list(const Network& network, NodeId node, Naming naming) {
    if (naming == Naming::numbers) {
        return std::to_string(node);
    }
    const std::string_view name = network.nodes()[node];
    return name.find_first_of(",;'\"") == std::string_view::npos ? std::string(name) : quoted_in_list(name);
}

/// A rate in bits per nanosecond, exactly.
std::string rate_text(std::int64_t bits_per_second) {
    std::string text = fmt::format("{}.{:09}", bits_per_second / gigabit, bits_per_second % gigabit);
    text.erase(text.find_last_not_of('0') + 1);
    return text.ends_with('.') ? text.substr(0, text.size() - 1) : text;
}

template <typename Number>
std::string number_cell(const std::optional<Number>& number) {
    return number ? std::to_string(*number) : "";
}

/// Would a reader need the columns forwards and header to get this network back?
bool needs_node_columns(const Network& network) {
    Network inferred = network;
    for (NodeId node = 0; node < network.nodes().size(); ++node) {
        inferred.set_switch(node, false);
    }
    inferred.infer_switches();
    return std::ranges::any_of(network.links(), [&](const Link& link) {
        return link.header_bytes || inferred.is_switch(link.to) != network.is_switch(link.to);
    });
}

/// The cells from route to priority, each behind its comma.
std::string requirement_cells(const TimedProblem& problem, StreamId s) {
    const TimedStream& stream = problem.streams[s];
    const std::optional<TimeBounds>& bounds = stream.bounds;
    return fmt::format(
        ",{},{},{},{},{},{}", csv_cell(route_text(problem.network, problem.path_of(s).given_route)),
        bounds ? std::to_string(bounds->earliest) : "", bounds ? std::to_string(bounds->latest) : "",
        bounds && bounds->due != unbounded ? std::to_string(bounds->due) : "",
        stream.burst > 1 ? std::to_string(stream.burst) : "", number_cell(stream.priority));
}

}  // namespace

bool has_port_limits(const Network& network) {
    return std::ranges::any_of(network.links(), [&](const Link& link) {
        return link.max_gate_entries || !network.device(link.from).empty();
    });
}

std::string quoted_in_list(std::string_view name) {
    const char mark = name.find('\'') == std::string_view::npos ? '\'' : '"';
    std::string text(1, mark);
    for (const char c : name) {
        text.append(c == mark ? 2 : 1, c);
    }
    return text += mark;
}

std::string tsnkit_link_cell(const Network& network, LinkId link, Naming naming) {
    return csv_cell(fmt::format("({}, {})", node_in_list(network, network.links()[link].from, naming),
                                node_in_list(network, network.links()[link].to, naming)));
}

std::string tsnkit_topology_text(const Network& network, Naming naming) {
    const bool has_node_columns = naming == Naming::names && needs_node_columns(network);
    const bool has_port_columns = naming == Naming::names && has_port_limits(network);
    std::string text =
        fmt::format("link,q_num,rate,t_proc,t_prop{}{}\n", has_node_columns ? ",forwards,header" : "",
                    has_port_columns ? ",entries,device" : "");
    for (LinkId id = 0; id < network.links().size(); ++id) {
        const Link& link = network.links()[id];
        text += fmt::format("{},{},{},{},{}", tsnkit_link_cell(network, id, naming), link.queues,
                            rate_text(link.bits_per_second), link.processing, link.propagation);
        if (has_node_columns) {
            text += fmt::format(",{},{}", network.is_switch(link.to) ? "yes" : "no",
                                number_cell(link.header_bytes));
        }
        if (has_port_columns) {
            text += fmt::format(",{},{}", number_cell(link.max_gate_entries),
                                csv_cell(network.device(link.from)));
        }
        text += '\n';
    }
    return text;
}

std::string tsnkit_streams_text(const TimedProblem& problem, Naming naming) {
    const bool named = naming == Naming::names;
    const bool has_requirements =
        named && std::ranges::any_of(problem.streams, [&](const TimedStream& stream) {
            return stream.bounds || stream.burst > 1 || stream.priority ||
                   !problem.paths[stream.path].given_route.empty();
        });
    const bool has_weights = named && !problem.weights.empty();
    const auto any_stream = [&](const auto& holds) {
        return named && std::ranges::any_of(problem.streams, holds);
    };
    const bool has_min_sizes = any_stream([](const TimedStream& stream) { return stream.min_bytes > 0; });
    const bool has_copies = any_stream([](const TimedStream& stream) { return stream.copies > 1; });
    std::string text = fmt::format("stream,src,dst,size,period,deadline,jitter{}{}{}{}\n",
                                   has_requirements ? ",route,earliest,latest,due,burst,priority" : "",
                                   has_weights ? ",weight" : "", has_min_sizes ? ",min_size" : "",
                                   has_copies ? ",redundancy" : "");
    // TSNKit knows no copies, so there each is a stream of its own.
    for (StreamId s = 0; s < problem.streams.size(); s += named ? problem.streams[s].copies : 1) {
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
            "{},{},{},{},{},{},{}{}{}{}{}\n", named ? csv_cell(problem.names[s]) : std::to_string(s),
            named ? csv_cell(problem.network.nodes()[path.talker]) : std::to_string(path.talker),
            csv_cell(fmt::format("[{}]", listeners)), stream.bytes, stream.period,
            stream.deadline == unbounded ? no_deadline : std::to_string(stream.deadline), stream.jitter,
            has_requirements ? requirement_cells(problem, s) : "",
            has_weights ? fmt::format(",{}", problem.weights[s]) : "",
            has_min_sizes ? fmt::format(",{}", stream.smallest_bytes()) : "",
            has_copies ? fmt::format(",{}", stream.copies) : "");
    }
    return text;
}

}  // namespace nowait
