#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/model/buckets.hpp"
#include "core/model/network.hpp"

namespace nowait {

/// Links in travel order.
using LinkPath = std::vector<LinkId>;

/// Finds ways from a talker to one listener that share no cable, as a flow of the least cost (Suurballe). A
/// search per talker gives the potentials, with which each further search runs from the listener straight at
/// the talker.
class DisjointWays {
public:
    /// The network must outlive this object.
    explicit DisjointWays(const Network& network);

    /// Makes `talker` the one that the other functions speak of. `costs` has a positive one per link, below
    /// 2^40. O(links log links).
    void start_at(NodeId talker, std::vector<std::int64_t> costs);

    /// That of the cheapest way, or `unbounded` if there is none.
    [[nodiscard]] std::int64_t least_cost_to(NodeId node) const;
    [[nodiscard]] std::int64_t cost_of(std::span<const LinkId> way) const;

    /// The links that every way to the listener has. It must be within reach. O(links).
    [[nodiscard]] std::vector<LinkId> unavoidable_links(NodeId listener);

    struct Found {
        /// The cheapest first.
        std::vector<LinkPath> ways;
        /// If those are too few: as many links, none of them unavoidable, of which every open way has one.
        std::vector<LinkId> cut;
    };

    /// Up to `count` ways of the least cost in all, which share only the `unavoidable` links.
    [[nodiscard]] Found find(NodeId listener, std::size_t count, std::span<const LinkId> unavoidable,
                             const std::function<bool(LinkId)>& is_closed);

private:
    /// What the search from the listener knows of a node.
    struct Label {
        std::int64_t distance = unbounded;
        /// The next step towards the listener is along this link, or against its flow.
        LinkId by = 0;
        /// What earlier searches for this listener have added to the node's potential.
        std::int64_t raise = 0;
    };

    /// The links into the node that leave a switch or the talker.
    template <typename Visit>
    void for_each_entering(NodeId node, const Visit& visit) const;
    [[nodiscard]] LinkPath cheapest_way(NodeId listener) const;

    /// Adds one way to the flow. False if there is none; the labels then show who can still reach the
    /// listener.
    bool augment(NodeId listener, std::span<const LinkId> unavoidable,
                 const std::function<bool(LinkId)>& is_closed);
    [[nodiscard]] std::vector<LinkId> links_into_labelled_nodes() const;
    /// Takes one way out of the flow.
    [[nodiscard]] LinkPath take_way(NodeId listener);
    void even_out(LinkPath& first, LinkPath& second);

    const Network& network_;
    const std::vector<Link>& links_;
    Buckets<LinkId> to_switches_;
    Buckets<LinkId> from_switches_;
    Buckets<LinkId> from_station_;

    NodeId talker_ = 0;
    std::vector<std::int64_t> costs_;
    /// Per switch, from the talker.
    std::vector<std::int64_t> least_costs_;

    /// All of these are blank between calls.
    std::vector<int> flow_;
    std::vector<Label> labels_;
    std::vector<NodeId> labelled_;
    std::vector<NodeId> raised_;
    /// Per node, one more than its place on the way in hand.
    std::vector<std::uint32_t> places_;
    std::vector<std::pair<std::int64_t, NodeId>> open_;
};

}  // namespace nowait
