#include "core/model/copy_routes.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

namespace nowait {
namespace {

/// A tree that grows by whole ways from the talker.
class GrowingTree {
public:
    GrowingTree(const Network& network, std::vector<LinkId>& links) : network_(network), links_(links) {
        std::ranges::for_each(links, [&](LinkId link) { by_[network.links()[link].to] = link; });
    }

    /// Would the link enter a node of the tree by another link than the tree's own?
    [[nodiscard]] bool bars(LinkId link) const {
        const auto known = by_.find(network_.links()[link].to);
        return known != by_.end() && known->second != link;
    }

    void add(const LinkPath& way) {
        std::ranges::copy_if(way, std::back_inserter(links_), [&](LinkId link) {
            return by_.try_emplace(network_.links()[link].to, link).second;
        });
    }

private:
    const Network& network_;
    std::vector<LinkId>& links_;
    std::unordered_map<NodeId, LinkId> by_;
};

}  // namespace

// Each link of a route comes after the one that feeds it.
LinkPath way_within(const Network& network, std::span<const LinkId> route, NodeId node) {
    LinkPath way;
    for (std::size_t k = route.size(); k-- > 0;) {
        if (const Link& link = network.links()[route[k]]; link.to == node) {
            way.push_back(route[k]);
            node = link.from;
        }
    }
    std::ranges::reverse(way);
    return way;
}

std::vector<LinkId> links_taken(const Network& network, const Path& path, std::size_t listener,
                                const RouteList& routes) {
    std::vector<LinkId> taken;
    for (const std::span<const LinkId> route : routes) {
        for (const LinkId link : way_within(network, route, path.listeners[listener])) {
            if (std::ranges::count(path.copy_route->unavoidable[listener], link) == 0) {
                taken.insert(taken.end(), {link, network.link_back(link).value_or(link)});
            }
        }
    }
    std::ranges::sort(taken);
    return taken;
}

CopyComparer::CopyComparer(const Network& network) : network_(network), visits_(network.nodes().size()) {}

std::optional<SharedCable> CopyComparer::shared_cable(const Path& path, std::span<const LinkId> first,
                                                      std::span<const LinkId> second) {
    const std::vector<Link>& links = network_.links();
    std::ranges::for_each(first, [&](LinkId link) { visits_[links[link].to].by_first = link; });
    std::ranges::for_each(second, [&](LinkId link) { visits_[links[link].to].by_second = link; });
    for (std::size_t k = 0; k < path.listeners.size(); ++k) {
        const NodeId listener = path.listeners[k];
        ++looks_;
        for (NodeId node = listener; node != path.talker; node = links[visits_[node].by_first].from) {
            visits_[node].look = looks_;
        }
        for (NodeId node = listener; node != path.talker; node = links[visits_[node].by_second].from) {
            const LinkId link = visits_[node].by_second;
            const Visit& before = visits_[links[link].from];
            const bool runs_along = visits_[node].look == looks_ && visits_[node].by_first == link &&
                                    std::ranges::count(path.copy_route->unavoidable[k], link) == 0;
            const bool runs_against = before.look == looks_ && links[before.by_first].from == node &&
                                      network_.link_back(link) == before.by_first;
            if (runs_along || runs_against) {
                return SharedCable{listener, link};
            }
        }
    }
    return std::nullopt;
}

std::optional<SharedCable> CopyComparer::obstacle(const Problem& problem, const Routes& routes, StreamId s) {
    const StreamId original = problem.original(s);
    for (StreamId other = original; other < original + problem.copies(s) && !problem.is_kept(s); ++other) {
        if (other < s || problem.is_kept(other)) {
            if (const auto shared = shared_cable(problem.timed().path_of(s), routes[other], routes[s])) {
                return shared;
            }
        }
    }
    return std::nullopt;
}

void CopyRouter::start_at(NodeId talker, std::vector<std::int64_t> costs) {
    ways_.start_at(talker, std::move(costs));
}

std::optional<std::vector<std::vector<LinkId>>> CopyRouter::unavoidable_links(const Path& path) {
    std::vector<std::vector<LinkId>> links;
    for (const NodeId listener : path.listeners) {
        if (ways_.least_cost_to(listener) == unbounded) {
            return std::nullopt;
        }
        links.push_back(ways_.unavoidable_links(listener));
    }
    return links;
}

CopyRouter::Trees CopyRouter::ways_to(const Path& path, std::size_t listener, std::size_t count,
                                      const RouteList& fixed) {
    const std::vector<LinkId> taken = links_taken(network_, path, listener, fixed);
    const auto is_taken = [&](LinkId link) { return std::ranges::binary_search(taken, link); };
    return ways_
        .find(path.listeners[listener], count, path.copy_route->unavoidable[listener],
              taken.empty() ? std::function<bool(LinkId)>() : is_taken)
        .ways;
}

std::optional<CopyRouter::Trees> CopyRouter::extended(const Path& path, std::size_t listener, Trees trees,
                                                      std::size_t first, const RouteList& fixed) {
    RouteList settled = fixed;
    for (std::size_t k = 0; k < trees.size(); ++k) {
        std::vector<LinkId>& links = trees[(first + k) % trees.size()];
        GrowingTree tree(network_, links);
        const std::vector<LinkId> taken = links_taken(network_, path, listener, settled);
        const DisjointWays::Found found = ways_.find(path.listeners[listener], 1, {}, [&](LinkId link) {
            return tree.bars(link) || std::ranges::binary_search(taken, link);
        });
        if (found.ways.empty()) {
            return std::nullopt;
        }
        tree.add(found.ways.front());
        settled.emplace_back(links);
    }
    return trees;
}

std::size_t CopyRouter::grow(const Path& path, std::span<const std::size_t> order, Trees& trees,
                             const RouteList& fixed) {
    const auto cost_of = [&](const Trees& all) {
        return std::transform_reduce(all.begin(), all.end(), std::int64_t{0}, std::plus<>(),
                                     [&](const std::vector<LinkId>& tree) { return ways_.cost_of(tree); });
    };
    for (std::size_t reached = 1; reached < order.size(); ++reached) {
        std::optional<Trees> best;
        for (std::size_t first = 0; first < trees.size(); ++first) {
            std::optional<Trees> next = extended(path, order[reached], trees, first, fixed);
            if (next && (!best || cost_of(*next) < cost_of(*best))) {
                best = std::move(next);
            }
        }
        if (!best) {
            return reached;
        }
        trees = *std::move(best);
    }
    return order.size();
}

CopyRouter::Trees CopyRouter::twin_routes(const Path& path) {
    if (!twins_ || twins_->first != path.talker) {
        twins_.emplace(path.talker, TwinTrees(network_, path.talker));
    }
    const TwinTrees& twins = twins_->second;
    Trees trees(2);
    for (std::size_t k = 0; k < trees.size(); ++k) {
        GrowingTree tree(network_, trees[k]);
        for (const NodeId listener : path.listeners) {
            LinkPath way;
            for (NodeId node = listener; node != path.talker; node = network_.links()[way.back()].from) {
                const std::optional<std::array<LinkId, 2>> last = twins.links_into(node);
                if (!last) {
                    return {};
                }
                way.push_back(last->at(k));
            }
            tree.add({way.rbegin(), way.rend()});
        }
    }
    return comparer_.shared_cable(path, trees[0], trees[1]) ? Trees() : trees;
}

// The farthest listener gets the cheapest ways, and the trees then grow from those. A listener that they
// leave no way goes first in the next try.
std::vector<std::vector<LinkId>> CopyRouter::routes(const Path& path, std::size_t count,
                                                    const RouteList& fixed) {
    constexpr int most_tries = 4;
    if (path.listeners.size() == 1) {
        return ways_to(path, 0, count, fixed);
    }
    std::vector<std::size_t> order(path.listeners.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater<>(),
                             [&](std::size_t k) { return ways_.least_cost_to(path.listeners[k]); });
    for (int tries = 0; tries < most_tries; ++tries) {
        Trees trees = ways_to(path, order.front(), count, fixed);
        if (trees.size() < count) {
            return {};
        }
        const auto reached = static_cast<std::ptrdiff_t>(grow(path, order, trees, fixed));
        if (reached == std::ssize(order)) {
            return trees;
        }
        std::rotate(order.begin(), order.begin() + reached, order.begin() + reached + 1);
    }
    return count == 2 && fixed.empty() ? twin_routes(path) : Trees();
}

}  // namespace nowait
