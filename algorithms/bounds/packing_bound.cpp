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
    Ticks shortest = unbounded;
    /// The strictly periodic stream with the shortest period, which cuts time the finest.
    std::optional<StreamId> divider;
    Ticks divider_length = 0;
    /// Gathered only where the link is nearly full.
    std::set<Ticks> lengths;
};

/// Up to `most` of `links`, in their order.
std::vector<BadPacking> bad_packings(const Instance& instance, std::span<const LinkLoad> links,
                                     std::size_t most, const Budget& budget) {
    std::vector<BadPacking> found;
    if (links.empty()) {
        return found;
    }
    std::vector<Traffic> traffic(links.size());
    std::vector<Traffic*> of_link(instance.link_count());
    for (std::size_t i = 0; i < links.size(); ++i) {
        of_link[links[i].link] = &traffic[i];
    }
    const auto for_each_hop = [&](const auto& visit) {
        for (const StreamId s : instance.first_of_profiles()) {
            budget.spend(instance.footprint(s).size());
            for (const Hop& hop : instance.footprint(s)) {
                if (of_link[hop.link] != nullptr) {
                    visit(s, hop.length, *of_link[hop.link]);
                }
            }
        }
    };
    for_each_hop([&](StreamId s, Ticks length, Traffic& on_link) {
        on_link.shortest = std::min(on_link.shortest, length);
        if (instance.jitter(s) == 0 &&
            (!on_link.divider || instance.period(s) < instance.period(*on_link.divider))) {
            on_link.divider = s;
            on_link.divider_length = length;
        }
    });
    const auto period_at = [&](std::size_t i) { return instance.period(*traffic[i].divider); };
    const auto exceeds = [&](std::size_t i, Ticks usable) {
        return links[i].demand > instance.hyperperiod() / period_at(i) * usable;
    };

    // Less than the shortest frame is ever wasted, so most links need no sums.
    std::vector<std::size_t> nearly_full;
    for (std::size_t i = 0; i < links.size(); ++i) {
        if (traffic[i].divider && traffic[i].divider_length <= period_at(i) &&
            exceeds(i, period_at(i) - traffic[i].shortest)) {
            nearly_full.push_back(i);
        } else {
            of_link[links[i].link] = nullptr;
        }
    }
    if (!nearly_full.empty()) {
        for_each_hop([](StreamId, Ticks length, Traffic& on_link) { on_link.lengths.insert(length); });
    }
    for (auto i = nearly_full.begin(); i != nearly_full.end() && found.size() < most; ++i) {
        const Traffic& on_link = traffic[*i];
        const Ticks own = on_link.divider_length;
        if (const Ticks usable = own + best_fill(on_link.lengths, period_at(*i) - own, budget);
            exceeds(*i, usable)) {
            found.push_back({links[*i].link, *on_link.divider, usable, links[*i].demand});
        }
    }
    return found;
}

}  // namespace

std::optional<BadPacking> find_bad_packing(const Instance& instance, const Budget& budget) {
    if (instance.is_chain()) {
        return std::nullopt;
    }
    constexpr std::size_t links_tried = 8;
    const std::vector<BadPacking> found =
        bad_packings(instance, fullest_links(instance, links_tried), 1, budget);
    return found.empty() ? std::nullopt : std::optional(found.front());
}

std::vector<BadPacking> find_bad_packings(const Instance& instance, const Budget& budget) {
    if (instance.is_chain()) {
        return {};
    }
    std::vector<LinkLoad> links = fullest_links(instance, instance.link_count());
    std::erase_if(links, [&](const LinkLoad& load) { return load.demand > instance.hyperperiod(); });
    return bad_packings(instance, links, links.size(), budget);
}

}  // namespace nowait
