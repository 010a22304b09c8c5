"""Reads the graphs of NetworkX, igraph and rustworkx."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from operator import itemgetter
from typing import Any

from ._contents import Contents, Reading, check_keys
from ._errors import warn
from ._networkx_edges import as_arrays
from ._reader import is_missing, passing


def read_networkx(graph: Any, reading: Reading) -> Contents:
    contents = Contents(list(graph.nodes))
    if reading.where:
        edges = list(graph.edges(data=True))
        contents.pairs = chosen([e[:2] for e in edges], [e[2] for e in edges], reading)
    with_attributes(contents, list(map(itemgetter(1), graph.nodes(data=True))), reading)
    if reading.where:
        return contents
    if not reading.name_attribute and (arrays := as_arrays(graph)):
        contents.nodes, contents.ends = arrays[0], arrays[1:]
    else:
        contents.networkx = graph
    return contents


def read_igraph(graph: Any, reading: Reading) -> Contents:
    nodes, pairs = list(range(graph.vcount())), graph.get_edgelist()
    if reading.where:
        pairs = chosen(pairs, [edge.attributes() for edge in graph.es], reading)
    has_attributes = bool(graph.vs.attributes())
    attributes: list[Any] = [vertex.attributes() if has_attributes else {} for vertex in graph.vs]
    return with_attributes(Contents(nodes, pairs), attributes, reading, default_name="name")


def read_rustworkx(graph: Any, reading: Reading) -> Contents:
    def attributes(payload: Any) -> Mapping[Any, Any]:
        return payload if isinstance(payload, Mapping) else {"value": payload}

    pairs = list(graph.edge_list())
    if reading.where:
        pairs = chosen(pairs, list(map(attributes, graph.edges())), reading)
    contents = Contents(list(graph.node_indices()), pairs)
    return with_attributes(contents, list(map(attributes, graph.nodes())), reading)


def chosen(pairs: list[Any], attributes: list[Mapping[Any, Any]], reading: Reading) -> list[Any]:
    where = reading.where or ""
    return list(itertools.compress(pairs, passing(reading.connection, where, attributes)))


def with_attributes(
    contents: Contents,
    attributes: list[Mapping[Any, Any]],
    reading: Reading,
    default_name: str | None = None,
) -> Contents:
    """Take the nodes' names and weights from their attributes, as `reading` asks."""
    reading.refuse("a graph object", "layout", "columns")

    def values(name: str) -> list[Any]:
        return [data.get(name) for data in attributes]

    if reading.name_attribute:
        if not rename(contents, values(reading.name_attribute)):
            raise ValueError(f"not every node has a {reading.name_attribute!r} of its own")
    elif default_name and reading.name_attribute is None:
        names = values(default_name)
        if any(name is not None for name in names) and not rename(contents, names):
            warn("labelsIgnored", "names are missing or repeated, so the nodes are the indices")
    weight = reading.weight
    if weight is None:
        if any("weight" in data for data in filter(None, attributes)):
            warn(
                "weightsIgnored",
                'the nodes have a "weight" attribute, which was not used; '
                'pass weight="weight" to use it, or weight="" to ignore it',
            )
    elif weight and isinstance(weight, str):
        found = zip(contents.nodes, values(weight), strict=True)
        contents.weights = {node: value for node, value in found if value is not None}
        if attributes and not contents.weights:
            raise ValueError(
                f"no node has the attribute {weight!r}; weights go on nodes, not on edges"
            )
    elif isinstance(weight, Mapping) and contents.nodes:
        check_keys(weight, set(contents.nodes), "furtherWeights", "were ignored")
        contents.weights = {node: weight[node] for node in contents.nodes if node in weight}
    return contents


def rename(contents: Contents, names: list[Any]) -> bool:
    """Replace the nodes by `names`, unless some are missing or equal."""
    if any(map(is_missing, names)) or len(set(names)) < len(names):
        return False
    name_of = dict(zip(contents.nodes, names, strict=True))
    contents.nodes = names
    contents.pairs = ((name_of[u], name_of[v]) for u, v in contents.pairs)
    return True
