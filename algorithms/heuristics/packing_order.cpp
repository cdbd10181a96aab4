#include "algorithms/heuristics/packing_order.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "core/model/buckets.hpp"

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
    LinkClocks clocks(instance.link_count() + 1);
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
    std::vector<Ticks> earliest(instance.link_count() + 1, unbounded);
    for (const StreamId s : instance.first_of_profiles()) {
        const Footprint hops = instance.footprint(s);
        const Hop hop = hops.empty() ? Hop{instance.link_count()} : hops[hops.size() > 2 ? 1 : 0];
        const auto [group, lag] = clocks.find(hop.link);
        groups.push_back(group);
        earliest[group] = std::min(earliest[group], origins.emplace_back(lag - hop.start));
    }
    for (std::size_t profile = 0; profile < origins.size(); ++profile) {
        origins[profile] -= earliest[groups[profile]];
    }
    return origins;
}

}  // namespace

std::vector<OrderedStream> packing_order(const Instance& instance, std::span<const StreamId> streams,
                                         const Budget& budget) {
    const std::vector<Ticks> origins =
        instance.is_chain() ? std::vector<Ticks>() : timed_origins(instance, budget);
    struct Entry {
        /// The period, the frame's length negated, the origin, the hops negated, and the path.
        std::tuple<Ticks, Ticks, Ticks, std::int32_t, std::uint32_t> key;
        std::uint32_t profile;
    };
    // Many streams share a profile, so only the profiles are sorted.
    constexpr std::uint32_t unseen = UINT32_MAX;
    std::vector<std::uint32_t> ranks(instance.profile_count(), unseen);
    std::vector<Entry> entries;
    for (const StreamId s : streams) {
        budget.spend(2);
        if (const std::uint32_t profile = instance.profile_number(s);
            std::exchange(ranks[profile], 0) == unseen) {
            const Footprint footprint = instance.footprint(s);
            const std::uint32_t path = !instance.is_chain() ? instance.problem().timed().streams[s].path
                                       : footprint.empty()  ? 0
                                                            : footprint[0].link;
            entries.push_back({{instance.period(s), -footprint.longest_hop(),
                                instance.is_chain() ? instance.offsets(s).begin : origins[profile],
                                -static_cast<std::int32_t>(footprint.size()), path},
                               profile});
        }
    }
    std::ranges::sort(entries, budgeted(budget, std::less<>()), &Entry::key);
    std::vector<Ticks> origin_of_rank;
    for (std::size_t k = 0; k < entries.size(); ++k) {
        if (k == 0 || entries[k].key != entries[k - 1].key) {
            origin_of_rank.push_back(std::get<2>(entries[k].key));
        }
        ranks[entries[k].profile] = static_cast<std::uint32_t>(origin_of_rank.size() - 1);
    }
    Buckets<OrderedStream> by_rank;
    by_rank.assign(origin_of_rank.size(), [&](const auto& emit) {
        for (const StreamId s : streams) {
            budget.spend(1);
            const std::uint32_t rank = ranks[instance.profile_number(s)];
            emit(rank, OrderedStream{s, origin_of_rank[rank]});
        }
    });
    return by_rank.values();
}

}  // namespace nowait
