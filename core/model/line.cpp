#include "core/model/line.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

namespace nowait {

std::variant<Line, std::string> find_line(const Network& network) {
    const NodeId nodes = network.nodes().size();
    std::vector<std::vector<NodeId>> switches_beside(nodes);
    for (const LinkId cable : network.cables()) {
        const Link& link = network.links()[cable];
        if (network.is_switch(link.to)) {
            switches_beside[link.from].push_back(link.to);
        }
        if (network.is_switch(link.from)) {
            switches_beside[link.to].push_back(link.from);
        }
    }

    std::uint32_t switches = 0;
    std::optional<NodeId> next;
    for (NodeId node = 0; node < nodes; ++node) {
        const std::size_t degree = switches_beside[node].size();
        if (degree > (network.is_switch(node) ? 2U : 1U)) {
            return fmt::format("a {} ({} is wired to {} switches)", network.has_cycle() ? "mesh" : "tree",
                               quote(network.nodes()[node]), degree);
        }
        if (network.is_switch(node)) {
            ++switches;
            if (degree < 2 && !next) {
                next = node;
            }
        }
    }
    if (!next) {
        return switches == 0 ? "without switches" : "a ring";
    }

    Line line{std::vector<std::uint32_t>(nodes), 0};
    while (next) {
        const std::vector<NodeId>& beside = switches_beside[*next];
        line.position[*next] = ++line.switches;
        const auto ahead =
            std::ranges::find_if(beside, [&](NodeId node) { return line.position[node] == 0; });
        next = ahead == beside.end() ? std::nullopt : std::optional(*ahead);
    }
    if (line.switches != switches) {
        return "in several pieces";
    }
    for (NodeId node = 0; node < nodes; ++node) {
        if (!network.is_switch(node) && !switches_beside[node].empty()) {
            line.position[node] = line.position[switches_beside[node].front()];
        }
    }
    return line;
}

}  // namespace nowait
