// Draw the ports against time. A frame holds the next port in the next slot, so it covers a piece of one
// diagonal, and two frames collide exactly if their pieces overlap. A diagonal is a word with a bit per port.
#include "core/verify/diagonals.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <vector>

#include "core/model/huge_pages.hpp"

namespace nowait {
namespace {

/// A narrow word keeps the diagonals of a train in the cache.
using PortBits = std::uint32_t;
constexpr LinkId ports_per_word = 32;
constexpr Ticks most_diagonals_at_once = Ticks{1} << 23;

/// The streams that hold some of the ports of a word, with the bits of those ports, by the time after which
/// they repeat.
using PortUsers = std::map<Ticks, std::vector<std::pair<StreamId, PortBits>>>;

PortUsers users_of(const Instance& chain, const Schedule& schedule, LinkId first_port) {
    const auto below = [&](LinkId port) {
        const LinkId count = std::clamp(port, first_port, first_port + ports_per_word) - first_port;
        return static_cast<PortBits>((std::uint64_t{1} << count) - 1);
    };
    PortUsers users;
    for (StreamId s = 0; s < chain.size(); ++s) {
        const Footprint footprint = chain.footprint(s);
        const PortBits ports =
            footprint.empty() ? 0 : below(footprint[0].link + footprint.size()) ^ below(footprint[0].link);
        if (ports != 0 && !schedule.times(s).empty()) {
            users[std::ssize(schedule.times(s)) * chain.period(s)].emplace_back(s, ports);
        }
    }
    return users;
}

/// Draws a stream on the diagonals from number `first` on, and returns the ports on which it met another. A
/// diagonal has the number of the slot in which it passes the first port of its direction, so frame j of a
/// stream lies on one from `j * period` to the next multiple.
PortBits draw_pieces(const Instance& chain, std::span<const Ticks> times, StreamId s, PortBits ports,
                     Ticks first, std::span<PortBits> diagonals) {
    const LinkId port = chain.footprint(s)[0].link;
    const std::uint32_t switches = chain.problem().switches();
    const Ticks ports_upstream = port < switches ? port : port - switches;
    const Ticks period = chain.period(s);
    const Ticks repeat = std::ssize(times) * period;
    const Ticks end = first + std::ssize(diagonals);
    PortBits met = 0;
    for (Ticks base = first < repeat ? 0 : first - first % repeat; base < end; base += repeat) {
        const Ticks first_row = base >= first ? 0 : (first - base) / period;
        const Ticks end_row = base + repeat <= end ? std::ssize(times) : ceil_div(end - base, period);
        const Ticks shift = base - ports_upstream - first;
        for (const Ticks time : times.subspan(first_row, end_row - first_row)) {
            if (const auto diagonal = static_cast<std::uint64_t>(time + shift); diagonal < diagonals.size()) {
                met |= diagonals[diagonal] & ports;
                diagonals[diagonal] |= ports;
            }
        }
    }
    return met;
}

/// For the diagonals in `range`. While all streams so far repeat sooner than it ends, only their first
/// repetition is drawn, and then copied.
bool is_clean(const Instance& chain, const Schedule& schedule, const PortUsers& users, Range range,
              std::vector<PortBits>& diagonals) {
    PortBits met = 0;
    diagonals.assign(1, 0);
    for (const auto& [repeat, streams] : users) {
        const auto known = std::ssize(diagonals);
        const Ticks needed = std::min(saturated_lcm(known, repeat), range.length());
        diagonals.resize(needed);
        for (Ticks filled = known; filled < needed && repeat != users.begin()->first; filled *= 2) {
            std::copy_n(diagonals.begin(), std::min(filled, needed - filled), diagonals.begin() + filled);
        }
        for (const auto& [s, ports] : streams) {
            met |= draw_pieces(chain, schedule.times(s), s, ports, range.begin, diagonals);
        }
    }
    return met == 0;
}

}  // namespace

bool is_clean_along_diagonals(const Instance& chain, const Schedule& schedule) {
    constexpr LinkId most_ports = 256;
    constexpr Ticks most_diagonals_per_frame = 4;
    const Ticks cycle = chain.hyperperiod();
    if (chain.link_count() > most_ports || cycle > most_diagonals_per_frame * chain.problem().frames()) {
        return false;
    }
    const Ticks at_once = std::min(cycle, most_diagonals_at_once);
    std::vector<PortBits> diagonals;
    diagonals.reserve(at_once);
    prefer_huge_pages(diagonals.data(), at_once * sizeof(PortBits));
    for (LinkId first_port = 0; first_port < chain.link_count(); first_port += ports_per_word) {
        const PortUsers users = users_of(chain, schedule, first_port);
        for (Ticks begin = 0; begin < cycle; begin += at_once) {
            if (!is_clean(chain, schedule, users, {begin, std::min(begin + at_once, cycle)}, diagonals)) {
                return false;
            }
        }
    }
    return true;
}

}  // namespace nowait
