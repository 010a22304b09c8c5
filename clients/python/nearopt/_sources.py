"""A file, a NetworkX graph or a list of edges, as the params of `graph/load`."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Iterator, Mapping
from json.encoder import encode_basestring_ascii
from typing import Any, Protocol, TypeAlias, runtime_checkable

from ._connection import Encoded
from ._names import Names, NodeNames


@runtime_checkable
class NetworkXGraph(Protocol):
    @property
    def nodes(self) -> Any: ...
    def adjacency(self) -> Iterable[tuple[Any, Iterable[Any]]]: ...
    def is_directed(self) -> bool: ...


Source: TypeAlias = "str | os.PathLike[str] | NetworkXGraph | Iterable[Iterable[Hashable]]"
Weight: TypeAlias = "str | Mapping[Any, float] | None"


def describe(source: Source, weight: Weight) -> tuple[dict[str, Any], Names]:
    if isinstance(source, str | os.PathLike):
        if not isinstance(weight, str | None):
            raise TypeError("for a file, weight names an attribute; weights_path takes a table")
        return {"path": os.path.abspath(source), "weightAttribute": weight}, Names()
    if isinstance(source, NetworkXGraph):
        return describe_networkx(source, weight)
    if isinstance(weight, str):
        raise TypeError("a list of edges has no attributes; give weight as {node: number}")
    names = NodeNames()
    id_of = names.id_of
    edges = [(id_of(u), id_of(v)) for u, v in source]
    return {"edges": edges, "vertices": weighted(weight or {}, names)}, names


def describe_networkx(graph: NetworkXGraph, weight: Weight) -> tuple[dict[str, Any], Names]:
    nodes = list(graph.nodes)
    names = NodeNames(nodes)
    ids = list(map(names.id_of, nodes))
    vertices: list[Any] = ids
    if weight is not None:
        weights = attribute(graph, weight) if isinstance(weight, str) else weight
        vertices = weighted({node: weights.get(node, 1) for node in nodes}, names)
    kinds = set(map(type, nodes))
    if kinds in ({int}, {str}) and ids == nodes and not graph.is_directed():
        rows = rows_of_plain_nodes(graph)
    else:
        literals = [encode_basestring_ascii(id_) if type(id_) is str else str(id_) for id_ in ids]
        rows = rows_of_any_nodes(graph, dict(zip(nodes, literals, strict=True)))
    return {"vertices": vertices, "edges": Encoded(f"[{','.join(rows)}]")}, names


def rows_of_plain_nodes(graph: NetworkXGraph) -> Iterator[str]:
    """The edges as JSON, where nodes are their own ids and no table need be consulted."""
    for node, neighbours in graph.adjacency():
        if later := [other for other in neighbours if other >= node]:
            if type(node) is int:
                # `%d` also suits a neighbour that was given as 1.0, or as one of NumPy's integers.
                yield (f"[{node},%d]," * len(later))[:-1] % tuple(later)
            else:
                yield row(encode_basestring_ascii(node), map(encode_basestring_ascii, later))


def rows_of_any_nodes(graph: NetworkXGraph, literals: dict[Any, str]) -> Iterator[str]:
    is_undirected = not graph.is_directed()
    for node, neighbours in graph.adjacency():
        if ends := list(filter(None, map(literals.get, neighbours))):
            yield row(literals[node], ends)
        if is_undirected:
            # Its edges are written, so its neighbours will pass over it.
            literals[node] = ""


def row(start: str, ends: Iterable[str]) -> str:
    """One `join` writes all the edges of a node."""
    return f"[{start}," + f"],[{start},".join(ends) + "]"


def attribute(graph: NetworkXGraph, name: str) -> dict[Any, float]:
    found = {node: data[name] for node, data in graph.nodes(data=True) if name in data}
    if len(graph.nodes) and not found:
        raise ValueError(f"no node has the attribute {name!r}; weights go on nodes, not on edges")
    return found


def weighted(weights: Mapping[Any, float], names: Names) -> list[dict[str, Any]]:
    return [{"id": names.id_of(node), "weight": weight} for node, weight in weights.items()]
