#include "core/devices/tsnkit_export.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "core/devices/windows.hpp"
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
    if (network.framing().preamble != 0 || instance.rules().overhead != 0 || instance.rules().ethernet) {
        refuse("it knows no preamble, gap, --overhead or --ethernet");
    }
    if (stream.burst > 1) {
        refuse(fmt::format("it sends one frame per period, and stream {} has a burst of {}",
                           quote(instance.name(s)), stream.burst));
    }
    if (stream.copies > 1) {
        refuse(fmt::format("its streams have one route each, and stream {} has a redundancy of {}",
                           quote(instance.name(s)), stream.copies));
    }
    if (stream.smallest_bytes() < stream.bytes) {
        refuse(fmt::format("all frames of a stream have one size, and stream {} has a min_size of {} B",
                           quote(instance.name(s)), stream.min_bytes));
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
        if (link.header_bytes && network.is_switch(link.to)) {
            refuse(fmt::format("its switches store and forward, and the one after link {} cuts through",
                               printable(network.link_name(hop.link))));
        }
        if (!network.parallel_suffix(hop.link).empty()) {
            refuse(fmt::format("it knows one link between two nodes, and stream {} takes {}",
                               quote(instance.name(s)), printable(network.link_name(hop.link))));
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

/// The windows of a list that is repeated to fill `cycle`. Each has one class.
std::vector<Window> windows_of(const GateList& list, Ticks cycle) {
    std::vector<Window> windows;
    for (Ticks start = 0; start < cycle;) {
        for (const GateEntry& entry : list.entries) {
            const Ticks end = list.entries.size() == 1 ? cycle : start + entry.interval;
            const auto classes = static_cast<std::uint8_t>(entry.open_gates & list.scheduled);
            if (!windows.empty() && windows.back().end == start && windows.back().classes == classes) {
                windows.back().end = end;
            } else if (classes != 0) {
                windows.push_back({start, end, classes});
            }
            start = end;
        }
    }
    return windows;
}

/// The simulator sends a frame only if it fits in one window, and a port's shortest cycle may end in the
/// middle of a frame. Such a port's list is repeated to fill the schedule's cycle, which no frame straddles.
std::string gcl_text(const Deployment& deployment, const std::vector<std::string>& links) {
    const Ticks whole_cycle = cycle_of(deployment.traffic.problem(), deployment.traffic.schedule());
    std::string text = "link,queue,start,end,cycle\n";
    for (const GateList& list : deployment.gates) {
        const std::string name = printable(deployment.network().link_name(list.link));
        const bool may_straddle =
            (list.entries.front().open_gates & list.entries.back().open_gates & list.scheduled) != 0;
        const Ticks cycle = may_straddle ? whole_cycle : list.cycle;
        if (list.entries.size() > 1 &&
            Wide{cycle / list.cycle} * list.entries.size() > limits::gate_windows) {
            refuse(fmt::format("the list of link {} would exceed the limit of {} windows", name,
                               limits::gate_windows));
        }
        for (const Window& window : windows_of(list, cycle)) {
            if (!std::has_single_bit(window.classes)) {
                refuse(
                    fmt::format("it opens one queue at a time, and on link {} the windows of streams with "
                                "different priorities were widened or joined into one",
                                name));
            }
            text += fmt::format("{},{},{},{},{}\n", links[list.link], std::countr_zero(window.classes),
                                window.begin, window.end, cycle);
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
    const Instance& instance = deployment.traffic.instance();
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
        const std::span<const Ticks> times = deployment.traffic.schedule().times(s);
        check_offsets(instance, s, times);
        for (const Hop& hop : instance.footprint(s)) {
            routes += fmt::format("{},{}\n", s, links[hop.link]);
        }
        for (std::size_t frame = 0; frame < times.size(); ++frame) {
            offsets += fmt::format("{},{},{}\n", s, frame, times[frame] % instance.period(s));
            delays += fmt::format("{},{},{}\n", s, frame, instance.latency(s));
            for (const Hop& hop : instance.footprint(s)) {
                queues += fmt::format("{},{},{},{}\n", s, frame, links[hop.link],
                                      deployment.gates[hop.link].class_of.at(deployment.traffic.priority(s)));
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
