#pragma once

#include <span>

#include "core/model/buckets.hpp"
#include "core/model/budget.hpp"
#include "core/model/network.hpp"

namespace nowait {

/// A network with each node's links.
struct LinkLists {
    const Network& network;
    const Buckets<LinkId>& leaving;
    const Buckets<LinkId>& entering;
};

/// A lower bound on the sum of the lengths of `count` ways between two nodes, which share only the links that
/// every way has. No way takes a link whose length is `unbounded`. It is the cost of a flow that grows by one
/// shortest way at a time, found by Bellman and Ford's method. Saturates.
[[nodiscard]] Ticks least_length_of_separate_ways(const LinkLists& graph, std::span<const Ticks> lengths,
                                                  std::pair<NodeId, NodeId> ends, std::size_t count,
                                                  const Budget& budget);

}  // namespace nowait
