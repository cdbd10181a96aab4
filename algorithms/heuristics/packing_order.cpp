#include "algorithms/heuristics/packing_order.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/model/random.hpp"

namespace nowait {
namespace {

/// Gives the links clocks that run behind each other by the hop delays, as far as the routes agree on them.
/// A union-find in which each link knows its lag behind its parent.
class LinkClocks {
public:
    explicit LinkClocks(LinkId links) : parent_(links), lag_(links) {
        std::iota(parent_.begin(), parent_.end(), 0);
    }

    /// The link's group, and its lag behind that group's root.
    std::pair<LinkId, Ticks> find(LinkId link) {
        Ticks lag = 0;
        for (; parent_[link] != link; link = parent_[link]) {
            lag_[link] += lag_[parent_[link]];
            parent_[link] = parent_[parent_[link]];
            lag += lag_[link];
        }
        return {link, lag};
    }

    void relate(const Hop& before, const Hop& after) {
        const auto [root, lag] = find(before.link);
        const auto [other_root, other_lag] = find(after.link);
        if (root != other_root) {
            parent_[other_root] = root;
            lag_[other_root] = lag + after.start - before.start - other_lag;
        }
    }

private:
    std::vector<LinkId> parent_;
    std::vector<Ticks> lag_;
};

/// The first and last hop are left out: a station's link serves both directions, whose clocks differ.
std::vector<Ticks> timed_origins(const Instance& instance, const Budget& budget) {
    LinkClocks clocks(instance.link_count());
    std::vector<bool> seen(instance.routes().id_count());
    for (StreamId s = 0; s < instance.size(); ++s) {
        const Footprint hops = instance.footprint(s);
        const Routes::Id route = instance.routes().id_of(s);
        budget.spend(hops.size());
        for (std::uint32_t k = 2; !seen[route] && k + 1 < hops.size(); ++k) {
            clocks.relate(hops[k - 1], hops[k]);
        }
        seen[route] = true;
    }
    std::vector<Ticks> origins(instance.size());
    std::vector<LinkId> groups(instance.size());
    std::vector<Ticks> earliest(instance.link_count(), unbounded);
    for (StreamId s = 0; s < instance.size(); ++s) {
        const Hop hop = instance.footprint(s)[instance.footprint(s).size() > 2 ? 1 : 0];
        std::tie(groups[s], origins[s]) = clocks.find(hop.link);
        origins[s] -= hop.start;
        earliest[groups[s]] = std::min(earliest[groups[s]], origins[s]);
    }
    for (StreamId s = 0; s < instance.size(); ++s) {
        origins[s] -= earliest[groups[s]];
    }
    return origins;
}

/// Where routes form a mesh, no clocks fit them all, and frames leave slivers that every later search must
/// pass. So a large instance is packed as many smaller ones, each from its own part of the period on, which
/// keeps the cost per stream the same at any size. Returns where each stream's part begins.
std::vector<Ticks> part_starts(const Instance& instance) {
    constexpr StreamId streams_per_part = 1500;
    const Ticks parts = instance.size() / streams_per_part;
    if (parts < 2 || !instance.problem().has_several_routes()) {
        return {};
    }
    Ticks shortest = unbounded;
    for (StreamId s = 0; s < instance.size(); ++s) {
        shortest = std::min(shortest, instance.period(s));
    }
    const Ticks part = std::max<Ticks>(shortest / parts, 1);
    std::vector<Ticks> starts(instance.size());
    Random random(0);
    for (StreamId s = 0; s < instance.size(); ++s) {
        starts[s] = part * random.below(instance.period(s) / part);
    }
    return starts;
}

}  // namespace

bool can_be_placed(const Instance& instance, StreamId s) {
    const Ticks tick = instance.rules().tick;
    const bool can_keep_the_tick =
        tick == 1 || instance.jitter(s) >= tick - std::gcd(instance.period(s), tick);
    return instance.window(s).length() > 0 && instance.footprint(s).longest_hop() <= instance.period(s) &&
           can_keep_the_tick;
}

std::vector<Ticks> frame_cycles(const Instance& instance, const Budget& budget) {
    constexpr std::int64_t few_frames = 100'000;
    const Ticks base_cycles = instance.cycle() / instance.problem().base_cycle();
    std::vector<Ticks> cycles(instance.size(), instance.cycle());
    if (Wide{instance.problem().frames()} * (instance.cycle() / instance.hyperperiod()) <= few_frames) {
        return cycles;
    }
    std::vector<Ticks> of_link(instance.link_count(), instance.rules().tick);
    for (StreamId s = 0; s < instance.size(); ++s) {
        const auto kept_rows =
            static_cast<Ticks>(instance.problem().is_kept(s) ? instance.problem().kept().times(s).size() : 1);
        budget.spend(std::int64_t{8} * instance.footprint(s).size());
        for (const Hop& hop : instance.footprint(s)) {
            of_link[hop.link] = saturated_lcm(of_link[hop.link], instance.period(s) * kept_rows);
        }
    }
    for (StreamId s = 0; s < instance.size(); ++s) {
        Ticks cycle = instance.period(s);
        budget.spend(std::int64_t{4} * instance.footprint(s).size());
        for (const Hop& hop : instance.footprint(s)) {
            cycle = saturated_lcm(cycle, of_link[hop.link]);
        }
        cycles[s] = cycle * base_cycles;
    }
    return cycles;
}

std::vector<OrderedStream> packing_order(const Instance& instance, const Budget& budget) {
    const std::vector<Ticks> origins =
        instance.is_chain() ? std::vector<Ticks>() : timed_origins(instance, budget);
    const std::vector<Ticks> parts = part_starts(instance);
    struct Key {
        Ticks period;
        Ticks part;
        Ticks minus_length;
        Ticks origin;
        std::uint32_t fewer_hops;
        std::uint32_t path;
        StreamId stream;

        bool operator<(const Key& other) const {
            return std::tie(period, part, minus_length, origin, fewer_hops, path, stream) <
                   std::tie(other.period, other.part, other.minus_length, other.origin, other.fewer_hops,
                            other.path, other.stream);
        }
    };
    std::vector<Key> keys;
    keys.reserve(instance.size());
    for (StreamId s = 0; s < instance.size(); ++s) {
        budget.spend(4);
        if (!instance.problem().is_kept(s) && can_be_placed(instance, s)) {
            const Footprint footprint = instance.footprint(s);
            keys.push_back(
                {instance.period(s), parts.empty() ? 0 : parts[s], -footprint.longest_hop(),
                 instance.is_chain() ? instance.offsets(s).begin : origins[s], UINT32_MAX - footprint.size(),
                 instance.is_chain() ? footprint[0].link : instance.problem().timed().streams[s].path, s});
        }
    }
    std::sort(keys.begin(), keys.end(), budgeted(budget, std::less<>()));
    std::vector<OrderedStream> order;
    order.reserve(keys.size());
    for (const Key& key : keys) {
        order.push_back({key.stream, key.part + key.origin});
    }
    return order;
}

}  // namespace nowait
