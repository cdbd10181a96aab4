#include "algorithms/routing/route_choices.hpp"

#include <algorithm>
#include <numeric>

#include "core/model/buckets.hpp"

namespace nowait {
namespace {

struct TooManyRoutes {};

/// Lists a stream's trees. Each listener in turn walks back, along every simple way, until it meets the
/// tree of the listeners before it, so every tree comes once.
class TreeLister {
public:
    TreeLister(const Problem& problem, std::size_t most, const Budget& budget)
        : problem_(problem),
          network_(problem.timed().network),
          most_(most),
          budget_(budget),
          timer_(problem),
          state_(network_.nodes().size()) {
        entering_.assign(state_.size(), [&](const auto& emit) {
            for (LinkId id = 0; id < network_.links().size(); ++id) {
                emit(network_.links()[id].to, id);
            }
        });
    }

    std::vector<TimedRoute> routes_of(StreamId s) {
        stream_ = s;
        found_.clear();
        const NodeId talker = problem_.timed().path_of(s).talker;
        state_[talker] = State::on_tree;
        join_listener(0);
        state_[talker] = State::free;
        std::ranges::stable_sort(found_, {}, [](const TimedRoute& route) { return route.links.size(); });
        return std::move(found_);
    }

private:
    enum class State : std::uint8_t { free, on_way, on_tree };

    /// Each node of a tree is a level of the recursion.
    static constexpr std::size_t largest_tree = 2000;

    void join_listener(std::size_t k) {
        const std::vector<NodeId>& listeners = problem_.timed().path_of(stream_).listeners;
        while (k < listeners.size() && state_[listeners[k]] == State::on_tree) {
            ++k;
        }
        if (k < listeners.size()) {
            std::vector<LinkId> way;
            walk_back(listeners[k], way, k);
            return;
        }
        budget_.spend(8 * std::ssize(tree_));
        if (TimedRoute route = timer_.timed_route(stream_, tree_); route.window.length() > 0) {
            found_.push_back(std::move(route));
        }
        if (found_.size() > most_) {
            throw TooManyRoutes{};
        }
    }

    /// `way` leads from `node` to listener number `k`, last link first.
    void walk_back(NodeId node, std::vector<LinkId>& way, std::size_t k) {
        if (tree_.size() + way.size() > largest_tree) {
            throw TooManyRoutes{};
        }
        state_[node] = State::on_way;
        for (const LinkId link : entering_[node]) {
            budget_.spend(1);
            const NodeId from = network_.links()[link].from;
            if (from != problem_.timed().path_of(stream_).talker && !network_.is_switch(from)) {
                continue;
            }
            way.push_back(link);
            if (state_[from] == State::on_tree) {
                set_state(way, State::on_tree);
                tree_.insert(tree_.end(), way.rbegin(), way.rend());
                join_listener(k + 1);
                tree_.resize(tree_.size() - way.size());
                set_state(way, State::on_way);
            } else if (state_[from] == State::free) {
                walk_back(from, way, k);
            }
            way.pop_back();
        }
        state_[node] = State::free;
    }

    void set_state(const std::vector<LinkId>& way, State state) {
        for (const LinkId link : way) {
            state_[network_.links()[link].to] = state;
        }
    }

    const Problem& problem_;
    const Network& network_;
    std::size_t most_;
    const Budget& budget_;
    RouteTimer timer_;
    Buckets<LinkId> entering_;
    std::vector<State> state_;
    StreamId stream_ = 0;
    std::vector<LinkId> tree_;
    std::vector<TimedRoute> found_;
};

/// Per link, whether its cable is a bridge and it has no parallel link. A cable outside a spanning forest
/// closes a cycle with the forest's way between its ends, and exactly the cables on no such way are bridges.
std::vector<bool> find_bridges(const Network& network) {
    const NodeId nodes = network.nodes().size();
    const std::vector<LinkId> cables = network.cables();
    Buckets<NodeId> neighbours;
    neighbours.assign(nodes, [&](const auto& emit) {
        for (const LinkId cable : cables) {
            emit(network.links()[cable].from, network.links()[cable].to);
            emit(network.links()[cable].to, network.links()[cable].from);
        }
    });
    std::vector<NodeId> parent(nodes, nodes);
    std::vector<std::uint32_t> depth(nodes);
    for (NodeId root = 0; root < nodes; ++root) {
        std::vector<NodeId> queue(parent[root] == nodes ? 1 : 0, root);
        parent[root] = queue.empty() ? parent[root] : root;
        for (std::size_t done = 0; done < queue.size(); ++done) {
            for (const NodeId next : neighbours[queue[done]]) {
                if (parent[next] == nodes) {
                    parent[next] = queue[done];
                    depth[next] = depth[queue[done]] + 1;
                    queue.push_back(next);
                }
            }
        }
    }
    // A node stands for the cable to its parent. Once that is on a cycle, `above` skips it.
    std::vector<NodeId> above(nodes);
    std::iota(above.begin(), above.end(), 0);
    const auto lowest_bridge_from = [&](NodeId node) {
        while (above[node] != node) {
            node = above[node] = above[above[node]];
        }
        return node;
    };
    for (const LinkId cable : cables) {
        NodeId a = network.links()[cable].from;
        NodeId b = network.links()[cable].to;
        const bool is_in_forest = parent[a] == b || parent[b] == a;
        while (!is_in_forest && (a = lowest_bridge_from(a)) != (b = lowest_bridge_from(b))) {
            const NodeId deeper = depth[a] < depth[b] ? b : a;
            above[deeper] = parent[deeper];
        }
    }
    std::vector<bool> is_bridge;
    for (const Link& link : network.links()) {
        is_bridge.push_back(lowest_bridge_from(link.from) != lowest_bridge_from(link.to) &&
                            network.links_between(link.from, link.to).size() == 1);
    }
    return is_bridge;
}

}  // namespace

std::optional<RouteChoices> all_route_choices(const Problem& problem, std::span<const StreamId> streams,
                                              std::size_t most, const Budget& budget) {
    constexpr std::int64_t most_work = 2'000'000;
    const Budget brief = budget.at_most_work(most_work);
    RouteChoices choices(problem.size());
    try {
        TreeLister lister(problem, most, brief);
        for (const StreamId s : streams) {
            if (problem.has_open_route(s)) {
                choices[s] = lister.routes_of(s);
            }
        }
    } catch (const TooManyRoutes&) {
        return std::nullopt;
    } catch (const OutOfBudget&) {
        return std::nullopt;
    }
    return choices;
}

Instance on_bridges_only(const Instance& instance) {
    const std::vector<bool> is_bridge = find_bridges(instance.problem().timed().network);
    return instance.restricted(
        [&](StreamId s, LinkId link) { return is_bridge[link] || !instance.problem().has_open_route(s); });
}

}  // namespace nowait
