#include "core/model/disjoint_ways.hpp"

#include <algorithm>
#include <numeric>

#include "core/model/invariant.hpp"

namespace nowait {
namespace {

using OpenNodes = std::vector<std::pair<std::int64_t, NodeId>>;

void push_open(OpenNodes& open, std::int64_t distance, NodeId node) {
    open.emplace_back(distance, node);
    std::ranges::push_heap(open, std::greater<>());
}

std::pair<std::int64_t, NodeId> pop_nearest(OpenNodes& open) {
    std::ranges::pop_heap(open, std::greater<>());
    const auto nearest = open.back();
    open.pop_back();
    return nearest;
}

}  // namespace

// A switch may have thousands of stations, so no list of a switch's links has those of its stations.
DisjointWays::DisjointWays(const Network& network)
    : network_(network),
      links_(network.links()),
      flow_(links_.size()),
      labels_(network.nodes().size()),
      places_(labels_.size()) {
    const auto group = [&](Buckets<LinkId>& buckets, NodeId Link::*key, NodeId Link::*tested,
                           bool is_switch) {
        buckets.assign(labels_.size(), [&](const auto& emit) {
            for (LinkId id = 0; id < links_.size(); ++id) {
                if (network.is_switch(links_[id].*tested) == is_switch) {
                    emit(links_[id].*key, id);
                }
            }
        });
    };
    group(to_switches_, &Link::from, &Link::to, true);
    group(from_switches_, &Link::to, &Link::from, true);
    group(from_station_, &Link::from, &Link::from, false);
}

template <typename Visit>
void DisjointWays::for_each_entering(NodeId node, const Visit& visit) const {
    for (const LinkId link : from_station_[talker_]) {
        if (links_[link].to == node) {
            visit(link);
        }
    }
    for (const LinkId link : from_switches_[node]) {
        if (least_costs_[links_[link].from] != unbounded) {
            visit(link);
        }
    }
}

void DisjointWays::start_at(NodeId talker, std::vector<std::int64_t> costs) {
    talker_ = talker;
    costs_ = std::move(costs);
    least_costs_.assign(labels_.size(), unbounded);
    push_open(open_, least_costs_[talker] = 0, talker);
    while (!open_.empty()) {
        const auto [so_far, node] = pop_nearest(open_);
        for (const LinkId link : so_far == least_costs_[node] ? to_switches_[node] : std::span<LinkId>()) {
            if (const NodeId to = links_[link].to; so_far + costs_[link] < least_costs_[to]) {
                push_open(open_, least_costs_[to] = so_far + costs_[link], to);
            }
        }
    }
}

std::int64_t DisjointWays::least_cost_to(NodeId node) const {
    std::int64_t least = least_costs_[node];
    if (!network_.is_switch(node)) {
        for_each_entering(node, [&](LinkId link) {
            least = std::min(least, least_costs_[links_[link].from] + costs_[link]);
        });
    }
    return least;
}

std::int64_t DisjointWays::cost_of(std::span<const LinkId> way) const {
    return std::transform_reduce(way.begin(), way.end(), std::int64_t{0}, std::plus<>(),
                                 [&](LinkId link) { return costs_[link]; });
}

LinkPath DisjointWays::cheapest_way(NodeId listener) const {
    LinkPath way;
    for (NodeId node = listener; node != talker_; node = links_[way.back()].from) {
        const std::int64_t least = least_cost_to(node);
        way.emplace_back();
        for_each_entering(node, [&](LinkId link) {
            if (least_costs_[links_[link].from] + costs_[link] == least) {
                way.back() = link;
            }
        });
    }
    std::ranges::reverse(way);
    return way;
}

// A link of one way can be avoided if some other way leaves that one before it, and joins it again behind it.
std::vector<LinkId> DisjointWays::unavoidable_links(NodeId listener) {
    constexpr std::uint32_t is_off_the_way = UINT32_MAX;
    const LinkPath way = cheapest_way(listener);
    std::vector<NodeId> marked{listener};
    for (std::uint32_t k = 0; k < way.size(); ++k) {
        places_[marked.emplace_back(links_[way[k]].from)] = k + 1;
    }
    places_[listener] = static_cast<std::uint32_t>(way.size() + 1);
    // Searching backwards from the listener, this is the first place from which a way joins the part in hand.
    std::uint32_t earliest_fork = places_[listener];
    std::vector<LinkId> unavoidable;
    std::vector<NodeId> open;
    for (std::size_t k = way.size(); k-- > 0;) {
        open.assign(1, links_[way[k]].to);
        while (!open.empty()) {
            const NodeId node = open.back();
            open.pop_back();
            for_each_entering(node, [&](LinkId link) {
                const NodeId from = links_[link].from;
                if (places_[from] == 0) {
                    places_[from] = is_off_the_way;
                    open.push_back(marked.emplace_back(from));
                } else if (link != way[k]) {
                    earliest_fork = std::min(earliest_fork, places_[from]);
                }
            });
        }
        if (earliest_fork > k + 1) {
            unavoidable.push_back(way[k]);
        }
    }
    std::ranges::for_each(marked, [&](NodeId node) { places_[node] = 0; });
    return unavoidable;
}

bool DisjointWays::augment(NodeId listener, std::span<const LinkId> unavoidable,
                           const std::function<bool(LinkId)>& is_closed) {
    std::ranges::for_each(labelled_, [&](NodeId node) { labels_[node].distance = unbounded; });
    labelled_.assign(1, listener);
    open_.clear();
    push_open(open_, labels_[listener].distance = 0, listener);
    while (!open_.empty() && open_.front().second != talker_) {
        const auto [so_far, node] = pop_nearest(open_);
        if (so_far > labels_[node].distance) {
            continue;
        }
        const std::int64_t ahead = so_far - least_cost_to(node) - labels_[node].raise;
        const auto relax = [&](NodeId before, LinkId link, std::int64_t cost) {
            Label& label = labels_[before];
            if (const std::int64_t distance = ahead + cost + least_costs_[before] + label.raise;
                distance < label.distance) {
                if (label.distance == unbounded) {
                    labelled_.push_back(before);
                }
                label.by = link;
                push_open(open_, label.distance = distance, before);
            }
        };
        for_each_entering(node, [&](LinkId link) {
            if ((flow_[link] == 0 || std::ranges::count(unavoidable, link) > 0) &&
                !(is_closed && is_closed(link))) {
                relax(links_[link].from, link, costs_[link]);
            }
        });
        // To undo a flow is cheaper than to go against it, so no cable ever carries a way in each direction.
        for (const LinkId link : to_switches_[node]) {
            if (flow_[link] > 0) {
                relax(links_[link].to, link, -costs_[link]);
            }
        }
    }
    if (open_.empty()) {
        return false;
    }
    open_.clear();
    for (const NodeId node : labelled_) {
        labels_[node].raise += std::max<std::int64_t>(labels_[talker_].distance - labels_[node].distance, 0);
    }
    raised_.insert(raised_.end(), labelled_.begin(), labelled_.end());
    for (NodeId node = talker_; node != listener;) {
        const LinkId link = labels_[node].by;
        const bool is_along = links_[link].from == node;
        flow_[link] += is_along ? 1 : -1;
        node = is_along ? links_[link].to : links_[link].from;
    }
    return true;
}

std::vector<LinkId> DisjointWays::links_into_labelled_nodes() const {
    std::vector<LinkId> cut;
    for (const NodeId node : labelled_) {
        for_each_entering(node, [&](LinkId link) {
            if (flow_[link] > 0 && labels_[links_[link].from].distance == unbounded) {
                cut.push_back(link);
            }
        });
    }
    std::ranges::sort(cut);
    return cut;
}

// A flow of the least cost has no loop.
LinkPath DisjointWays::take_way(NodeId listener) {
    LinkPath way;
    for (NodeId node = listener; node != talker_; node = links_[way.back()].from) {
        std::optional<LinkId> taken;
        for_each_entering(node, [&](LinkId link) { taken = !taken && flow_[link] > 0 ? link : taken; });
        invariant(taken.has_value(), "what flows out of a node has flowed in");
        --flow_[way.emplace_back(taken.value_or(0))];
    }
    std::ranges::reverse(way);
    return way;
}

/// Where the two ways meet, they swap their rests if that makes the dearer one cheaper. A deadline binds that
/// one.
void DisjointWays::even_out(LinkPath& first, LinkPath& second) {
    const auto mark_second = [&](bool is_on_it) {
        for (std::uint32_t k = 0; k < second.size(); ++k) {
            places_[links_[second[k]].from] = is_on_it ? k + 1 : 0;
        }
    };
    mark_second(true);
    for (std::size_t k = 1; k < first.size(); ++k) {
        const std::uint32_t place = places_[links_[first[k]].from];
        if (place == 0) {
            continue;
        }
        const auto first_rest = std::span(first).subspan(k);
        const auto second_rest = std::span(second).subspan(place - 1);
        const std::int64_t lead_behind = cost_of(first_rest) - cost_of(second_rest);
        const std::int64_t lead_before = cost_of(first) - cost_of(second) - lead_behind;
        if (std::abs(lead_before - lead_behind) < std::abs(lead_before + lead_behind)) {
            mark_second(false);
            const LinkPath moved(first_rest.begin(), first_rest.end());
            first.resize(k);
            first.insert(first.end(), second_rest.begin(), second_rest.end());
            second.resize(place - 1);
            second.insert(second.end(), moved.begin(), moved.end());
            mark_second(true);
        }
    }
    mark_second(false);
}

DisjointWays::Found DisjointWays::find(NodeId listener, std::size_t count,
                                       std::span<const LinkId> unavoidable,
                                       const std::function<bool(LinkId)>& is_closed) {
    Found found;
    std::size_t flowing = 0;
    while (flowing < count && augment(listener, unavoidable, is_closed)) {
        ++flowing;
    }
    if (flowing < count) {
        found.cut = links_into_labelled_nodes();
    }
    for (std::vector<NodeId>* nodes : {&labelled_, &raised_}) {
        std::ranges::for_each(*nodes, [&](NodeId node) { labels_[node] = {}; });
        nodes->clear();
    }
    while (found.ways.size() < flowing) {
        found.ways.push_back(take_way(listener));
        for (std::size_t k = 0; k + 1 < found.ways.size(); ++k) {
            even_out(found.ways[k], found.ways.back());
        }
    }
    std::ranges::stable_sort(found.ways, {}, [&](const LinkPath& way) { return cost_of(way); });
    return found;
}

}  // namespace nowait
