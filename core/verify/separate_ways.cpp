#include "core/verify/separate_ways.hpp"

#include <deque>
#include <optional>

namespace nowait {
namespace {

class GrowingFlow {
public:
    GrowingFlow(const LinkLists& graph, std::span<const Ticks> lengths, std::pair<NodeId, NodeId> ends,
                const Budget& budget)
        : graph_(graph),
          links_(graph.network.links()),
          lengths_(lengths),
          source_(ends.first),
          sink_(ends.second),
          budget_(budget),
          flow_(links_.size()),
          may_be_shared_(links_.size()) {}

    /// What one more way adds to the length. Nothing if there is none.
    std::optional<Wide> add_way() {
        for (search(); !labels_[sink_].is_reached; search()) {
            if (!share_the_only_way_on()) {
                return std::nullopt;
            }
        }
        for (NodeId node = sink_; node != source_;) {
            const Link& link = links_[labels_[node].by];
            flow_[labels_[node].by] += link.to == node ? 1 : -1;
            node = link.to == node ? link.from : link.to;
        }
        return labels_[sink_].distance;
    }

private:
    struct Label {
        Wide distance = 0;
        LinkId by = 0;
        bool is_reached = false;
        bool is_waiting = false;
    };

    /// Along the links that have room, and back along those that have a flow.
    void search() {
        labels_.assign(graph_.network.nodes().size(), {});
        labels_[source_].is_reached = true;
        for (std::deque<NodeId> waiting{source_}; !waiting.empty(); waiting.pop_front()) {
            const NodeId node = waiting.front();
            labels_[node].is_waiting = false;
            const auto relax = [&](NodeId next, LinkId link, Ticks length) {
                Label& label = labels_[next];
                if (!label.is_reached || labels_[node].distance + length < label.distance) {
                    waiting.insert(waiting.end(), label.is_waiting ? 0 : 1, next);
                    label = {labels_[node].distance + length, link, true, true};
                }
            };
            budget_.spend(4 + 2 * std::ssize(graph_.leaving[node]));
            for (const LinkId link : graph_.leaving[node]) {
                if (lengths_[link] != unbounded && (flow_[link] == 0 || may_be_shared_[link])) {
                    relax(links_[link].to, link, lengths_[link]);
                }
            }
            for (const LinkId link : graph_.entering[node]) {
                if (flow_[link] > 0) {
                    relax(links_[link].from, link, -lengths_[link]);
                }
            }
        }
    }

    /// If a single link leads on from the nodes that were reached, every way has it.
    bool share_the_only_way_on() {
        std::vector<LinkId> ways_on;
        for (LinkId id = 0; id < links_.size(); ++id) {
            if (flow_[id] > 0 && labels_[links_[id].from].is_reached && !labels_[links_[id].to].is_reached) {
                ways_on.push_back(id);
            }
        }
        if (ways_on.size() == 1) {
            may_be_shared_[ways_on.front()] = true;
        }
        return ways_on.size() == 1;
    }

    const LinkLists& graph_;
    const std::vector<Link>& links_;
    std::span<const Ticks> lengths_;
    NodeId source_;
    NodeId sink_;
    const Budget& budget_;
    std::vector<int> flow_;
    std::vector<bool> may_be_shared_;
    std::vector<Label> labels_;
};

}  // namespace

Ticks least_length_of_separate_ways(const LinkLists& graph, std::span<const Ticks> lengths,
                                    std::pair<NodeId, NodeId> ends, std::size_t count, const Budget& budget) {
    GrowingFlow flow(graph, lengths, ends, budget);
    Wide total = 0;
    for (std::size_t ways = 0; ways < count; ++ways) {
        total += flow.add_way().value_or(0);
    }
    return saturate(total);
}

}  // namespace nowait
