// A valid schedule as devices meet it: frames with a size and a priority, on their scheduled routes.
#pragma once

#include <optional>
#include <vector>

#include "core/devices/profiles.hpp"
#include "core/model/buckets.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// The largest tagged frame with its preamble and gap.
inline constexpr std::int64_t full_frame_on_wire =
    ethernet_largest_frame + ethernet_framing.preamble + ethernet_framing.gap;

/// The rules under which the problem's frames are timed as on a real cable. The first 20 B of an overhead
/// stand for preamble and gap where nothing else does.
[[nodiscard]] Rules rules_on_ethernet(const Problem& problem);

struct TrafficOptions {
    /// The class of streams without a priority. By default it is each port's highest.
    std::optional<int> default_class;
    /// Frames have preamble, gap and padding even if the schedule was made without.
    bool is_on_ethernet = false;
    /// The profile of the nodes that name none, or null.
    const DeviceProfile* device = nullptr;
    /// Without this, no node has a profile.
    bool has_devices = true;
};

/// A stream on one link of its route.
struct Use {
    StreamId stream = 0;
    std::uint32_t hop = 0;
};

/// A stream's way through a switch that it arrives at.
struct Crossing {
    NodeId node = 0;
    LinkId in = 0;
    /// Sorted.
    std::vector<LinkId> out;
    /// The switch is one of the stream's listeners.
    bool is_listener = false;
};

class Traffic {
public:
    /// The problem must be timed. The schedule must be valid for it, and outlive the traffic. Throws
    /// InputError if the topology names an unknown device.
    Traffic(const Problem& problem, const Schedule& schedule, const TrafficOptions& options = {});

    [[nodiscard]] const Instance& instance() const { return instance_; }
    [[nodiscard]] const Problem& problem() const { return instance_.problem(); }
    [[nodiscard]] const Network& network() const { return problem().timed().network; }
    [[nodiscard]] const Schedule& schedule() const { return schedule_; }
    [[nodiscard]] StreamId size() const { return instance_.size(); }
    [[nodiscard]] std::string_view name(StreamId s) const { return instance_.name(s); }

    /// Null for a node that has none.
    [[nodiscard]] const DeviceProfile* profile(NodeId node) const { return profiles_[node]; }
    [[nodiscard]] const DeviceProfile* profile_of_port(LinkId link) const {
        return profile(network().links()[link].from);
    }
    /// The traffic classes of a link's egress port.
    [[nodiscard]] int classes(LinkId link) const;

    [[nodiscard]] NodeId talker(StreamId s) const { return problem().timed().path_of(s).talker; }
    [[nodiscard]] const std::vector<NodeId>& listeners(StreamId s) const {
        return problem().timed().path_of(s).listeners;
    }
    [[nodiscard]] Footprint route(StreamId s) const { return instance_.footprint(s); }
    /// In travel order. O(route log route).
    [[nodiscard]] std::vector<Crossing> crossings(StreamId s) const;
    [[nodiscard]] Buckets<Use> uses_by_link() const;

    [[nodiscard]] Ticks period(StreamId s) const { return instance_.period(s); }
    /// The time after which the stream's rows repeat.
    [[nodiscard]] Ticks repeat(StreamId s) const {
        return static_cast<Ticks>(schedule_.times(s).size()) * period(s);
    }

    /// The frames per period, and the time from the start of one to that of the next.
    [[nodiscard]] std::int64_t burst(StreamId s) const { return stated(s).burst; }
    [[nodiscard]] Ticks spacing(StreamId s) const { return spacings_[s]; }

    /// An Ethernet frame's bytes from its destination address to its check sequence.
    [[nodiscard]] std::int64_t frame_size(StreamId s) const;
    /// How long one frame is on the hop's link; how long it may hold it, from the hop's start, with the
    /// spread of its sizes, --guard and --clock-error; and how long a burst may.
    [[nodiscard]] Ticks wire_time(StreamId s, const Hop& hop) const;
    [[nodiscard]] Ticks frame_time(StreamId s, const Hop& hop) const;
    [[nodiscard]] Ticks burst_time(StreamId s, const Hop& hop) const {
        return rest_of_burst(s) + frame_time(s, hop);
    }

    /// The priority of the stream's socket and VLAN tag, which is the same on all its links.
    [[nodiscard]] int priority(StreamId s) const {
        return stated(s).priority ? *stated(s).priority : priority_;
    }
    /// The traffic class that it wants on a port with so many. `GateList::class_of` has the one that it gets.
    [[nodiscard]] int wanted_class(StreamId s, int classes) const {
        return stated(s).priority ? *stated(s).priority : default_class_.value_or(classes - 1);
    }

private:
    [[nodiscard]] const TimedStream& stated(StreamId s) const { return problem().timed().streams[s]; }
    [[nodiscard]] Ticks rest_of_burst(StreamId s) const { return (burst(s) - 1) * spacing(s); }

    Instance instance_;
    const Schedule& schedule_;
    std::optional<int> default_class_;
    /// That of streams which state none.
    int priority_ = 7;
    Rules wire_rules_;
    std::vector<Ticks> spacings_;
    std::vector<const DeviceProfile*> profiles_;
};

}  // namespace nowait
