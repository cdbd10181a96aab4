"""Networks as graphs of networkx, which is imported only to make one."""

from __future__ import annotations

import numbers
from typing import Any

from . import _tables as tables, _values as values
from ._errors import Error, warn

# The columns of a topology that describe a link's far end, and so may be attributes of a node.
ABOUT_A_NODE = ("forwards", "t_proc", "header")


def is_graph(value: object) -> bool:
    return hasattr(value, "edges") and hasattr(value, "is_directed")


def node_names(graph: Any) -> dict[Any, str]:
    names = {
        node: values.name("a node", node if isinstance(node, (str, numbers.Real)) else str(node))
        for node in graph
    }
    if len(set(names.values())) < len(names):
        raise Error("two nodes of the graph are spelt alike, as 1 and '1' are")
    return names


def columns_of(graph: Any) -> tables.Columns:
    """A directed edge is a link, and any other is a cable. Its attributes overrule those of its far end."""
    names = node_names(graph)
    about = {node: tables.by_column(attributes) for node, attributes in graph.nodes(data=True)}
    # "pos" is where networkx draws a node.
    passed_over = {name for own in about.values() for name in own} - {*ABOUT_A_NODE, "pos"}
    warn(f"the nodes' attribute {name!r} is passed over" for name in sorted(passed_over))
    rows = []
    for first, second, attributes in graph.edges(data=True):
        for near, far in [(first, second)] if graph.is_directed() else [(first, second), (second, first)]:
            of_node = {name: value for name, value in about[far].items() if name in ABOUT_A_NODE}
            rows.append({**of_node, **tables.by_column(attributes), "link": [names[near], names[far]]})
    return tables.columns_of_rows("links", rows, tables.LINKS, (), tables.as_they_are)


def graph_of(columns: tables.Columns) -> Any:
    """Of the library's table of links."""
    import networkx

    ends = [tuple(link) for link in columns["link"]]
    graph = networkx.DiGraph() if len(set(ends)) == len(ends) else networkx.MultiDiGraph()
    if "rate" not in columns:
        graph.add_edges_from(ends)
        return graph
    for link in tables.links_of(columns):
        attributes = link._asdict()
        near, far = attributes.pop("src"), attributes.pop("dst")
        graph.add_node(near, **graph.nodes.get(near, {"forwards": False}))
        graph.add_node(far, forwards=attributes.pop("forwards"))
        graph.add_edge(near, far, **attributes)
    return graph
