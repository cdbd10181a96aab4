#include "core/model/twin_trees.hpp"

#include <algorithm>
#include <unordered_map>

namespace nowait {

TwinTrees::TwinTrees(const Network& network, NodeId talker)
    : network_(network),
      back_(network.links().size()),
      is_covered_(network.nodes().size()),
      covered_(is_covered_.size()),
      in_order_{talker} {
    const std::vector<Link>& links = network.links();
    const auto forwards = [&](NodeId node) { return node == talker || network.is_switch(node); };
    leaving_.assign(covered_.size(), [&](const auto& emit) {
        for (LinkId id = 0; id < links.size(); ++id) {
            const std::optional<LinkId> back = network.link_back(id);
            if (back && forwards(links[id].from) && forwards(links[id].to)) {
                back_[id] = *back;
                emit(links[id].from, id);
            }
        }
    });
    entering_.assign(covered_.size(), [&](const auto& emit) {
        for (LinkId id = 0; id < links.size(); ++id) {
            if (!forwards(links[id].to)) {
                emit(links[id].to, id);
            }
        }
    });
    is_covered_[talker] = true;
    for (std::size_t done = 0; done < in_order_.size(); ++done) {
        const NodeId node = in_order_[done];
        for (const LinkId link : leaving_[node]) {
            const NodeId to = links[link].to;
            if (is_covered_[to]) {
                continue;
            }
            if (std::vector<LinkId> ear = ear_from(link); !ear.empty()) {
                cover(std::move(ear));
            } else {
                covered_[to] = {{link, link}, covered_[node].low, covered_[node].high};
                is_covered_[in_order_.emplace_back(to)] = true;
            }
        }
    }
}

std::vector<LinkId> TwinTrees::ear_from(LinkId first) const {
    const std::vector<Link>& links = network_.links();
    std::unordered_map<NodeId, LinkId> reached_by{{links[first].to, first}};
    std::vector<NodeId> queue{links[first].to};
    for (std::size_t done = 0; done < queue.size(); ++done) {
        for (const LinkId link : leaving_[queue[done]]) {
            const NodeId to = links[link].to;
            if (is_covered_[to] && link != back_[first]) {
                std::vector<LinkId> ear{link};
                while (ear.back() != first) {
                    ear.push_back(reached_by.at(links[ear.back()].from));
                }
                return {ear.rbegin(), ear.rend()};
            }
            if (!is_covered_[to] && reached_by.try_emplace(to, link).second) {
                queue.push_back(to);
            }
        }
    }
    return {};
}

void TwinTrees::cover(std::vector<LinkId> ear) {
    const std::vector<Link>& links = network_.links();
    if (covered_[links[ear.front()].from].low >= covered_[links[ear.back()].to].high) {
        std::ranges::reverse(ear);
        std::ranges::transform(ear, ear.begin(), [&](LinkId link) { return back_[link]; });
    }
    // The ear's cables come right behind the lower cable of its first node.
    const std::int64_t place = covered_[links[ear.front()].from].low;
    for (const NodeId node : in_order_) {
        for (std::int64_t* own : {&covered_[node].low, &covered_[node].high}) {
            *own += *own > place ? std::ssize(ear) : 0;
        }
    }
    for (std::int64_t k = 1; k < std::ssize(ear); ++k) {
        const NodeId node = links[ear[k]].from;
        covered_[node] = {{ear[k - 1], back_[ear[k]]}, place + k, place + k + 1};
        is_covered_[in_order_.emplace_back(node)] = true;
    }
}

std::optional<std::array<LinkId, 2>> TwinTrees::links_into(NodeId node) const {
    if (is_covered_[node]) {
        return covered_[node].by;
    }
    // A station takes the lowest way of the first tree, and of the second the highest that is left.
    std::vector<LinkId> last;
    std::ranges::copy_if(entering_[node], std::back_inserter(last),
                         [&](LinkId link) { return is_covered_[network_.links()[link].from]; });
    if (last.empty()) {
        return std::nullopt;
    }
    const auto before = [&](LinkId link) -> const Covered& { return covered_[network_.links()[link].from]; };
    const LinkId low = std::ranges::min(last, {}, [&](LinkId link) { return before(link).low; });
    if (last.size() > 1) {
        std::erase(last, low);
    }
    return std::array{low, std::ranges::max(last, {}, [&](LinkId link) { return before(link).high; })};
}

}  // namespace nowait
