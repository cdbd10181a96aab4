#include "algorithms/heuristics/packing_order.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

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
std::vector<Ticks> timed_origins(const Instance& instance) {
    LinkClocks clocks(instance.link_count());
    std::vector<bool> seen(instance.timed()->paths.size());
    for (StreamId s = 0; s < instance.size(); ++s) {
        const Footprint hops = instance.footprint(s);
        const std::uint32_t path = instance.timed()->streams[s].path;
        for (std::uint32_t k = 2; !seen[path] && k + 1 < hops.size(); ++k) {
            clocks.relate(hops[k - 1], hops[k]);
        }
        seen[path] = true;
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

}  // namespace

Ticks longest_hop(const Footprint& footprint) {
    Ticks longest = 0;
    footprint.for_each_run([&](const Hop& hop, std::uint32_t) { longest = std::max(longest, hop.length); });
    return longest;
}

bool can_be_placed(const Instance& instance, StreamId s) {
    const Ticks tick = instance.rules().tick;
    return instance.latency(s) <= instance.deadline(s) && instance.offsets(s).length() > 0 &&
           longest_hop(instance.footprint(s)) <= instance.period(s) &&
           (tick == 1 || instance.period(s) % tick == 0 ||
            (instance.jitter(s) > 0 && instance.hyperperiod() % tick == 0));
}

std::vector<Turn> packing_order(const Instance& instance) {
    const TimedProblem* timed = instance.timed();
    const std::vector<Ticks> origins = timed != nullptr ? timed_origins(instance) : std::vector<Ticks>();
    struct Key {
        Ticks period;
        Ticks minus_length;
        Ticks origin;
        std::uint32_t fewer_hops;
        std::uint32_t path;
        StreamId stream;

        bool operator<(const Key& other) const {
            return std::tie(period, minus_length, origin, fewer_hops, path, stream) <
                   std::tie(other.period, other.minus_length, other.origin, other.fewer_hops, other.path,
                            other.stream);
        }
    };
    std::vector<Key> keys;
    keys.reserve(instance.size());
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (can_be_placed(instance, s)) {
            const Footprint footprint = instance.footprint(s);
            keys.push_back({instance.period(s), -longest_hop(footprint),
                            timed != nullptr ? origins[s] : instance.offsets(s).begin,
                            UINT32_MAX - footprint.size(),
                            timed != nullptr ? timed->streams[s].path : footprint[0].link, s});
        }
    }
    std::sort(keys.begin(), keys.end());
    std::vector<Turn> order;
    order.reserve(keys.size());
    for (const Key& key : keys) {
        order.push_back({key.stream, key.origin});
    }
    return order;
}

}  // namespace nowait
