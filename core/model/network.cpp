#include "core/model/network.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/model/error.hpp"
#include "core/model/invariant.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

std::uint64_t ends_key(NodeId from, NodeId to) {
    return (std::uint64_t{from} << 32U) | to;
}

}  // namespace

NodeId Network::add_node(std::string_view name) {
    const NodeId node = nodes_.insert(name).first;
    is_switch_.resize(nodes_.size());
    return node;
}

void Network::infer_switches() {
    std::vector<int> neighbours(nodes_.size());
    for (const LinkId cable : cables()) {
        for (const NodeId node : {links_[cable].from, links_[cable].to}) {
            if (++neighbours[node] == 2) {
                set_switch(node, true);
            }
        }
    }
}

std::string_view Network::device(NodeId node) const {
    const auto found = devices_.find(node);
    return found == devices_.end() ? std::string_view() : found->second.first;
}

LinkId Network::add_link(const Link& link, std::string_view label) {
    invariant(link.from != link.to, "readers pass over a link from a node to itself");
    if (links_.size() >= limits::links) {
        throw InputError(fmt::format("the network exceeds the limit of {} links", limits::links));
    }
    const auto id = static_cast<LinkId>(links_.size());
    links_by_ends_[ends_key(link.from, link.to)].push_back(id);
    links_.push_back(link);
    label_of_link_.push_back(labels_.insert(label).first);
    return id;
}

std::span<const LinkId> Network::links_between(NodeId from, NodeId to) const {
    const auto found = links_by_ends_.find(ends_key(from, to));
    return found == links_by_ends_.end() ? std::span<const LinkId>() : found->second;
}

std::optional<LinkId> Network::find_link(NodeId from, NodeId to) const {
    const std::span<const LinkId> found = links_between(from, to);
    return found.empty() ? std::nullopt : std::optional(found.front());
}

std::optional<LinkId> Network::link_back(LinkId link) const {
    const std::span<const LinkId> parallel = links_between(links_[link].from, links_[link].to);
    const std::span<const LinkId> back = links_between(links_[link].to, links_[link].from);
    const auto number = static_cast<std::size_t>(std::ranges::lower_bound(parallel, link) - parallel.begin());
    return number < back.size() ? std::optional(back[number]) : std::nullopt;
}

std::string Network::link_name(LinkId link) const {
    return fmt::format("{}>{}{}", nodes_[links_[link].from], nodes_[links_[link].to], parallel_suffix(link));
}

std::string Network::parallel_suffix(LinkId link) const {
    const std::span<const LinkId> parallel = links_between(links_[link].from, links_[link].to);
    const auto number = 1 + (std::ranges::lower_bound(parallel, link) - parallel.begin());
    std::string suffix = number == 1 ? "" : fmt::format("#{}", number);
    // Zeros in front keep the whole from being the name of another node.
    while (number > 1 && nodes_.find(std::string(nodes_[links_[link].to]) + suffix)) {
        suffix.insert(1, 1, '0');
    }
    return suffix;
}

std::vector<LinkId> Network::cables() const {
    std::vector<LinkId> result;
    for (LinkId id = 0; id < links_.size(); ++id) {
        const Link& link = links_[id];
        if (find_link(link.from, link.to) == id && find_link(link.to, link.from).value_or(id) >= id) {
            result.push_back(id);
        }
    }
    return result;
}

bool Network::has_cycle() const {
    if (links_by_ends_.size() < links_.size()) {
        return true;
    }
    std::vector<NodeId> parent(nodes_.size());
    std::iota(parent.begin(), parent.end(), 0);
    const auto root = [&](NodeId node) {
        while (parent[node] != node) {
            node = parent[node] = parent[parent[node]];
        }
        return node;
    };
    for (const LinkId cable : cables()) {
        const NodeId a = root(links_[cable].from);
        const NodeId b = root(links_[cable].to);
        if (a == b) {
            return true;
        }
        parent[a] = b;
    }
    return false;
}

std::string self_loop_warning(std::string_view node) {
    return fmt::format("the link from {} to itself is passed over", quote(node));
}

}  // namespace nowait
