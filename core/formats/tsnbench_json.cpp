#include "core/formats/tsnbench_json.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/formats/json_fields.hpp"
#include "core/formats/path_table.hpp"
#include "core/model/copies.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/model/routing.hpp"

namespace nowait {
namespace {

/// What a node contributes to the links that touch it.
struct NodeTraits {
    Ticks processing = 0;
    std::optional<std::int64_t> header_bytes;
    int queues = 8;
};

NodeTraits add_node(const JsonView& node, Network& network) {
    network.set_switch(new_node(node["id"], network), node["is_switch"].boolean());
    const auto header = node.find("fwd_header_b");
    return {node.integer_or("processing_delay_ns", 0, limits::delay, 0),
            header ? std::optional(header->integer(0, limits::frame_bytes)) : std::nullopt,
            static_cast<int>(node.integer_or("queues_per_port", 1, 65'536, 8))};
}

std::vector<LinkId> read_route(const JsonView& route, const Network& network, const Path& path) {
    std::vector<LinkId> links;
    for (const JsonView& edge : route.items()) {
        const std::vector<JsonView> parts = edge.items();
        if (parts.size() < 2) {
            edge.fail("expected [source, target, key]");
        }
        const std::span<const LinkId> parallel =
            network.links_between(known_node(parts[0], network), known_node(parts[1], network));
        const std::string key = parallel.size() > 1 && parts.size() > 2 ? name_in(parts[2]) : "";
        const auto link = std::ranges::find_if(
            parallel, [&](LinkId id) { return key.empty() || network.label(id) == key; });
        if (link == parallel.end()) {
            edge.fail(fmt::format("the topology has no link from {} to {}{}", quote(name_in(parts[0])),
                                  quote(name_in(parts[1])),
                                  key.empty() ? "" : " with the key " + quote(key)));
        }
        links.push_back(*link);
    }
    try {
        return ordered_route(network, path, std::move(links));
    } catch (const InputError& error) {
        route.fail(error.what());
    }
}

Path read_path(const JsonView& stream, const Network& network) {
    const std::vector<JsonView> sources = stream["sources"].items();
    if (sources.size() != 1) {
        stream["sources"].fail("a stream needs exactly one source");
    }
    Path path{known_node(sources[0], network)};
    for (const JsonView& destination : stream["destinations"].items()) {
        path.listeners.push_back(known_node(destination, network));
    }
    if (const auto route = stream.find("route")) {
        path.given_route = read_route(*route, network, path);
    }
    return path;
}

}  // namespace

Network read_tsnbench_topology(const TextFile& file) {
    const Json document = Json::parse(file);
    const JsonView root(document, file.name);
    Network network(ethernet_framing);
    std::vector<NodeTraits> traits;
    for (const JsonView& node : root["nodes"].items()) {
        traits.push_back(add_node(node, network));
    }
    const bool directed = root.boolean_or("directed", true);
    // Newer versions of networkx call the list "edges".
    for (const JsonView& edge : root[root.find("edges") ? "edges" : "links"].items()) {
        const NodeId source = known_node(edge["source"], network);
        const NodeId target = known_node(edge["target"], network);
        if (source == target) {
            file.warn(fmt::format("{}: {}", edge.place(), self_loop_warning(network.nodes()[source])));
            continue;
        }
        const std::optional<JsonView> key = edge.find("key");
        const std::int64_t rate = bits_per_second(edge["link_speed_mbps"], 1e6);
        const Ticks propagation = edge.integer_or("propagation_delay_ns", 0, limits::delay, 0);
        const std::string label = key ? name_in(*key) : "";
        const auto add = [&](NodeId from, NodeId to) {
            network.add_link({from, to, rate, propagation, traits[to].processing, traits[to].header_bytes,
                              traits[from].queues},
                             label);
        };
        try {
            add(source, target);
            if (!directed) {
                add(target, source);
            }
        } catch (const InputError& error) {
            edge.fail(error.what());
        }
    }
    return network;
}

Instance read_tsnbench_streams(const TextFile& file, Network network, const Rules& rules) {
    const Json document = Json::parse(file);
    const auto streams = JsonView(document, file.name).members();
    TimedProblem problem{std::move(network)};
    PathTable paths(problem);
    for (const auto& [name, stream] : streams) {
        problem.names.insert(checked_name(name, stream));
        if (const auto absolute = stream.find("deadline_ns")) {
            absolute->fail("an absolute deadline is not supported; max_latency_ns bounds the latency");
        }
        TimedStream row{.bytes = stream["frame_size_b"].integer(1, limits::frame_bytes),
                        .period = stream["cycle_time_ns"].integer(1, limits::hyperperiod),
                        .deadline = stream.integer_or("max_latency_ns", 0, unbounded, unbounded)};
        row.copies = static_cast<std::uint8_t>(
            std::max<std::int64_t>(stream.integer_or("redundancy", 0, limits::copies, 1), 1));
        const Path path = read_path(stream, problem.network);
        try {
            row.path = paths.add(path);
        } catch (const InputError& error) {
            stream["destinations"].fail(error.what());
        }
        problem.streams.push_back(row);
    }
    try {
        return compile_stated(std::move(problem), rules);
    } catch (const StreamError& error) {
        streams[error.stream()].second.fail(error.what());
    }
}

}  // namespace nowait
