#include "core/model/network.hpp"

#include <fmt/core.h>

#include <numeric>

#include "core/model/error.hpp"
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
                make_switch(node);
            }
        }
    }
}

void Network::add_link(const Link& link) {
    if (link.from == link.to) {
        throw InputError(fmt::format("the link leads from {} to itself", quote(nodes_[link.from])));
    }
    if (links_.size() >= limits::links) {
        throw InputError(fmt::format("the network exceeds the limit of {} links", limits::links));
    }
    if (!link_by_ends_.emplace(ends_key(link.from, link.to), static_cast<LinkId>(links_.size())).second) {
        throw InputError(
            fmt::format("duplicate link from {} to {}", quote(nodes_[link.from]), quote(nodes_[link.to])));
    }
    links_.push_back(link);
}

std::optional<LinkId> Network::find_link(NodeId from, NodeId to) const {
    const auto found = link_by_ends_.find(ends_key(from, to));
    return found == link_by_ends_.end() ? std::nullopt : std::optional(found->second);
}

std::string Network::link_name(LinkId link) const {
    return fmt::format("{}>{}", nodes_[links_[link].from], nodes_[links_[link].to]);
}

std::vector<LinkId> Network::cables() const {
    std::vector<LinkId> result;
    for (LinkId id = 0; id < links_.size(); ++id) {
        if (find_link(links_[id].to, links_[id].from).value_or(id) >= id) {
            result.push_back(id);
        }
    }
    return result;
}

bool Network::has_cycle() const {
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

}  // namespace nowait
