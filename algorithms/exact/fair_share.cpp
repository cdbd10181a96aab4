#include "algorithms/exact/fair_share.hpp"

#include <algorithm>

#include "core/model/invariant.hpp"
#include "core/model/ticks.hpp"

namespace nowait {

std::span<const std::uint32_t> FairShare::take(std::span<const Bundle> bundles, std::uint32_t numerator,
                                               std::uint32_t denominator) {
    denominator_ = denominator;
    taken_.resize(bundles.size());
    uneven_.resize(bundles.size());
    uneven_index_.resize(bundles.size());
    std::size_t uneven = 0;
    for (std::uint32_t i = 0; i < bundles.size(); ++i) {
        const std::uint64_t share = std::uint64_t{bundles[i].count} * numerator;
        const std::uint64_t whole = denominator == 2 ? share / 2 : share / denominator;
        const auto rest = static_cast<std::uint32_t>(share - whole * denominator);
        taken_[i] = static_cast<std::uint32_t>(whole);
        uneven_[uneven] = {bundles[i].begin, bundles[i].end, rest};
        uneven_index_[uneven] = i;
        uneven += rest != 0 ? 1 : 0;
    }
    uneven_.resize(uneven);
    build_graph();
    for (std::uint32_t node = 0; node < live_.size(); ++node) {
        walk_from(node);
    }
    for (std::size_t e = 0; e < uneven; ++e) {
        invariant(is_whole(static_cast<std::uint32_t>(e)), "cancelling cycles leaves no fractional edge");
        taken_[uneven_index_[e]] += edges_[e].flow == denominator ? 1 : 0;
    }
    return taken_;
}

void FairShare::build_graph() {
    const bool is_chain = parents_.empty();
    if (is_chain) {
        ranks_.assign(uneven_);
    }
    const auto nodes = static_cast<std::uint32_t>(is_chain ? ranks_.size() : parents_.size());
    edges_.clear();
    flow_change_.assign(nodes, 0);
    for (const Bundle& bundle : uneven_) {
        const std::uint32_t from = is_chain ? ranks_[bundle.begin] : bundle.begin;
        const std::uint32_t to = is_chain ? ranks_[bundle.end] : bundle.end;
        edges_.push_back({from, from ^ to, bundle.count});
        flow_change_[from] += bundle.count;
        flow_change_[to] -= bundle.count;
    }
    // What the bundles carry out of a node and all below it comes back from its parent. On a chain, that is
    // the node to its left.
    for (std::uint32_t node = nodes; node-- > 1;) {
        if (flow_change_[node] != 0) {
            const std::uint32_t parent = is_chain ? node - 1 : parents_[node];
            flow_change_[parent] += flow_change_[node];
            if (const Ticks rest = floor_mod(flow_change_[node], denominator_); rest != 0) {
                edges_.push_back({parent, parent ^ node, static_cast<std::uint32_t>(rest)});
            }
        }
    }
    incident_.assign(nodes, [&](const auto& emit) {
        for (std::uint32_t e = 0; e < edges_.size(); ++e) {
            emit(edges_[e].from, e);
            emit(edges_[e].from ^ edges_[e].ends, e);
        }
    });
    live_.resize(nodes);
    for (std::uint32_t node = 0; node < nodes; ++node) {
        live_[node] = static_cast<std::uint32_t>(incident_[node].size());
    }
    place_on_path_.assign(nodes, none);
}

/// Drops the whole edges that it meets, so that all calls together are linear.
std::uint32_t FairShare::fractional_edge(std::uint32_t node, std::uint32_t except) {
    const std::span<std::uint32_t> edges = incident_[node];
    for (std::uint32_t i = live_[node]; i-- > 0;) {
        if (is_whole(edges[i])) {
            edges[i] = edges[--live_[node]];
        } else if (edges[i] != except) {
            return edges[i];
        }
    }
    return none;
}

/// Ends when `node` has no fractional edge left. Elsewhere the walk can always go on.
void FairShare::walk_from(std::uint32_t node) {
    for (;;) {
        const std::uint32_t edge = fractional_edge(node, path_.empty() ? none : path_.back().edge);
        if (edge == none) {
            return;
        }
        place_on_path_[node] = static_cast<std::uint32_t>(path_.size());
        path_.push_back({node, edge});
        node ^= edges_[edge].ends;
        if (place_on_path_[node] != none) {
            node = cancel_cycle(place_on_path_[node]);
        }
    }
}

/// Pushes flow round the end of the path, cuts the path at its first whole edge, and returns the new end.
std::uint32_t FairShare::cancel_cycle(std::size_t first_step) {
    const std::span<const Step> cycle = std::span(path_).subspan(first_step);
    // How far each edge lets the flow rise in the direction of the walk.
    const auto room = [&](const Step& step) {
        const Edge& edge = edges_[step.edge];
        return edge.from == step.node ? denominator_ - edge.flow : edge.flow;
    };
    std::uint32_t least = denominator_;
    std::uint32_t most = 0;
    std::uint64_t total = 0;
    for (const Step& step : cycle) {
        least = std::min(least, room(step));
        most = std::max(most, room(step));
        total += room(step);
    }
    // Pushing away from the middle raises the sum of the squared distances from it by at least the length
    // of the cycle, which bounds the work (as in Schrijver's matching algorithm). Sums wrap as intended.
    const std::uint32_t push =
        2 * total <= cycle.size() * std::uint64_t{denominator_} ? least : most - denominator_;
    std::size_t kept = first_step;
    for (std::size_t i = path_.size(); i-- > first_step;) {
        Edge& edge = edges_[path_[i].edge];
        edge.flow += edge.from == path_[i].node ? push : -push;
        kept = is_whole(path_[i].edge) ? i : kept;
    }
    const std::uint32_t end = path_[kept].node;
    for (; path_.size() > kept; path_.pop_back()) {
        place_on_path_[path_.back().node] = none;
    }
    return end;
}

}  // namespace nowait
