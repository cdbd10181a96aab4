#include "algorithms/exact/convert.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "core/model/error.hpp"
#include "core/model/line.hpp"

namespace nowait {
namespace {

/// The slowest hop of the largest frame: between switches, or anywhere if no stream leaves its switch.
Ticks forwarding_time(const Instance& instance) {
    const Network& network = instance.problem().timed().network;
    Ticks between_switches = 0;
    Ticks anywhere = 0;
    for (StreamId s = 0; s < instance.size(); ++s) {
        for (const Hop& hop : instance.footprint(s)) {
            const Link& link = network.links()[hop.link];
            const Ticks time = hop.length + link.propagation + link.processing;
            anywhere = std::max(anywhere, time);
            between_switches = std::max(
                between_switches, network.is_switch(link.from) && network.is_switch(link.to) ? time : 0);
        }
    }
    return between_switches > 0 ? between_switches : anywhere;
}

void choose_slot(const Instance& instance, bool power_of_two, Conversion& result) {
    result.forwarding_time = forwarding_time(instance);
    result.block = instance.hyperperiod();
    for (StreamId s = 0; s < instance.size(); ++s) {
        result.block = std::gcd(result.block, instance.period(s));
    }
    result.slots_per_block = result.block / std::max<Ticks>(result.forwarding_time, 1);
    if (result.slots_per_block == 0) {
        throw InputError(fmt::format(
            "no slot holds the forwarding time of {} ns and divides all periods, whose gcd is {} ns",
            result.forwarding_time, result.block));
    }
    if (!power_of_two) {
        return;
    }
    result.slots_per_block =
        static_cast<Ticks>(std::bit_floor(static_cast<std::uint64_t>(result.slots_per_block)));
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (!std::has_single_bit(static_cast<std::uint64_t>(instance.period(s) / result.block))) {
            throw InputError(fmt::format(
                "no slot makes all periods powers of two: stream {} has {} times their gcd of {} ns, "
                "and periods are never rounded",
                quote(instance.name(s)), instance.period(s) / result.block, result.block));
        }
    }
}

}  // namespace

Conversion convert_to_slots(const Instance& timed, bool power_of_two) {
    const TimedProblem& problem = timed.problem().timed();
    const auto shape = find_line(problem.network);
    if (const auto* other = std::get_if<std::string>(&shape)) {
        throw InputError(fmt::format("the network is {}, and the slot model needs a line", *other));
    }
    const Line& line = std::get<Line>(shape);
    Conversion result{.switches = line.switches};
    choose_slot(timed, power_of_two, result);
    for (StreamId s = 0; s < timed.size(); ++s) {
        const Path& path = problem.paths[problem.streams[s].path];
        const std::uint32_t src = line.position[path.talker];
        std::uint32_t leftmost = src;
        std::uint32_t rightmost = src;
        for (const NodeId listener : path.listeners) {
            leftmost = std::min(leftmost, line.position[listener]);
            rightmost = std::max(rightmost, line.position[listener]);
        }
        if (leftmost == 0) {
            throw InputError(
                fmt::format("stream {} has an end that hangs on no switch", quote(timed.name(s))));
        }
        const Ticks period = timed.period(s) / result.block * result.slots_per_block;
        result.problem.names.insert(timed.name(s));
        result.problem.streams.push_back({src, rightmost > src ? rightmost : leftmost, period});
        if (leftmost < src && src < rightmost) {
            std::string name = fmt::format("{}.left", timed.name(s));
            while (timed.problem().names().find(name) || !result.problem.names.insert(name).second) {
                name += '_';
            }
            result.problem.streams.push_back({src, leftmost, period});
        }
        result.multicasts += path.listeners.size() > 1 ? 1 : 0;
        result.deadlines += problem.streams[s].deadline != unbounded ? 1 : 0;
        result.windows += problem.streams[s].bounds ? 1 : 0;
        result.priorities += problem.streams[s].priority ? 1 : 0;
        result.jitter_bounds += timed.jitter(s) < timed.period(s) - 1 ? 1 : 0;
    }
    return result;
}

}  // namespace nowait
