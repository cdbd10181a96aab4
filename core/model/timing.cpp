#include "core/model/timing.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/error.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

Ticks checked_wire(const Link& link, std::int64_t bytes) {
    const Ticks time = link.wire(bytes);
    if (time > limits::delay) {
        throw InputError(fmt::format("{} B at {} bit/s exceed the limit of {} ns on one link", bytes,
                                     link.bits_per_second, limits::delay));
    }
    return time;
}

}  // namespace

HopTimer::HopTimer(const Network& network, const Rules& rules)
    : network_(network), rules_(rules), arrival_(network.nodes().size()) {}

Ticks HopTimer::append_footprint(const Path& path, std::int64_t bytes, std::vector<Hop>& hops) {
    const std::int64_t received = bytes + rules_.overhead + network_.framing().preamble;
    for (const LinkId id : path.route) {
        const Link& link = network_.links()[id];
        Hop hop{id, 0, checked_wire(link, received + network_.framing().gap) + rules_.guard};
        if (link.from != path.talker) {
            const Hop& before = arrival_[link.from];
            const Link& in = network_.links()[before.link];
            // A faster link would run out of bits to send, so the switch stores the frame first.
            const bool cuts_through = in.header_bytes && link.bits_per_second <= in.bits_per_second;
            const std::int64_t needed = cuts_through ? *in.header_bytes : received;
            hop.start = before.start + checked_wire(in, needed) + in.propagation + in.processing;
        }
        hops.push_back(arrival_[link.to] = hop);
    }
    Ticks latency = 0;
    for (const NodeId listener : path.listeners) {
        const Link& last = network_.links()[arrival_[listener].link];
        latency = std::max(latency, arrival_[listener].start + last.wire(received) + last.propagation);
    }
    if (latency > limits::hyperperiod) {
        throw InputError(fmt::format("the latency exceeds the limit of {} ns", limits::hyperperiod));
    }
    return latency;
}

}  // namespace nowait
