#include "core/formats/tas_benchmark_json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/formats/json_fields.hpp"
#include "core/formats/path_table.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/model/routing.hpp"

namespace nowait {
namespace {

constexpr std::array<std::string_view, 13> stream_members{
    "name",   "type",      "period", "framesPerPeriod", "maxFrameSize",   "maxLatency",  "deadline",
    "talker", "listeners", "path",   "priority",        "earliestOffset", "latestOffset"};

constexpr std::array<std::string_view, 4> node_members{"name", "isBridge", "processingDelay", "gclEntries"};
constexpr std::array<std::string_view, 7> link_members{
    "name", "source", "destination", "transmissionRate", "propagationDelay", "egressQueues", "gclEntries"};

std::optional<std::int64_t> optional_integer(const JsonView& json, std::string_view key, std::int64_t high) {
    const std::optional<JsonView> member = json.find(key);
    return member ? std::optional(member->integer(0, high)) : std::nullopt;
}

/// A station has 0 entries, which bounds nothing.
std::optional<std::int64_t> gate_entries_of(const JsonView& json) {
    const std::optional<std::int64_t> entries = optional_integer(json, "gclEntries", unbounded);
    return entries == 0 ? std::nullopt : entries;
}

class Reader {
public:
    Reader(const TextFile& file, const JsonView& root) : file_(file), paths_(problem_) {
        for (const JsonView& node : root["nodes"].items()) {
            warn_of_unknown_members(node, "node", node_members);
            problem_.network.set_switch(new_node(node["name"], problem_.network), node["isBridge"].boolean());
            nodes_.push_back(
                {node.integer_or("processingDelay", 0, limits::delay, 0), gate_entries_of(node)});
        }
        for (const JsonView& link : root["links/ports"].items()) {
            warn_of_unknown_members(link, "link", link_members);
            add_link(link);
        }
    }

    void add_stream(const JsonView& json) {
        warn_of_unknown_members(json, "stream", stream_members);
        if (!problem_.names.insert(name_in(json["name"])).second) {
            json["name"].fail(fmt::format("duplicate name {}", quote(name_in(json["name"]))));
        }
        if (const std::string type = json.text_or("type", "TT"); type != "TT") {
            json["type"].fail(
                fmt::format("only time-triggered streams ('TT') are supported, not {}", quote(type)));
        }
        TimedStream stream{
            .bytes = json["maxFrameSize"].integer(1, limits::frame_bytes),
            .period = json["period"].integer(1, limits::hyperperiod),
            .burst = static_cast<std::int32_t>(json.integer_or("framesPerPeriod", 1, limits::burst, 1)),
            .priority = optional_integer(json, "priority", 7)};
        // Latencies are whole nanoseconds, so a fraction of one allows nothing more.
        if (const double bound = json.number_or("maxLatency", 0x1p62); bound < 0x1p62) {
            stream.deadline = static_cast<Ticks>(bound);
        }
        const auto earliest = optional_integer(json, "earliestOffset", limits::hyperperiod);
        const auto latest = optional_integer(json, "latestOffset", limits::hyperperiod);
        const auto due = optional_integer(json, "deadline", limits::hyperperiod);
        Path path{known_node(json["talker"], problem_.network)};
        for (const JsonView& listener : json["listeners"].items()) {
            path.listeners.push_back(known_node(listener, problem_.network));
        }
        const std::vector<LinkId> route = links_of(json.find("path"));
        try {
            stream.bounds = time_bounds(stream.period, earliest, latest, due);
            path.given_route = route.empty() ? route : ordered_route(problem_.network, path, route);
            stream.path = paths_.add(path);
        } catch (const InputError& error) {
            json.fail(error.what());
        }
        problem_.streams.push_back(stream);
    }

    TimedProblem finish() && { return std::move(problem_); }

private:
    struct Node {
        Ticks processing = 0;
        std::optional<std::int64_t> gate_entries;
    };

    void add_link(const JsonView& json) {
        const std::string name = name_in(json["name"]);
        if (!link_names_.insert(name).second) {
            json["name"].fail(fmt::format("duplicate link {}", quote(name)));
        }
        const NodeId from = known_node(json["source"], problem_.network);
        const NodeId to = known_node(json["destination"], problem_.network);
        if (from == to) {
            file_.warn(
                fmt::format("{}: {}", json.place(), self_loop_warning(problem_.network.nodes()[from])));
            link_of_name_.emplace_back();
            return;
        }
        const std::optional<std::int64_t> own_entries = gate_entries_of(json);
        link_of_name_.emplace_back(problem_.network.add_link(
            {.from = from,
             .to = to,
             .bits_per_second = bits_per_second(json["transmissionRate"], 8.0 * gigabit),
             .propagation = json.integer_or("propagationDelay", 0, limits::delay, 0),
             .processing = nodes_[to].processing,
             .queues = static_cast<int>(json.integer_or("egressQueues", 1, 65'536, 8)),
             .max_gate_entries = own_entries ? own_entries : nodes_[from].gate_entries}));
    }

    [[nodiscard]] std::vector<LinkId> links_of(const std::optional<JsonView>& path) const {
        std::vector<LinkId> links;
        for (const JsonView& name : path ? path->items() : std::vector<JsonView>()) {
            const std::optional<std::uint32_t> index = link_names_.find(name_in(name));
            if (!index || !link_of_name_[*index]) {
                name.fail(fmt::format("the link {} {}", quote(name_in(name)),
                                      index ? "leads from a node to itself" : "is unknown"));
            }
            links.push_back(*link_of_name_[*index]);
        }
        return links;
    }

    void warn_of_unknown_members(const JsonView& json, std::string_view noun,
                                 std::span<const std::string_view> known) {
        for (const auto& [key, member] : json.members()) {
            if (std::ranges::find(known, key) == known.end() &&
                unknown_.insert(fmt::format("{} {}", noun, key)).second) {
                file_.warn(fmt::format("{}: the member {} is passed over in every {}", member.place(),
                                       quote(key), noun));
            }
        }
    }

    const TextFile& file_;
    TimedProblem problem_{Network({.counted_in_sizes = ethernet_framing.preamble + ethernet_framing.gap})};
    PathTable paths_;
    std::vector<Node> nodes_;
    NameTable link_names_;
    /// Nothing for a self-loop.
    std::vector<std::optional<LinkId>> link_of_name_;
    NameTable unknown_;
};

}  // namespace

bool is_tas_benchmark(const TextFile& file) {
    return file.is_json() && file.text.find("\"isBridge\"") != std::string::npos &&
           file.text.find("\"streams\"") != std::string::npos;
}

Instance read_tas_benchmark(const TextFile& file, const Rules& rules) {
    const Json document = Json::parse(file);
    const JsonView root(document, file.name);
    Reader reader(file, root);
    const std::vector<JsonView> streams = root["streams"].items();
    std::ranges::for_each(streams, [&](const JsonView& stream) { reader.add_stream(stream); });
    try {
        return Instance({std::move(reader).finish(), rules});
    } catch (const StreamError& error) {
        streams[error.stream()].fail(error.what());
    }
}

}  // namespace nowait
