#include "algorithms/bounds/packing_bound.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "algorithms/bounds/loads.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

/// The largest sum up to `room` of any of `lengths`, each as often as wanted. `room` if that is too much
/// work.
Ticks best_fill(const std::set<Ticks>& lengths, Ticks room, const Budget& budget) {
    const Ticks unit = std::accumulate(lengths.begin(), lengths.end(), Ticks{0}, std::gcd<Ticks, Ticks>);
    if (Wide{room / unit} * lengths.size() > limits::packing_steps) {
        return room;
    }
    std::vector<bool> reached(room / unit + 1);
    reached[0] = true;
    for (const Ticks length : lengths) {
        budget.spend(reached.size());
        for (std::size_t sum = length / unit; sum < reached.size(); ++sum) {
            reached[sum] = reached[sum] || reached[sum - length / unit];
        }
    }
    return (std::find(reached.rbegin(), reached.rend(), true).base() - reached.begin() - 1) * unit;
}

struct Traffic {
    std::set<Ticks> lengths;
    /// The strictly periodic stream with the shortest period, which cuts time the finest.
    std::optional<StreamId> divider;
    Ticks divider_length = 0;
};

}  // namespace

std::optional<BadPacking> find_bad_packing(const Instance& instance, const Budget& budget) {
    if (instance.is_chain()) {
        return std::nullopt;
    }
    constexpr std::size_t links_tried = 8;
    const std::vector<LinkLoad> fullest = fullest_links(instance, links_tried);
    std::vector<Traffic> traffic(fullest.size());
    for (StreamId s = 0; s < instance.size() && !fullest.empty(); ++s) {
        budget.spend(instance.footprint(s).size());
        for (const Hop& hop : instance.footprint(s)) {
            const auto place = std::ranges::find(fullest, hop.link, &LinkLoad::link);
            if (place == fullest.end()) {
                continue;
            }
            Traffic& on_link = traffic[place - fullest.begin()];
            on_link.lengths.insert(hop.length);
            if (instance.jitter(s) == 0 &&
                (!on_link.divider || instance.period(s) < instance.period(*on_link.divider))) {
                on_link.divider = s;
                on_link.divider_length = hop.length;
            }
        }
    }
    for (std::size_t i = 0; i < fullest.size(); ++i) {
        const auto& [lengths, divider, own] = traffic[i];
        const Ticks period = divider ? instance.period(*divider) : 0;
        const auto exceeds = [&](Ticks usable) {
            return fullest[i].demand > instance.hyperperiod() / period * usable;
        };
        // Less than the shortest frame is ever wasted, so most links need no sums.
        if (own <= period && divider && exceeds(period - *lengths.begin())) {
            if (const Ticks usable = own + best_fill(lengths, period - own, budget); exceeds(usable)) {
                return BadPacking{fullest[i].link, *divider, usable, fullest[i].demand};
            }
        }
    }
    return std::nullopt;
}

}  // namespace nowait
