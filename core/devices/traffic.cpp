#include "core/devices/traffic.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/model/error.hpp"
#include "core/model/timing.hpp"

namespace nowait {
namespace {

constexpr std::int64_t preamble_and_gap = ethernet_framing.preamble + ethernet_framing.gap;

std::vector<const DeviceProfile*> profiles_of(const Network& network, const TrafficOptions& options) {
    std::vector<const DeviceProfile*> profiles(network.nodes().size());
    for (NodeId node = 0; options.has_devices && node < profiles.size(); ++node) {
        try {
            profiles[node] =
                network.device(node).empty() ? options.device : &find_device(network.device(node));
        } catch (const InputError& error) {
            throw InputError(
                fmt::format("{}: column 'device': {}", network.place_of_device(node), error.what()));
        }
    }
    return profiles;
}

}  // namespace

Rules rules_on_ethernet(const Problem& problem) {
    const Framing framing = problem.timed().network.framing();
    const bool has_framing = problem.rules().ethernet || framing.gap > 0 || framing.counted_in_sizes > 0;
    const std::int64_t overhead = problem.rules().overhead - (has_framing ? 0 : preamble_and_gap);
    return {.overhead = std::max<std::int64_t>(overhead, 0), .ethernet = true};
}

Traffic::Traffic(const Problem& problem, const Schedule& schedule, const TrafficOptions& options)
    : instance_(problem, schedule.routes()),
      schedule_(schedule),
      default_class_(options.default_class),
      wire_rules_(options.is_on_ethernet ? rules_on_ethernet(problem) : problem.rules()),
      profiles_(profiles_of(network(), options)) {
    for (StreamId s = 0; s < size(); ++s) {
        // A burst holds its slowest link for a whole number of spacings.
        spacings_.push_back(route(s).longest_hop() / burst(s));
        // Priority 7 stands for a port's highest class. Any other class is reached by its own number.
        for (const Hop& hop : route(s)) {
            if (const int count = classes(hop.link);
                !stated(s).priority && wanted_class(s, count) != count - 1) {
                priority_ = wanted_class(s, count);
            }
        }
    }
}

int Traffic::classes(LinkId link) const {
    const DeviceProfile* const device = profile_of_port(link);
    if (device != nullptr && device->has_fixed_classes) {
        return device->queues;
    }
    return std::min(network().links()[link].queues, device != nullptr ? device->queues : 8);
}

Buckets<Use> Traffic::uses_by_link() const {
    Buckets<Use> uses;
    uses.assign(network().links().size(), [&](const auto& emit) {
        for (StreamId s = 0; s < size(); ++s) {
            for (std::uint32_t k = 0; k < route(s).size(); ++k) {
                emit(route(s)[k].link, Use{s, k});
            }
        }
    });
    return uses;
}

std::vector<Crossing> Traffic::crossings(StreamId s) const {
    std::vector<Crossing> all;
    std::map<NodeId, std::size_t> place_of;
    for (const Hop& hop : route(s)) {
        const Link& link = network().links()[hop.link];
        if (link.from != talker(s)) {
            all[place_of.at(link.from)].out.push_back(hop.link);
        }
        if (network().is_switch(link.to)) {
            place_of[link.to] = all.size();
            all.push_back({.node = link.to, .in = hop.link});
        }
    }
    for (Crossing& crossing : all) {
        std::ranges::sort(crossing.out);
    }
    for (const NodeId listener : listeners(s)) {
        if (const auto place = place_of.find(listener); place != place_of.end()) {
            all[place->second].is_listener = true;
        }
    }
    return all;
}

std::int64_t Traffic::frame_size(StreamId s) const {
    return frame_bytes(network(), rules_on_ethernet(problem()), stated(s).bytes).held - preamble_and_gap;
}

Ticks Traffic::wire_time(StreamId s, const Hop& hop) const {
    return network().links()[hop.link].wire(frame_bytes(network(), wire_rules_, stated(s).bytes).held);
}

Ticks Traffic::frame_time(StreamId s, const Hop& hop) const {
    // A real frame may be longer than the schedule took it to be, and only --guard has room for that.
    const Rules& rules = problem().rules();
    const Ticks planned =
        network().links()[hop.link].wire(frame_bytes(network(), rules, stated(s).bytes).held);
    return hop.length - rest_of_burst(s) + std::max<Ticks>(wire_time(s, hop) - planned - rules.guard, 0);
}

}  // namespace nowait
