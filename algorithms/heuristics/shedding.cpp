#include "algorithms/heuristics/shedding.hpp"

#include <algorithm>

#include "algorithms/bounds/loads.hpp"
#include "algorithms/heuristics/first_fit.hpp"

namespace nowait {
namespace {

double share_of(const Instance& instance, StreamId s, const Hop& hop) {
    return static_cast<double>(hop.length) / static_cast<double>(instance.period(s));
}

/// Per link, the share of its time that the unplaced among `turns` lack, discounted where it has room.
std::vector<double> shortages(const Instance& instance, std::span<const Turn> turns, const Schedule& schedule,
                              const std::vector<Ticks>& demands) {
    std::vector<double> shortage(instance.link_count());
    for (const Turn& turn : turns) {
        if (schedule.times(turn.stream).empty()) {
            for (const Hop& hop : instance.footprint(turn.stream)) {
                const double load =
                    static_cast<double>(demands[hop.link]) / static_cast<double>(instance.hyperperiod());
                shortage[hop.link] += share_of(instance, turn.stream, hop) * load * load;
            }
        }
    }
    return shortage;
}

}  // namespace

Schedule place_most(const Instance& instance, std::span<const Turn> order, const TimeLimit& limit) {
    const std::vector<Ticks> demands = link_demands(instance);
    std::vector<Turn> turns(order.begin(), order.end());
    std::size_t kept = turns.size();
    Schedule best = pack_strictly(instance, turns, limit);
    std::size_t fewest = best.unplaced().size();
    std::vector<double> shortage = shortages(instance, turns, best, demands);
    for (std::size_t missing = fewest; turns.size() - kept + 1 < fewest && !limit.passed();) {
        std::vector<std::pair<double, std::size_t>> relief;
        for (std::size_t i = 0; i < kept; ++i) {
            double sum = 0;
            for (const Hop& hop : instance.footprint(turns[i].stream)) {
                sum -= share_of(instance, turns[i].stream, hop) * shortage[hop.link];
            }
            relief.emplace_back(sum, i);
        }
        const std::size_t count = std::min(1 + missing / 128, kept);
        if (count == 0) {
            break;
        }
        std::ranges::partial_sort(relief, relief.begin() + static_cast<std::ptrdiff_t>(count));
        std::vector<bool> is_shed(instance.size());
        for (std::size_t i = 0; i < count; ++i) {
            is_shed[turns[relief[i].second].stream] = true;
        }
        std::stable_partition(turns.begin(), turns.begin() + static_cast<std::ptrdiff_t>(kept),
                              [&](const Turn& turn) { return !is_shed[turn.stream]; });
        kept -= count;

        Schedule pass = pack_strictly(instance, turns, limit);
        shortage = shortages(instance, std::span(turns).first(kept), pass, demands);
        missing = pass.unplaced().size();
        if (missing < fewest) {
            fewest = missing;
            best = std::move(pass);
        }
    }
    return best;
}

}  // namespace nowait
