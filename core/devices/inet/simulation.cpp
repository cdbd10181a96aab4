#include "core/devices/inet/simulation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/error.hpp"
#include "core/model/timing.hpp"

namespace nowait::inet {
namespace {

/// With the check sequence and one byte beyond those that a port may cut through after.
constexpr std::int64_t least_bytes_on_wire = cut_through_bytes + 1 + 4;
/// INET reads times as floating-point seconds, which are exact to its picosecond up to here.
constexpr Ticks longest_run = 1000 * Ticks{1'000'000'000};
constexpr std::int64_t most_senders = 1'000'000;

/// Best-effort frames go to the port at their link's far end, in a VLAN that no stream may have.
StreamAddress best_effort_address(std::size_t far_port) {
    return {.mac = 0x02'4e'57'00'00'00 + far_port, .vlan = 1};
}

/// The gate of one class, on a node whose clock is `lag` behind.
PeriodicGate gate_of(const GateList& list, int traffic_class, Ticks lag) {
    const auto opens = [&](const GateEntry& entry) { return (entry.open_gates >> traffic_class & 1U) != 0; };
    PeriodicGate gate{.is_initially_open = opens(list.entries.front())};
    std::optional<bool> is_open;
    for (const GateEntry& entry : list.entries) {
        if (is_open != opens(entry)) {
            is_open = opens(entry);
            gate.durations.push_back(0);
        }
        gate.durations.back() += entry.interval;
    }
    if (gate.durations.size() == 1) {
        gate.durations.clear();
        return gate;
    }
    Ticks begin = list.start + lag;
    if (gate.durations.size() % 2 == 1) {  // The last duration and the first are one.
        begin -= gate.durations.back();
        gate.durations.front() += gate.durations.back();
        gate.durations.pop_back();
    }
    gate.offset = floor_mod(-begin, list.cycle);
    return gate;
}

Ticks longest_opening(const PeriodicGate& gate) {
    Ticks longest = gate.durations.empty() && gate.is_initially_open ? unbounded : 0;
    for (std::size_t i = gate.is_initially_open ? 0 : 1; i < gate.durations.size(); i += 2) {
        longest = std::max(longest, gate.durations[i]);
    }
    return longest;
}

class SimulationBuilder {
public:
    explicit SimulationBuilder(const Deployment& deployment)
        : deployment_(deployment), traffic_(deployment.traffic), links_(deployment.network().links()) {}

    Simulation build() && {
        const FrameBytes bytes = bytes_on_wire(ethernet_smallest_frame);
        made_.gap = bytes.held - bytes.received;
        add_nodes();
        add_forwarding();
        set_delays();
        refuse_too_many_senders();
        for (StreamId s = 0; s < traffic_.size(); ++s) {
            add_senders(s);
        }
        for (const GateList& list : deployment_.gates) {
            add_best_effort(list);
        }
        set_duration();
        return std::move(made_);
    }

private:
    [[nodiscard]] const Network& network() const { return deployment_.network(); }
    [[nodiscard]] const Rules& rules() const { return traffic_.problem().rules(); }
    [[nodiscard]] FrameBytes bytes_on_wire(std::int64_t size) const {
        return frame_bytes(network(), rules(), size);
    }
    SimulatedPort& near_end(LinkId link) {
        return made_.nodes[links_[link].from].ports[made_.near_port[link]];
    }
    SimulatedPort& far_end(LinkId link) { return made_.nodes[links_[link].to].ports[made_.far_port[link]]; }

    /// Every other node's clock is behind by the whole clock error.
    void add_nodes() {
        made_.nodes.resize(network().nodes().size());
        for (NodeId node = 1; node < made_.nodes.size(); node += 2) {
            made_.nodes[node].lag = rules().clock_error;
        }
        std::map<std::pair<NodeId, std::string>, std::size_t> numbers;
        const auto port_number = [&](NodeId node, const std::string& name) {
            std::vector<SimulatedPort>& ports = made_.nodes[node].ports;
            const auto [number, is_new] = numbers.try_emplace({node, name}, ports.size());
            if (is_new) {
                ports.push_back({.name = name});
            }
            return number->second;
        };
        for (const GateList& list : deployment_.gates) {
            const NodeId node = links_[list.link].from;
            made_.near_port.push_back(port_number(node, deployment_.interfaces.near[list.link]));
            SimulatedPort& port = near_end(list.link);
            port.out = list.link;
            for (int traffic_class = 0; traffic_class < list.classes; ++traffic_class) {
                port.gates.push_back(gate_of(list, traffic_class, made_.nodes[node].lag));
            }
        }
        for (LinkId link = 0; link < links_.size(); ++link) {
            made_.far_port.push_back(port_number(links_[link].to, deployment_.interfaces.far[link]));
            far_end(link).in = link;
        }
    }

    void add_forwarding() {
        for (StreamId s = 0; s < traffic_.size(); ++s) {
            const StreamAddress& address = deployment_.addresses[s];
            for (const Crossing& crossing : traffic_.crossings(s)) {
                std::vector<std::size_t> ports;
                for (const LinkId link : crossing.out) {
                    ports.push_back(made_.near_port[link]);
                }
                if (ports.empty()) {
                    ports.push_back(made_.far_port[crossing.in]);
                }
                if (made_.nodes[crossing.node].forwarding.try_emplace(address, ports).first->second !=
                    ports) {
                    throw InputError(fmt::format(
                        "stream {} shares its address and VLAN with one that reaches switch {} by another "
                        "port, and INET would send one of them on; give it an address of its own",
                        quote(traffic_.name(s)), quote(network().nodes()[crossing.node])));
                }
            }
        }
    }

    /// A port of INET cuts through every frame or none, so the streams that arrive by it must agree.
    void choose_cut_through() {
        std::map<LinkId, StreamId> chosen_by;
        const auto choose = [&](LinkId in, StreamId s, bool cuts_through) {
            const auto [first, is_first] = chosen_by.try_emplace(in, s);
            if (!is_first && far_end(in).cuts_through != cuts_through) {
                throw InputError(fmt::format(
                    "link {}: the switch at its end cuts stream {} through, but needs all of stream {} for a "
                    "faster link or for itself, and a port in INET does one or the other; solve without "
                    "cut-through on that link",
                    printable(network().link_name(in)),
                    quote(traffic_.name(cuts_through ? s : first->second)),
                    quote(traffic_.name(cuts_through ? first->second : s))));
            }
            far_end(in).cuts_through = cuts_through;
        };
        for (StreamId s = 0; s < traffic_.size(); ++s) {
            for (const Crossing& crossing : traffic_.crossings(s)) {
                const Link& in = links_[crossing.in];
                for (const LinkId out : crossing.out) {
                    choose(crossing.in, s,
                           in.header_bytes && links_[out].bits_per_second <= in.bits_per_second);
                }
                if (crossing.is_listener) {
                    choose(crossing.in, s, false);
                }
            }
        }
    }

    /// INET cuts through after `cut_through_bytes`, so the delay makes up the difference to the topology's
    /// header.
    void set_delays() {
        choose_cut_through();
        for (LinkId id = 0; id < links_.size(); ++id) {
            const Link& link = links_[id];
            SimulatedPort& port = far_end(id);
            port.delay = network().is_switch(link.to) ? link.processing : 0;
            if (port.cuts_through) {
                port.delay += link.wire(link.header_bytes.value_or(0)) - link.wire(cut_through_bytes);
            }
            if (port.delay < 0) {
                throw InputError(fmt::format(
                    "link {}: the switch at its end forwards {} ns before it has the first {} B, which INET "
                    "needs to read the address and the tag",
                    printable(network().link_name(id)), -port.delay, cut_through_bytes));
            }
        }
    }

    void refuse_too_many_senders() const {
        Wide frames = 0;
        for (StreamId s = 0; s < traffic_.size(); ++s) {
            frames += Wide{traffic_.burst(s)} * traffic_.schedule().times(s).size();
        }
        if (frames > most_senders) {
            throw InputError(
                fmt::format("each row of the schedule and each frame of a burst is a module in INET, and {} "
                            "exceed the limit of {}",
                            saturate(frames), most_senders));
        }
    }

    /// A sender and its arrivals for each of the talker's links, for frames of one size. The times are left
    /// out.
    std::vector<PlannedArrival> arrivals_of(StreamId s, bool is_largest) {
        const TimedStream& stream = traffic_.problem().timed().streams[s];
        const FrameBytes bytes = bytes_on_wire(is_largest ? stream.bytes : stream.smallest_bytes());
        const FrameSender sender{.stream = s,
                                 .bytes = bytes.received - ethernet_framing.preamble,
                                 .address = deployment_.addresses[s],
                                 .priority = traffic_.priority(s)};
        if (bytes.received < least_bytes_on_wire) {
            throw InputError(
                fmt::format("stream {} has {} B on the wire, and a frame in INET has at least {}; solve and "
                            "export with --ethernet, which pads them",
                            quote(traffic_.name(s)), bytes.received, least_bytes_on_wire));
        }
        std::map<NodeId, PlannedArrival> at_node;
        for (const Hop& hop : traffic_.route(s)) {
            const Link& link = links_[hop.link];
            PlannedArrival arrival{sender};
            arrival.sender.link = hop.link;
            if (link.from != traffic_.talker(s)) {
                arrival = at_node.at(link.from);
            }
            // A hop begins with the smallest frame and ends after a burst's last frame at its largest.
            const Ticks largest_start = hop.start + hop.length -
                                        (traffic_.burst(s) - 1) * traffic_.spacing(s) - rules().separation() -
                                        link.wire(bytes.held);
            arrival.link = hop.link;
            arrival.latency =
                (is_largest ? largest_start : hop.start) + link.wire(bytes.received) + link.propagation;
            const std::int64_t needed = far_end(hop.link).cuts_through ? cut_through_bytes : bytes.received;
            if (Wide{needed} * 8 * gigabit % link.bits_per_second != 0) {
                ++arrival.rounded_links;
            }
            at_node[link.to] = arrival;
        }
        std::vector<PlannedArrival> arrivals;
        for (const NodeId listener : traffic_.listeners(s)) {
            arrivals.push_back(at_node.at(listener));
        }
        return arrivals;
    }

    /// A stream with a smallest size takes turns between that and its largest, out of step with the next one.
    void add_senders(StreamId s) {
        const TimedStream& stream = traffic_.problem().timed().streams[s];
        const bool has_two_sizes =
            bytes_on_wire(stream.smallest_bytes()).received < bytes_on_wire(stream.bytes).received;
        const Ticks turns = has_two_sizes ? 2 : 1;
        const Ticks cycle = turns * traffic_.repeat(s);
        SimulatedNode& talker = made_.nodes[traffic_.talker(s)];
        for (Ticks turn = 0; turn < turns; ++turn) {
            const std::vector<PlannedArrival> arrivals = arrivals_of(s, (s + turn) % turns == 0);
            for (const Ticks time : traffic_.schedule().times(s)) {
                for (std::int64_t in_burst = 0; in_burst < traffic_.burst(s); ++in_burst) {
                    const Ticks sent = time + turn * traffic_.repeat(s) + in_burst * traffic_.spacing(s);
                    add_frame(talker, arrivals, floor_mod(sent + talker.lag, cycle), cycle);
                }
            }
        }
    }

    void add_frame(SimulatedNode& talker, const std::vector<PlannedArrival>& arrivals, Ticks time,
                   Ticks cycle) {
        const auto first = static_cast<std::ptrdiff_t>(talker.scheduled.size());
        for (PlannedArrival arrival : arrivals) {
            arrival.sender.time = time;
            arrival.sender.cycle = cycle;
            made_.arrivals.push_back(arrival);
            if (std::ranges::count(talker.scheduled.begin() + first, talker.scheduled.end(),
                                   arrival.sender.link, &FrameSender::link) == 0) {
                talker.scheduled.push_back(arrival.sender);
            }
        }
    }

    /// On a port with scheduled frames: the lowest priority that is left, in the largest frames that can
    /// pass.
    void add_best_effort(const GateList& list) {
        const auto is_left = [&](int traffic_class) { return (list.scheduled >> traffic_class & 1U) == 0; };
        const auto priority = std::ranges::find_if(list.class_of, is_left) - list.class_of.begin();
        if (list.scheduled == 0 || priority == std::ssize(list.class_of)) {
            return;
        }
        const Link& link = links_[list.link];
        const Ticks opening = longest_opening(near_end(list.link).gates[list.class_of.at(priority)]);
        const std::int64_t around = ethernet_framing.preamble + made_.gap;
        const std::int64_t bytes =
            std::min(saturate(Wide{opening} * link.bits_per_second / (8 * Wide{gigabit})) - around,
                     ethernet_largest_frame);
        if (bytes < ethernet_smallest_frame) {
            return;
        }
        const std::size_t far_port = made_.far_port[list.link];
        made_.nodes[link.from].best_effort.push_back({.link = list.link,
                                                      .cycle = link.wire(bytes + around),
                                                      .bytes = bytes,
                                                      .address = best_effort_address(far_port),
                                                      .priority = static_cast<int>(priority)});
        if (network().is_switch(link.to)) {
            made_.nodes[link.to].forwarding[best_effort_address(far_port)] = {far_port};
        }
    }

    void set_duration() {
        Ticks cycle = 1;
        Ticks longest_latency = 0;
        for (const PlannedArrival& arrival : made_.arrivals) {
            cycle = saturated_lcm(cycle, arrival.sender.cycle);
            longest_latency = std::max(longest_latency, arrival.latency);
        }
        made_.duration = saturate(Wide{cycle} + longest_latency);
        if (made_.duration > longest_run) {
            throw InputError(fmt::format(
                "one cycle of the schedule takes {} s, and INET reads times exactly only up to {} s",
                ceil_div(made_.duration, gigabit), longest_run / gigabit));
        }
    }

    const Deployment& deployment_;
    const Traffic& traffic_;
    const std::vector<Link>& links_;
    Simulation made_;
};

}  // namespace

Simulation simulation_of(const Deployment& deployment) {
    return SimulationBuilder(deployment).build();
}

}  // namespace nowait::inet
