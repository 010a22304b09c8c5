"""What every kind of source in memory is read into, and how that is sent to the daemon."""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from . import _networkx_edges
from ._connection import Connection
from ._errors import warn
from ._names import NodeNames, TableNames
from ._reader import is_missing

Layout: TypeAlias = Literal["edges", "adjacency", "matrix", "groups", "memberships", "tags"]
Groups: TypeAlias = list[list[Any]] | dict[Any, list[Any]]


@dataclass(frozen=True)
class Reading:
    """The options that say how to read a source."""

    connection: Connection
    weight: Any
    layout: Layout | None
    where: str | None
    columns: Any
    name_attribute: str | None
    self_loops: str | None

    def refuse(self, source: str, *options: str) -> None:
        for option in options:
            if getattr(self, option) is not None:
                raise TypeError(f"{option} does not apply to {source}")


@dataclass
class Contents:
    """A graph's nodes, and its edges in one of several forms."""

    nodes: Sequence[Any] = ()
    """Distinct nodes, as a `range` where possible, which is faster. Other fields may name more."""
    pairs: Iterable[Iterable[Hashable]] = ()
    ends: tuple[Any, Any] | None = None
    """In place of `pairs`: two NumPy arrays, with the positions in `nodes` of each edge's ends."""
    networkx: Any = None
    """In place of `pairs`: a NetworkX graph whose nodes stand for `nodes`, in order."""
    table: Callable[[Callable[[Hashable], Any]], dict[str, Any]] | None = None
    """In place of `pairs`: makes the params of a text, given the id of each node."""
    groups: Groups | None = None
    weights: Mapping[Any, float] | None = None
    items: Mapping[Any, None] | None = None
    """All the nodes that there may be, as its keys."""


def params_from(contents: Contents) -> tuple[dict[str, Any], NodeNames]:
    names = (TableNames if contents.table else NodeNames)(contents.nodes)
    id_of = names.id_of
    ids = contents.nodes if names.are_own_ids else list(map(id_of, contents.nodes))
    params: dict[str, Any] = {}
    is_plain = not contents.weights and contents.items is None and contents.groups is None
    if contents.table:
        # The table itself names the vertices, perhaps with their families.
        params, ids = contents.table(id_of), []
    elif contents.networkx is not None:
        if is_plain and (text := _networkx_edges.as_text(contents.networkx, ids)):
            return text, names
        params["edges"] = _networkx_edges.as_json(contents.networkx, ids)
    elif contents.ends is None:
        edges = [(id_of(u), id_of(v)) for u, v in contents.pairs]
        if missing := names.ids_where(is_missing).difference(ids):
            broken = [edge for edge in edges if not missing.isdisjoint(edge)]
            warn("missingEnds", f"{len(broken)} pairs lack an end, and gave no edge")
            ids = [*ids, *(end for edge in broken for end in edge if end not in missing)]
            edges = [edge for edge in edges if missing.isdisjoint(edge)]
        params["edges"] = edges
    else:
        from . import _edge_arrays

        if is_plain and (text := _edge_arrays.as_text(ids, *contents.ends)):
            return text, names
        params["edges"] = _edge_arrays.as_json(ids, *contents.ends)
    params["vertices"] = list(ids)
    if isinstance(contents.groups, dict):
        params["groups"] = {
            names.groups.key_of(name): list(map(id_of, members))
            for name, members in contents.groups.items()
        }
    elif contents.groups is not None:
        params["groups"] = [list(map(id_of, members)) for members in contents.groups]
    if contents.items is not None:
        for node in names:
            if node not in contents.items and not is_missing(node):
                raise ValueError(f"the source names {node!r}, which is not in vertices; add it")
        ids = params["vertices"] = list(map(id_of, contents.items))
    if contents.weights:
        if len(names):
            check_keys(contents.weights, names, "addedVertices", "became nodes with no edges")
        weights = {id_of(node): weight for node, weight in contents.weights.items()}
        weighted = dict.fromkeys(ids, 1) | weights
        params["vertices"] = [{"id": id_, "weight": weight} for id_, weight in weighted.items()]
    return params, names


def check_keys(weights: Mapping[Any, float], nodes: Container[Any], kind: str, fate: str) -> None:
    """Refuse weights that are all for other nodes, and warn if some are."""
    if others := [key for key in weights if key not in nodes]:
        cause = f"{len(others)} keys of weight, such as {others[0]!r}, are not nodes of the source"
        if len(others) == len(weights):
            raise ValueError(f"{cause}; key it by the nodes, as with set_index for a series")
        warn(kind, f"{cause}, and {fate}")
