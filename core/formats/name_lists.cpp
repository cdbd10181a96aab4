#include "core/formats/name_lists.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/formats/route_text.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

/// Where the quote that starts the text ends. A doubled mark stands for one. 0 if there is no such quote.
std::size_t closing_quote(std::string_view text) {
    if (text[0] != '\'' && text[0] != '"') {
        return 0;
    }
    std::size_t closing = text.find(text[0], 1);
    while (closing < text.size() - 1 && text[closing + 1] == text[0]) {
        closing = text.find(text[0], closing + 2);
    }
    return closing == std::string_view::npos ? 0 : closing;
}

std::string unquoted(std::string_view name) {
    std::string plain;
    for (std::size_t i = 1; i + 1 < name.size(); i += name[i] == name[0] ? 2 : 1) {
        plain += name[i];
    }
    return std::string(trim(plain));
}

/// Splits "(a, b)", "[7]", "a; b" or "['a', 'b']" into its names.
void split_list(const CsvReader& csv, std::size_t column, std::vector<std::string>& names) {
    std::string_view text = csv.text(column);
    if (text.starts_with('(') || text.starts_with('[')) {
        if (!text.ends_with(text[0] == '(' ? ')' : ']')) {
            csv.fail(column,
                     fmt::format("{} lacks its closing bracket; put quotes around the cell", quote(text)));
        }
        text = text.substr(1, text.size() - 2);
    }
    names.clear();
    while (!(text = trim(text)).empty()) {
        const std::size_t closing = closing_quote(text);
        const std::size_t stop = std::min(text.find_first_of(",;", closing), text.size());
        const std::string_view spelt = trim(text.substr(0, stop));
        std::string name = closing != 0 && closing + 1 == spelt.size() ? unquoted(spelt) : std::string(spelt);
        if (name.empty() || name.size() > limits::name_bytes) {
            csv.fail(column, fmt::format("a name in {} is blank or exceeds the limit of {} bytes",
                                         quote(csv.text(column)), limits::name_bytes));
        }
        names.push_back(std::move(name));
        text.remove_prefix(std::min(stop + 1, text.size()));
    }
}

/// The parts between the marks, without blank ones.
std::vector<std::string_view> parts_between(std::string_view text, std::string_view mark) {
    std::vector<std::string_view> parts;
    while (!text.empty()) {
        const std::size_t end = std::min(text.find(mark), text.size());
        std::string_view part = trim(text.substr(0, end));
        part = trim(part.substr(0, part.find_last_not_of("\r\n") + 1));
        part = trim(part.substr(std::min(part.find_first_not_of("\r\n"), part.size())));
        if (!part.empty()) {
            parts.push_back(part);
        }
        text.remove_prefix(std::min(end + mark.size(), text.size()));
    }
    return parts;
}

/// A name that is no node's may be several, with one of these marks between them. The later ones are likelier
/// to be part of a name.
void add_nodes(const CsvReader& csv, std::size_t column, std::string_view name, const Network& network,
               std::vector<NodeId>& nodes) {
    constexpr std::array marks{"\n", "\r", "|", "\uff0c", "\u3001", " and ", "&", "+", "/", " "};
    const auto is_known = [&](std::string_view part) {
        return csv.look_up(part, network.nodes()).has_value();
    };
    std::vector<std::string_view> parts{name};
    for (const auto* mark = marks.begin(); mark != marks.end() && !std::ranges::all_of(parts, is_known);
         ++mark) {
        std::vector<std::string_view> finer;
        for (const std::string_view part : parts) {
            std::vector<std::string_view> pieces =
                is_known(part) ? std::vector{part} : parts_between(part, *mark);
            // "Door 9" is one unknown name, and not two.
            const bool helps =
                std::ranges::any_of(pieces, is_known) || (mark < marks.begin() + 2 && !pieces.empty());
            pieces = helps ? pieces : std::vector{part};
            finer.insert(finer.end(), pieces.begin(), pieces.end());
        }
        parts = std::move(finer);
    }
    for (const std::string_view part : parts) {
        nodes.push_back(known_node(csv, column, part, network));
    }
}

struct Arrow {
    std::string_view mark;
    bool is_cable;
};

/// Each stands before those that are part of it.
constexpr auto arrows = std::to_array<Arrow>({{"<-->", true},
                                              {"<->", true},
                                              {"<=>", true},
                                              {"<>", true},
                                              {"\u2194", true},
                                              {"-->", false},
                                              {"->", false},
                                              {"=>", false},
                                              {">", false},
                                              {"\u2192", false},
                                              {"--", true},
                                              {" - ", true},
                                              {"\u2013", true},
                                              {"\u2014", true}});

/// Nothing unless one arrow stands between two names.
std::optional<LinkEnds> ends_round_an_arrow(std::string_view text) {
    for (const auto& [mark, is_cable] : arrows) {
        const std::size_t at = text.find(mark);
        if (at == std::string_view::npos) {
            continue;
        }
        const std::string_view from = trim(text.substr(0, at));
        const std::string_view to = trim(text.substr(at + mark.size()));
        if (from.empty() || to.empty() || to.find(mark) != std::string_view::npos ||
            to.find('>') != std::string_view::npos || from.find_first_of("<>") != std::string_view::npos) {
            return std::nullopt;
        }
        return LinkEnds{std::string(from), std::string(to), is_cable};
    }
    return std::nullopt;
}

}  // namespace

NodeId known_node(const CsvReader& csv, std::size_t column, std::string_view name, const Network& network) {
    if (const auto node = csv.look_up(name, network.nodes())) {
        return *node;
    }
    std::string advice;
    for (NodeId node = 0; node < network.nodes().size() && advice.empty(); ++node) {
        if (header_key(network.nodes()[node]) == header_key(name)) {
            advice = fmt::format("; did you mean {}?", quote(network.nodes()[node]));
        }
    }
    csv.fail(column, fmt::format("unknown node {}{}", quote(name), advice));
}

void read_nodes(const CsvReader& csv, std::size_t column, const Network& network,
                std::vector<NodeId>& nodes) {
    nodes.clear();
    const std::string_view cell = csv.text(column);
    if (const auto node = network.nodes().find(cell)) {
        nodes.push_back(*node);
        return;
    }
    if (const auto node = cell.starts_with('[') ? std::nullopt : csv.look_up(cell, network.nodes())) {
        // Where the comma is a decimal mark, "7,0" is a number.
        if (const std::size_t comma = cell.find(',');
            comma != std::string_view::npos && network.nodes().find(cell.substr(comma + 1))) {
            csv.warn(column, fmt::format("{} is read as the one node {}; put brackets round a list of two",
                                         quote(cell), quote(network.nodes()[*node])));
        }
        nodes.push_back(*node);
        return;
    }
    std::vector<std::string> names;
    split_list(csv, column, names);
    for (const std::string& name : names) {
        if (const auto node = network.nodes().find(name)) {
            nodes.push_back(*node);
        } else {
            add_nodes(csv, column, name, network, nodes);
        }
    }
}

bool may_name_link(std::string_view cell) {
    return cell.find_first_of(",;") != std::string_view::npos || ends_round_an_arrow(cell);
}

LinkEnds read_link_ends(const CsvReader& csv, std::size_t column) {
    const std::string_view cell = csv.text(column);
    std::vector<std::string> names;
    split_list(csv, column, names);
    if (const auto ends = names.size() == 1 ? ends_round_an_arrow(names[0]) : std::nullopt) {
        return *ends;
    }
    // "**(a, b)**" must not become a link from "**(a" to "b)**".
    const bool is_wrapped = !cell.starts_with('(') && !cell.starts_with('[') && names.size() == 2 &&
                            std::ranges::count(names[0], '(') > std::ranges::count(names[0], ')') &&
                            std::ranges::count(names[1], ')') > std::ranges::count(names[1], '(');
    if (names.size() != 2 || is_wrapped) {
        csv.fail(column, fmt::format("{} is not a pair of nodes such as \"(0, 1)\" or a>b", quote(cell)));
    }
    return {names[0], names[1]};
}

LinkId read_link_cell(const CsvReader& csv, std::size_t column, const Network& network) {
    const auto [from, to, is_cable] = read_link_ends(csv, column);
    if (is_cable) {
        csv.fail(column, fmt::format("{} has no direction; spell it as a>b", quote(csv.text(column))));
    }
    const NodeId near_end = known_node(csv, column, from, network);
    // A parallel link is "(a, b#2)".
    const auto link = to.find('#') != std::string::npos
                          ? find_link_to(network, near_end, to)
                          : network.find_link(near_end, known_node(csv, column, to, network));
    if (!link) {
        csv.fail(column, fmt::format("the topology has no link from {} to {}", quote(from), quote(to)));
    }
    return *link;
}

}  // namespace nowait
