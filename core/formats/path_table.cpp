#include "core/formats/path_table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/error.hpp"

namespace nowait {

std::uint32_t PathTable::add(const Path& path) {
    key_.clear();
    const auto append = [&](std::uint32_t value) {
        key_.append(reinterpret_cast<const char*>(&value), sizeof value);
    };
    append(path.talker);
    append(static_cast<std::uint32_t>(path.listeners.size()));
    std::ranges::for_each(path.listeners, append);
    std::ranges::for_each(path.given_route, append);
    const auto [index, is_new] = keys_.insert(key_);
    if (!is_new) {
        return index;
    }
    if (path.listeners.empty()) {
        throw InputError("the stream has no listener");
    }
    std::vector<NodeId> nodes = path.listeners;
    nodes.push_back(path.talker);
    std::ranges::sort(nodes);
    if (const auto twice = std::ranges::adjacent_find(nodes); twice != nodes.end()) {
        throw InputError(
            fmt::format("{} is {}", quote(problem_.network.nodes()[*twice]),
                        *twice == path.talker ? "both talker and listener" : "a listener twice"));
    }
    problem_.paths.push_back(path);
    return index;
}

}  // namespace nowait
