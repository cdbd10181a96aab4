#include "algorithms/exact/sections.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace nowait {

std::variant<Sections, Unsupported> find_sections(const Instance& instance) {
    // First the farthest end of the streams that start on each port, then each port's section.
    Sections sections{{}, std::vector<std::uint32_t>(instance.link_count())};
    for (const StreamId s : instance.first_of_profiles()) {
        if (const Footprint footprint = instance.footprint(s); !footprint.empty()) {
            std::uint32_t& end = sections.of_link[footprint[0].link];
            end = std::max(end, footprint[0].link + footprint.size());
        }
    }
    std::uint32_t count = 0;
    std::uint32_t reach = 0;
    for (LinkId link = 0; link < instance.link_count(); ++link) {
        const std::uint32_t end = sections.of_link[link];
        count += link >= reach && end > link ? 1 : 0;
        reach = std::max(reach, end);
        sections.of_link[link] = count - 1;
    }
    sections.periods.resize(count);

    std::vector<StreamId> bounded;
    for (const StreamId s : instance.first_of_profiles()) {
        if (instance.footprint(s).empty()) {
            continue;
        }
        const Ticks period = instance.period(s);
        if (instance.jitter(s) < period - 1) {
            bounded.push_back(s);
        }
        std::vector<Ticks>& periods = sections.periods[sections.of_link[instance.footprint(s)[0].link]];
        const auto place =
            periods.begin() + std::ranges::count_if(periods, [&](Ticks other) { return other > period; });
        if (place != periods.end() && *place == period) {
            continue;
        }
        for (const Ticks other : periods) {
            if (std::max(period, other) % std::min(period, other) != 0) {
                return Unsupported{fmt::format(
                    "the periods are not harmonic: neither of {} and {} divides the other", other, period)};
            }
        }
        periods.insert(place, period);
    }
    for (const StreamId s : bounded) {
        // A stream with its section's longest period has one frame, and so no jitter.
        if (instance.period(s) < sections.periods[sections.of_link[instance.footprint(s)[0].link]].front()) {
            return Unsupported{
                fmt::format("stream {} must keep its jitter within {}, and the theorem lets a frame lie "
                            "anywhere in its period",
                            quote(instance.name(s)), instance.jitter(s))};
        }
    }
    return sections;
}

}  // namespace nowait
