// Cells that name nodes: lists of listeners, and the two ends of a link.
#pragma once

#include <string>
#include <vector>

#include "core/model/network.hpp"
#include "core/text/csv.hpp"

namespace nowait {

/// The node of that name, which the current row has in `column`.
[[nodiscard]] NodeId known_node(const CsvReader& csv, std::size_t column, std::string_view name,
                                const Network& network);

/// Replaces `nodes` by those in a cell such as "b", "[7, 9]", "b; c" or "b c".
void read_nodes(const CsvReader& csv, std::size_t column, const Network& network, std::vector<NodeId>& nodes);

struct LinkEnds {
    std::string from;
    std::string to;
    /// Are both directions meant, as in "a<->b"?
    bool is_cable = false;
};

/// Reads a cell such as "(0, 1)", "a>b" or "a <-> b".
[[nodiscard]] LinkEnds read_link_ends(const CsvReader& csv, std::size_t column);

/// Has the cell a mark that could stand between two ends, unlike a cable's number?
[[nodiscard]] bool may_name_link(std::string_view cell);

/// The link that a cell such as "(0, 1)" or "a>b" names.
[[nodiscard]] LinkId read_link_cell(const CsvReader& csv, std::size_t column, const Network& network);

}  // namespace nowait
