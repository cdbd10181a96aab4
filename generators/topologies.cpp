#include "generators/topologies.hpp"

#include <fmt/core.h>

#include <vector>

#include "core/model/error.hpp"

namespace nowait {
namespace {

using Cables = std::vector<std::pair<NodeId, NodeId>>;

Cables grid(NodeId rows, NodeId columns) {
    Cables cables;
    for (NodeId at = 0; at < rows * columns; ++at) {
        if (at % columns + 1 < columns) {
            cables.emplace_back(at, at + 1);
        }
        if (at / columns + 1 < rows) {
            cables.emplace_back(at, at + columns);
        }
    }
    return cables;
}

/// As square as the number allows.
NodeId rows_for(NodeId switches) {
    NodeId rows = 1;
    for (NodeId divisor = 2; divisor * divisor <= switches; ++divisor) {
        rows = switches % divisor == 0 ? divisor : rows;
    }
    return rows;
}

Cables cables_of(std::string_view shape, NodeId switches) {
    const auto require = [&](bool holds, std::string_view need) {
        if (!holds) {
            throw InputError(fmt::format("a {} needs {}, not {}", shape, need, switches));
        }
    };
    if (shape == "ladder") {
        require(switches % 2 == 0 && switches >= 4, "an even number of switches, at least 4");
        return grid(2, switches / 2);
    }
    if (shape == "grid") {
        require(rows_for(switches) > 1, "a number of switches that is rows times columns");
        return grid(rows_for(switches), switches / rows_for(switches));
    }
    Cables cables;
    for (NodeId at = 1; at < switches; ++at) {
        cables.emplace_back(shape == "star" ? 0 : shape == "tree" ? (at - 1) / 2 : at - 1, at);
    }
    if (shape == "ring") {
        require(switches >= 3, "at least 3 switches");
        cables.emplace_back(switches - 1, 0);
    }
    return cables;
}

}  // namespace

Network network_of(std::string_view shape, std::uint32_t switches, std::uint32_t stations_per_switch,
                   Link link) {
    Network network;
    Cables cables = cables_of(shape, switches);
    for (NodeId at = 0; at < switches; ++at) {
        network.add_node(fmt::format("sw{}", at));
    }
    for (NodeId station = 0; station < stations_per_switch * switches; ++station) {
        cables.emplace_back(station / stations_per_switch, network.add_node(fmt::format("es{}", station)));
    }
    for (const auto& cable : cables) {
        std::tie(link.from, link.to) = cable;
        network.add_link(link);
        std::tie(link.to, link.from) = cable;
        network.add_link(link);
    }
    network.infer_switches();
    return network;
}

}  // namespace nowait
