#include "algorithms/routing/shortest_paths.hpp"

#include <algorithm>

namespace nowait {

ShortestPaths::ShortestPaths(const Network& network, const Budget& budget)
    : network_(network),
      budget_(budget),
      reached_in_(network.nodes().size()),
      reached_by_(network.nodes().size()) {
    leaving_.assign(reached_in_.size(), [&](const auto& emit) {
        for (LinkId id = 0; id < network.links().size(); ++id) {
            emit(network.links()[id].from, id);
        }
    });
}

LinkPath ShortestPaths::deviation(const std::vector<LinkPath>& known, std::size_t shared) {
    const std::vector<Link>& links = network_.links();
    const std::span<const LinkId> root = std::span(known.back()).first(shared);
    const NodeId fork = links[known.back()[shared]].from;
    const NodeId target = links[known.back().back()].to;
    const auto is_known = [&](LinkId link) {
        return std::ranges::any_of(known, [&](const LinkPath& path) {
            return path.size() > shared && path[shared] == link &&
                   std::equal(root.begin(), root.end(), path.begin());
        });
    };
    reached_in_[fork] = ++searches_;
    for (const LinkId link : root) {
        reached_in_[links[link].from] = searches_;
    }
    budget_.spend(std::ssize(root));
    std::vector<NodeId> queue{fork};
    for (std::size_t done = 0; done < queue.size() && reached_in_[target] != searches_; ++done) {
        for (const LinkId link : leaving_[queue[done]]) {
            budget_.spend(1);
            const NodeId to = links[link].to;
            const bool may_enter = reached_in_[to] != searches_ && (to == target || network_.is_switch(to));
            if (may_enter && (done > 0 || !is_known(link))) {
                reached_in_[to] = searches_;
                reached_by_[to] = link;
                queue.push_back(to);
            }
        }
    }
    if (reached_in_[target] != searches_) {
        return {};
    }
    LinkPath path(root.begin(), root.end());
    for (NodeId node = target; node != fork; node = links[path.back()].from) {
        path.push_back(reached_by_[node]);
    }
    std::reverse(path.begin() + std::ssize(root), path.end());
    return path;
}

std::vector<LinkPath> ShortestPaths::starting_with(LinkPath shortest, std::size_t count) {
    std::vector<LinkPath> known;
    known.push_back(std::move(shortest));
    std::vector<LinkPath> candidates;
    while (known.size() < count) {
        for (std::size_t shared = 0; shared < known.back().size(); ++shared) {
            LinkPath path = deviation(known, shared);
            if (!path.empty() && std::ranges::find(candidates, path) == candidates.end()) {
                candidates.push_back(std::move(path));
            }
            // No more than `count` can ever be taken.
            std::ranges::stable_sort(candidates, {}, &LinkPath::size);
            candidates.resize(std::min(candidates.size(), count));
        }
        if (candidates.empty()) {
            break;
        }
        known.push_back(std::move(candidates.front()));
        candidates.erase(candidates.begin());
    }
    return known;
}

std::vector<LinkId> ShortestPaths::tree_of(std::span<const LinkPath* const> paths) {
    ++searches_;
    std::vector<LinkId> tree;
    for (const LinkPath* path : paths) {
        budget_.spend(std::ssize(*path));
        auto next = path->end();
        while (next != path->begin() && reached_in_[network_.links()[*(next - 1)].to] != searches_) {
            --next;
        }
        for (; next != path->end(); ++next) {
            tree.push_back(*next);
            reached_in_[network_.links()[*next].to] = searches_;
        }
    }
    return tree;
}

}  // namespace nowait
