// Draw the ports against time. A frame holds the next port in the next slot, so it covers a piece of one
// diagonal, and two frames collide exactly if their pieces overlap. A diagonal is a word with a bit per port.
#include "core/verify/diagonals.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "core/model/huge_pages.hpp"

namespace nowait {
namespace {

constexpr LinkId ports_per_word = 64;
constexpr Ticks most_diagonals_at_once = Ticks{1} << 22;

/// The bits of the stream's ports among the 64 from `first_port` on.
std::uint64_t ports_of(const Footprint& footprint, LinkId first_port) {
    if (footprint.empty()) {
        return 0;
    }
    const auto below = [&](LinkId port) {
        const LinkId count = std::clamp(port, first_port, first_port + ports_per_word) - first_port;
        return count == ports_per_word ? ~std::uint64_t{0} : (std::uint64_t{1} << count) - 1;
    };
    return below(footprint[0].link + footprint.size()) ^ below(footprint[0].link);
}

/// The ports that a frame holds on one diagonal.
struct Piece {
    std::uint64_t* diagonal;
    std::uint64_t ports;
};

/// Returns the ports on which a piece met another.
std::uint64_t draw(std::span<const Piece> pieces) {
    std::uint64_t overlaps = 0;
    for (const auto& [diagonal, ports] : pieces) {
        overlaps |= *diagonal & ports;
        *diagonal |= ports;
    }
    return overlaps;
}

/// For those 64 ports and the diagonals in `range`. A diagonal has the number of the slot in which it passes
/// the first port of its direction, so frame j of a stream lies on one from `j * period` to the next
/// multiple.
bool is_clean(const Instance& chain, const Schedule& schedule, LinkId first_port, Range range,
              std::span<std::uint64_t> diagonals) {
    const std::uint32_t switches = chain.problem().switches();
    const auto count = static_cast<std::uint64_t>(range.length());
    std::uint64_t overlaps = 0;
    // Pieces lie far apart in memory, so they wait here while their diagonals are fetched.
    std::array<Piece, 256> waiting{};
    std::size_t count_waiting = 0;
    for (StreamId s = 0; s < chain.size(); ++s) {
        const Footprint footprint = chain.footprint(s);
        const std::uint64_t ports = ports_of(footprint, first_port);
        const std::span<const Ticks> times = schedule.times(s);
        if (ports == 0 || times.empty()) {
            continue;
        }
        const LinkId port = footprint[0].link;
        const Ticks ports_upstream = port < switches ? port : port - switches;
        const Ticks period = chain.period(s);
        const Ticks repeat = std::ssize(times) * period;
        for (Ticks base = range.begin < repeat ? 0 : range.begin - range.begin % repeat; base < range.end;
             base += repeat) {
            const Ticks first = base >= range.begin ? 0 : (range.begin - base) / period;
            const Ticks end =
                base + repeat <= range.end ? std::ssize(times) : ceil_div(range.end - base, period);
            const Ticks shift = base - ports_upstream - range.begin;
            for (const Ticks time : times.subspan(first, end - first)) {
                if (const auto diagonal = static_cast<std::uint64_t>(time + shift); diagonal < count) {
                    __builtin_prefetch(&diagonals[diagonal], 1);
                    waiting[count_waiting++] = {&diagonals[diagonal], ports};
                }
                if (count_waiting == waiting.size()) {
                    overlaps |= draw(waiting);
                    count_waiting = 0;
                }
            }
        }
    }
    return (overlaps | draw(std::span(waiting).first(count_waiting))) == 0;
}

}  // namespace

bool is_clean_along_diagonals(const Instance& chain, const Schedule& schedule) {
    constexpr LinkId most_ports = 4 * ports_per_word;
    constexpr Ticks most_diagonals_per_frame = 4;
    const Ticks cycle = chain.hyperperiod();
    if (chain.link_count() > most_ports || cycle > most_diagonals_per_frame * chain.problem().frames()) {
        return false;
    }
    const Ticks at_once = std::min(cycle, most_diagonals_at_once);
    std::vector<std::uint64_t> diagonals;
    diagonals.reserve(at_once);
    prefer_huge_pages(diagonals.data(), at_once * sizeof(std::uint64_t));
    for (LinkId first_port = 0; first_port < chain.link_count(); first_port += ports_per_word) {
        for (Ticks begin = 0; begin < cycle; begin += at_once) {
            diagonals.assign(at_once, 0);
            if (!is_clean(chain, schedule, first_port, {begin, std::min(begin + at_once, cycle)},
                          diagonals)) {
                return false;
            }
        }
    }
    return true;
}

}  // namespace nowait
