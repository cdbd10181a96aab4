#include "algorithms/heuristics/link_gaps.hpp"

namespace nowait {

LinkGaps::LinkGaps(const Instance& instance, const Occupancy& occupancy, const Budget& budget)
    : occupancy_(occupancy), budget_(budget), span_(instance.cycle()), links_(instance.link_count()) {}

void LinkGaps::take(const Footprint& footprint, Ticks cycle, Ticks time) {
    change(footprint, cycle, time, false);
}

void LinkGaps::release(const Footprint& footprint, Ticks cycle, Ticks time) {
    change(footprint, cycle, time, true);
}

void LinkGaps::change(const Footprint& footprint, Ticks cycle, Ticks time, bool is_released) {
    // Bounds the cost of a change, and the gaps of a link at this many per job.
    constexpr Ticks most_repeats = 256;
    constexpr std::int64_t work_per_repeat = 4;
    const Ticks repeats = span_ / cycle;
    budget_.spend(1 + footprint.size() / 4);
    const double share_per_tick = (is_released ? 1 : -1) / static_cast<double>(cycle);
    for (const Hop& hop : footprint) {
        LinkState& link = links_[hop.link];
        link.free_share += share_per_tick * static_cast<double>(hop.length);
        if (repeats > most_repeats && !link.is_too_busy) {
            link = {.free_share = link.free_share, .is_too_busy = true};
        }
        if (!link.is_listed) {
            continue;
        }
        budget_.spend(work_per_repeat * repeats);
        for (Ticks begin = floor_mod(time + hop.start, cycle); begin < span_; begin += cycle) {
            for_each_piece(begin, hop.length, span_, [&](Range piece) {
                (is_released ? add_interval : remove_interval)(link.gaps, piece);
            });
        }
    }
}

Hop LinkGaps::draw_bottleneck(const Footprint& footprint, Random& random) const {
    Hop fullest = footprint[0];
    double least_free = 2;
    for (const Hop& hop : footprint) {
        if (const double free = links_[hop.link].free_share * (1 + random.fraction() / 2);
            free < least_free) {
            least_free = free;
            fullest = hop;
        }
    }
    return fullest;
}

std::optional<Ticks> LinkGaps::draw_time(const Hop& hop, Random& random) {
    constexpr int most_tries = 16;
    LinkState& link = links_[hop.link];
    if (!link.is_listed && !link.is_too_busy) {
        for (const Range& gap : occupancy_.gaps_on(hop.link, span_, budget_)) {
            budget_.spend(2);
            link.gaps.insert(link.gaps.lower_bound(gap.end), gap);
        }
        link.is_listed = true;
    }
    for (int tries = 0; tries < most_tries && link.gaps.size() > 0; ++tries) {
        budget_.spend(1);
        const Range gap = link.gaps[link.gaps.random_place(random)];
        if (gap.length() >= hop.length) {
            return (random.below(2) == 0 ? gap.begin : gap.end - hop.length) - hop.start;
        }
    }
    return std::nullopt;
}

}  // namespace nowait
