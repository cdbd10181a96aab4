#include "core/formats/json_fields.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/model/limits.hpp"

namespace nowait {

std::string_view checked_name(std::string_view name, const JsonView& place) {
    if (name.empty() || name != trim(name) || name.size() > limits::name_bytes ||
        name.find('\0') != std::string_view::npos) {
        place.fail(fmt::format(
            "a name must have from 1 to the limit of {} bytes, no zero byte and no space at either end",
            limits::name_bytes));
    }
    return name;
}

std::string name_in(const JsonView& id) {
    return id.is_text() ? std::string(checked_name(id.text(), id)) : std::to_string(id.integer(0, unbounded));
}

NodeId new_node(const JsonView& id, Network& network) {
    const std::string name = name_in(id);
    if (network.nodes().find(name)) {
        id.fail(fmt::format("duplicate node {}", quote(name)));
    }
    return network.add_node(name);
}

NodeId known_node(const JsonView& id, const Network& network) {
    const auto node = network.nodes().find(name_in(id));
    if (!node) {
        id.fail(fmt::format("unknown node {}", quote(name_in(id))));
    }
    return *node;
}

std::int64_t bits_per_second(const JsonView& rate, double unit) {
    const double value = std::round(rate.number() * unit);
    if (value < 1 || value > static_cast<double>(limits::bits_per_second)) {
        rate.fail(fmt::format("the rate must be from 1 to {} bit/s", limits::bits_per_second));
    }
    return static_cast<std::int64_t>(value);
}

}  // namespace nowait
