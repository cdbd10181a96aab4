#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "core/model/ticks.hpp"

namespace nowait {

/// The loads of a row of ports, with O(log ports) changes and maxima over ranges: a segment tree in which
/// a node holds what was added to its whole range, and the maximum below it.
class PortLoads {
public:
    explicit PortLoads(std::size_t ports)
        : leaves_(static_cast<Ticks>(std::bit_ceil(ports))), nodes_(2 * leaves_) {}

    void add(Range ports, Ticks amount) { add(ports, amount, 1, {0, leaves_}); }

    [[nodiscard]] Ticks peak() const { return nodes_[1].peak; }
    [[nodiscard]] Ticks peak(Range ports) const { return peak(ports, 1, {0, leaves_}); }

    [[nodiscard]] Ticks fullest_port() const {
        Ticks node = 1;
        while (node < leaves_) {
            node = 2 * node + (nodes_[2 * node + 1].peak > nodes_[2 * node].peak ? 1 : 0);
        }
        return node - leaves_;
    }

private:
    struct Node {
        Ticks added = 0;
        Ticks peak = 0;
    };

    void add(Range ports, Ticks amount, Ticks node, Range span) {
        if (ports.end <= span.begin || span.end <= ports.begin) {
            return;
        }
        if (ports.begin <= span.begin && span.end <= ports.end) {
            nodes_[node] = {nodes_[node].added + amount, nodes_[node].peak + amount};
            return;
        }
        const Ticks middle = (span.begin + span.end) / 2;
        add(ports, amount, 2 * node, {span.begin, middle});
        add(ports, amount, 2 * node + 1, {middle, span.end});
        nodes_[node].peak = nodes_[node].added + std::max(nodes_[2 * node].peak, nodes_[2 * node + 1].peak);
    }

    /// 0 for an empty range. No node's sum is negative, as only what was added is ever taken away.
    [[nodiscard]] Ticks peak(Range ports, Ticks node, Range span) const {
        if (ports.end <= span.begin || span.end <= ports.begin) {
            return 0;
        }
        if (ports.begin <= span.begin && span.end <= ports.end) {
            return nodes_[node].peak;
        }
        const Ticks middle = (span.begin + span.end) / 2;
        return nodes_[node].added + std::max(peak(ports, 2 * node, {span.begin, middle}),
                                             peak(ports, 2 * node + 1, {middle, span.end}));
    }

    Ticks leaves_;
    std::vector<Node> nodes_;
};

}  // namespace nowait
