#include "algorithms/heuristics/packing_order.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/model/buckets.hpp"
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

/// Per profile of the instance. The first and last hop are left out: a station's link serves both directions,
/// whose clocks differ.
std::vector<Ticks> timed_origins(const Instance& instance, const Budget& budget) {
    LinkClocks clocks(instance.link_count());
    std::vector<bool> seen(instance.routes().id_count());
    for (const StreamId s : instance.first_of_profiles()) {
        const Footprint hops = instance.footprint(s);
        const Routes::Id route = instance.routes().id_of(s);
        budget.spend(hops.size());
        for (std::uint32_t k = 2; !seen[route] && k + 1 < hops.size(); ++k) {
            clocks.relate(hops[k - 1], hops[k]);
        }
        seen[route] = true;
    }
    std::vector<Ticks> origins;
    std::vector<LinkId> groups;
    std::vector<Ticks> earliest(instance.link_count(), unbounded);
    for (const StreamId s : instance.first_of_profiles()) {
        const Hop hop = instance.footprint(s)[instance.footprint(s).size() > 2 ? 1 : 0];
        const auto [group, lag] = clocks.find(hop.link);
        groups.push_back(group);
        earliest[group] = std::min(earliest[group], origins.emplace_back(lag - hop.start));
    }
    for (std::size_t profile = 0; profile < origins.size(); ++profile) {
        origins[profile] -= earliest[groups[profile]];
    }
    return origins;
}

constexpr std::uint32_t no_rank = UINT32_MAX;

/// Per profile of the instance, its place in the packing order. Profiles that tie share one, and those that
/// cannot be placed have none.
std::vector<std::uint32_t> rank_profiles(const Instance& instance, const std::vector<Ticks>& origins,
                                         const Budget& budget) {
    struct Entry {
        /// The period, the frame's length negated, the origin, the hops negated, and the path.
        std::tuple<Ticks, Ticks, Ticks, std::int64_t, std::uint32_t> key;
        std::uint32_t profile;
    };
    std::vector<Entry> entries;
    entries.reserve(instance.profile_count());
    for (const StreamId s : instance.first_of_profiles()) {
        budget.spend(4);
        if (can_be_placed(instance, s)) {
            const Footprint footprint = instance.footprint(s);
            const std::uint32_t profile = instance.profile_number(s);
            const std::uint32_t path =
                instance.is_chain() ? footprint[0].link : instance.problem().timed().streams[s].path;
            entries.push_back({{instance.period(s), -footprint.longest_hop(), origins[profile],
                                -std::int64_t{footprint.size()}, path},
                               profile});
        }
    }
    std::ranges::sort(entries, budgeted(budget, std::less<>()), &Entry::key);
    std::vector<std::uint32_t> ranks(instance.profile_count(), no_rank);
    for (std::uint32_t k = 0, rank = 0; k < entries.size(); ++k) {
        rank += k > 0 && entries[k].key != entries[k - 1].key ? 1 : 0;
        ranks[entries[k].profile] = rank;
    }
    return ranks;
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
    std::vector<Ticks> origins = instance.is_chain() ? std::vector<Ticks>() : timed_origins(instance, budget);
    for (std::size_t profile = origins.size(); profile < instance.profile_count(); ++profile) {
        origins.push_back(instance.offsets(instance.first_of_profiles()[profile]).begin);
    }
    const std::vector<std::uint32_t> ranks = rank_profiles(instance, origins, budget);
    const std::vector<Ticks> parts = part_starts(instance);
    Buckets<OrderedStream> by_rank;
    by_rank.assign(ranks.size(), [&](const auto& emit) {
        for (StreamId s = 0; s < instance.size(); ++s) {
            budget.spend(2);
            const std::uint32_t profile = instance.profile_number(s);
            if (ranks[profile] != no_rank && !instance.problem().is_kept(s)) {
                emit(ranks[profile], OrderedStream{s, origins[profile] + (parts.empty() ? 0 : parts[s])});
            }
        }
    });
    std::vector<OrderedStream> order = by_rank.values();
    if (!parts.empty()) {
        std::ranges::stable_sort(order, budgeted(budget, std::less<>()), [&](const OrderedStream& entry) {
            return std::pair(instance.period(entry.stream), parts[entry.stream]);
        });
    }
    return order;
}

}  // namespace nowait
