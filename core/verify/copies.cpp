#include "core/verify/copies.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace nowait {

CableTable::CableTable(const Network& network) : network_(network), links_into_(network.nodes().size()) {
    const std::vector<Link>& links = network.links();
    for (LinkId id = 0; id < links.size(); ++id) {
        cable_of_.push_back(std::min(id, network.link_back(id).value_or(id)));
        ++links_into_[links[id].to];
    }
    leaving_.assign(links_into_.size(), [&](const auto& emit) {
        for (LinkId id = 0; id < links.size(); ++id) {
            emit(links[id].from, id);
        }
    });
}

bool CableTable::is_unavoidable(NodeId talker, NodeId listener, LinkId cable) {
    // About 128 MiB.
    constexpr std::size_t most_nodes_remembered = std::size_t{1} << 30;
    if (reached_without_.size() * links_into_.size() > most_nodes_remembered) {
        reached_without_.clear();
    }
    const auto [entry, is_new] = reached_without_.try_emplace({talker, cable}, links_into_.size());
    std::vector<bool>& is_reached = entry->second;
    std::vector<NodeId> open(is_new ? 1 : 0, talker);
    is_reached[talker] = true;
    while (!open.empty()) {
        const NodeId node = open.back();
        open.pop_back();
        for (const LinkId link : leaving_[node]) {
            const NodeId to = network_.links()[link].to;
            if (cable_of_[link] != cable && !is_reached[to]) {
                is_reached[to] = true;
                open.insert(open.end(), network_.is_switch(to) ? 1 : 0, to);
            }
        }
    }
    return !is_reached[listener];
}

std::vector<LinkId> CableTable::on_the_way(NodeId talker, std::span<const LinkId> route,
                                           NodeId listener) const {
    std::vector<LinkId> cables;
    cables.reserve(route.size());
    NodeId node = listener;
    for (std::size_t k = route.size(); k-- > 0;) {
        const Link& link = network_.links()[route[k]];
        if (link.to != node) {
            continue;
        }
        node = link.from;
        const bool is_the_only_one = (link.from == talker && leaving_[talker].size() == 1) ||
                                     (link.to == listener && links_into_[listener] == 1);
        if (!is_the_only_one) {
            cables.push_back(cable_of_[route[k]]);
        }
    }
    std::ranges::sort(cables);
    return cables;
}

std::optional<CableTable::Shared> CableTable::shared_needlessly(const Path& path,
                                                                std::span<const LinkId> first,
                                                                std::span<const LinkId> second) {
    for (const NodeId listener : path.listeners) {
        std::vector<LinkId> shared;
        std::ranges::set_intersection(on_the_way(path.talker, first, listener),
                                      on_the_way(path.talker, second, listener), std::back_inserter(shared));
        for (const LinkId cable : shared) {
            if (!is_unavoidable(path.talker, listener, cable)) {
                return Shared{listener, cable};
            }
        }
    }
    return std::nullopt;
}

std::vector<Fault> find_shared_cables(const Problem& problem, const Schedule& schedule, const Routes& routes,
                                      std::size_t most) {
    std::vector<Fault> faults;
    if (!problem.has_copies()) {
        return faults;
    }
    const TimedProblem& timed = problem.timed();
    CableTable cables(timed.network);
    for (StreamId s = 0; s < schedule.size(); ++s) {
        const StreamId original = problem.original(s);
        for (StreamId other = original; other < s && faults.size() < most; ++other) {
            if (schedule.times(s).empty() || schedule.times(other).empty()) {
                continue;
            }
            if (const auto shared = cables.shared_needlessly(timed.path_of(s), routes[other], routes[s])) {
                faults.push_back(
                    {"copies",
                     fmt::format("copies {} and {} of stream {} share the cable of link {} on their way to "
                                 "{}, although a route can avoid it",
                                 other - original, s - original, quote(problem.name(original)),
                                 printable(problem.link_name(shared->cable)),
                                 quote(timed.network.nodes()[shared->listener])),
                     other, s, shared->cable});
            }
        }
    }
    return faults;
}

}  // namespace nowait
