#include "core/formats/route_text.hpp"

#include <fmt/core.h>

#include <charconv>

#include "core/model/error.hpp"
#include "core/text/text_file.hpp"

namespace nowait {
namespace {

bool is_route_mark(char c) {
    return c == '>' || c == '|' || c == '\\';
}

/// A node, and which of the parallel links to it is meant, from 0.
struct Step {
    std::optional<NodeId> node;
    std::size_t parallel = 0;
};

Step step_to(const Network& network, std::string_view name) {
    const std::size_t mark = name.rfind('#');
    if (const auto node = network.nodes().find(name); node || mark == std::string_view::npos) {
        return {node};
    }
    std::size_t number = 0;
    const auto [stop, error] = std::from_chars(name.data() + mark + 1, name.data() + name.size(), number);
    const bool is_numbered = error == std::errc() && stop == name.data() + name.size() && number > 0;
    return is_numbered ? Step{network.nodes().find(trim(name.substr(0, mark))), number - 1} : Step{};
}

LinkId link_between(const Network& network, std::string_view from, std::string_view to) {
    const Step first = step_to(network, trim(from));
    const std::optional<LinkId> link =
        first.node ? find_link_to(network, *first.node, trim(to)) : std::nullopt;
    if (!link) {
        throw InputError(fmt::format("the topology has no link from {} to {}", quote(from), quote(to)));
    }
    return *link;
}

}  // namespace

std::optional<LinkId> find_link_to(const Network& network, NodeId from, std::string_view to) {
    const Step step = step_to(network, to);
    const auto links = step.node ? network.links_between(from, *step.node) : std::span<const LinkId>();
    return step.parallel < links.size() ? std::optional(links[step.parallel]) : std::nullopt;
}

std::string route_text(const Network& network, std::span<const LinkId> route) {
    std::string text;
    const auto append = [&](NodeId node) {
        for (const char c : network.nodes()[node]) {
            text.append(is_route_mark(c) ? 1 : 0, '\\').push_back(c);
        }
    };
    for (const LinkId link : route) {
        text += text.empty() ? "" : "|";
        append(network.links()[link].from);
        text += '>';
        append(network.links()[link].to);
        text += network.parallel_suffix(link);
    }
    return text;
}

std::vector<LinkId> parse_route(const Network& network, std::string_view text) {
    std::vector<LinkId> links;
    std::optional<std::string> previous;
    std::string name;
    for (std::size_t i = 0; i <= text.size(); ++i) {
        const char c = i < text.size() ? text[i] : '|';
        if (c != '>' && c != '|') {
            i += c == '\\' && i + 1 < text.size() && is_route_mark(text[i + 1]) ? 1 : 0;
            name += text[i];
            continue;
        }
        if (previous) {
            links.push_back(link_between(network, *previous, name));
        } else if (c == '|') {
            throw InputError(fmt::format(
                "{} is not a list of links such as a>b|b>c, nor a path such as a>b>c", quote(text)));
        }
        previous = c == '>' ? std::optional(name) : std::nullopt;
        name.clear();
    }
    return links;
}

}  // namespace nowait
