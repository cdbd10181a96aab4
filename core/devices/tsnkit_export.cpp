#include "core/devices/tsnkit_export.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/formats/tsnkit_writer.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/text/csv.hpp"

namespace nowait {
namespace {

/// What the simulator assumes, whatever the topology file says.
constexpr Ticks simulator_step = 100;
constexpr Ticks simulator_processing = 2000;

[[noreturn]] void refuse(std::string_view cause) {
    throw InputError(fmt::format("TSNKit's simulator cannot express this: {}", cause));
}

void check_timing_model(const Instance& instance, StreamId s) {
    const Network& network = instance.problem().timed().network;
    const TimedStream& stream = instance.problem().timed().streams[s];
    if (network.framing().preamble != 0 || instance.rules().overhead != 0) {
        refuse("it knows no preamble, gap or --overhead");
    }
    const std::vector<NodeId>& listeners = instance.problem().timed().paths[stream.path].listeners;
    for (const Hop& hop : instance.footprint(s)) {
        const Link& link = network.links()[hop.link];
        if (link.bits_per_second != gigabit || link.propagation != 0 ||
            (network.is_switch(link.to) && link.processing != simulator_processing)) {
            refuse(fmt::format(
                "it assumes 1 Gbit/s, 2000 ns of processing and no propagation delay, and link {} differs",
                printable(network.link_name(hop.link))));
        }
        if (std::ranges::find(listeners, link.from) != listeners.end()) {
            refuse(fmt::format("its listeners do not forward, as one of stream {} must",
                               quote(instance.name(s))));
        }
    }
    if (stream.bytes * 8 % simulator_step != 0 || stream.period % simulator_step != 0) {
        refuse(
            fmt::format("it steps by 100 ns, so sizes must be multiples of 25 B and periods of 100 ns, "
                        "unlike those of stream {}",
                        quote(instance.name(s))));
    }
}

void check_offsets(const Instance& instance, StreamId s, std::span<const Ticks> times) {
    for (std::size_t frame = 0; frame < times.size(); ++frame) {
        const Ticks offset = times[frame] - static_cast<Ticks>(frame) * instance.period(s);
        const bool in_period = offset >= 0 && offset + instance.latency(s) <= instance.period(s);
        if (!in_period || offset % simulator_step != 0) {
            refuse(fmt::format("frame {} of stream {} {}; solve with --within-period --tick 100", frame,
                               quote(instance.name(s)),
                               in_period ? "leaves between two of its 100 ns steps"
                                         : "does not leave and arrive within its period"));
        }
    }
}

/// Are the nodes called by numbers, and the streams by their rows?
bool has_numbers_for_names(const Instance& instance) {
    const NameTable& nodes = instance.problem().timed().network.nodes();
    for (NodeId node = 0; node < nodes.size(); ++node) {
        if (nodes[node].find_first_not_of("0123456789") != std::string_view::npos ||
            (nodes[node].size() > 1 && nodes[node][0] == '0')) {
            return false;
        }
    }
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (instance.name(s) != std::to_string(s)) {
            return false;
        }
    }
    return true;
}

/// The simulator sends a frame only if it fits in one window, and a port's shortest cycle may end in the
/// middle of a frame. Such a port's list is repeated to fill the hyperperiod, which no frame straddles.
std::string gcl_text(const Deployment& deployment, const std::vector<std::string>& links) {
    std::string text = "link,queue,start,end,cycle\n";
    for (const GateList& list : deployment.gates) {
        const auto is_open = [&](const GateEntry& entry) {
            return (entry.open_gates >> list.scheduled_class & 1U) != 0;
        };
        const bool may_straddle = is_open(list.entries.front()) && is_open(list.entries.back());
        const Ticks cycle = may_straddle ? deployment.instance.hyperperiod() : list.cycle;
        if (list.entries.size() > 1 &&
            Wide{cycle / list.cycle} * list.entries.size() > limits::gate_windows) {
            refuse(fmt::format("the list of link {} would exceed the limit of {} windows", links[list.link],
                               limits::gate_windows));
        }
        std::vector<Range> windows;
        for (Ticks start = 0; start < cycle;) {
            for (const GateEntry& entry : list.entries) {
                const Ticks end = list.entries.size() == 1 ? cycle : start + entry.interval;
                if (is_open(entry) && !windows.empty() && windows.back().end == start) {
                    windows.back().end = end;
                } else if (is_open(entry)) {
                    windows.push_back({start, end});
                }
                start = end;
            }
        }
        for (const Range& window : windows) {
            text += fmt::format("{},{},{},{},{}\n", links[list.link], list.scheduled_class, window.begin,
                                window.end, cycle);
        }
    }
    return text;
}

std::string key_text(const Instance& instance) {
    std::string text = "kind,number,name\n";
    for (const auto& [kind, names] : {std::pair("node", &instance.problem().timed().network.nodes()),
                                      std::pair("stream", &instance.problem().names())}) {
        for (std::uint32_t id = 0; id < names->size(); ++id) {
            text += fmt::format("{},{},{}\n", kind, id, csv_cell((*names)[id]));
        }
    }
    return text;
}

}  // namespace

std::vector<Document> tsnkit_documents(const Deployment& deployment) {
    const Instance& instance = deployment.instance;
    const Naming naming = has_numbers_for_names(instance) ? Naming::names : Naming::numbers;
    std::vector<std::string> links;
    for (LinkId link = 0; link < instance.link_count(); ++link) {
        links.push_back(tsnkit_link_cell(deployment.network(), link, naming));
    }
    std::string offsets = "stream,frame,offset\n";
    std::string routes = "stream,link\n";
    std::string queues = "stream,frame,link,queue\n";
    std::string delays = "stream,frame,delay\n";
    for (StreamId s = 0; s < instance.size(); ++s) {
        check_timing_model(instance, s);
    }
    for (StreamId s = 0; s < instance.size(); ++s) {
        const std::span<const Ticks> times = deployment.schedule.times(s);
        check_offsets(instance, s, times);
        for (const Hop& hop : instance.footprint(s)) {
            routes += fmt::format("{},{}\n", s, links[hop.link]);
        }
        for (std::size_t frame = 0; frame < times.size(); ++frame) {
            offsets += fmt::format("{},{},{}\n", s, frame, times[frame] % instance.period(s));
            delays += fmt::format("{},{},{}\n", s, frame, instance.latency(s));
            for (const Hop& hop : instance.footprint(s)) {
                queues += fmt::format("{},{},{},{}\n", s, frame, links[hop.link],
                                      deployment.gates[hop.link].scheduled_class);
            }
        }
    }
    std::vector<Document> documents{{"nowait-GCL.csv", gcl_text(deployment, links)},
                                    {"nowait-OFFSET.csv", offsets},
                                    {"nowait-ROUTE.csv", routes},
                                    {"nowait-QUEUE.csv", queues},
                                    {"nowait-DELAY.csv", delays}};
    if (naming == Naming::numbers) {
        documents.push_back({"numbered_task.csv", tsnkit_streams_text(instance.problem().timed(), naming)});
        documents.push_back({"numbered_topo.csv", tsnkit_topology_text(deployment.network(), naming)});
        documents.push_back({"numbered_key.csv", key_text(instance)});
    }
    return documents;
}

}  // namespace nowait
