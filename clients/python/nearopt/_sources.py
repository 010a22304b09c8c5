"""Chooses the reader for a source, and makes the params of `graph/load`."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias, get_args

from ._connection import Connection
from ._contents import Contents, Layout, Reading, params_from
from ._libraries import read_igraph, read_networkx, read_rustworkx
from ._names import Names, TableNames
from ._networkx_edges import NetworkXGraph
from ._reader import refusals_as_value_errors
from ._rows import is_row, joined_groups, read_groups, read_rows

# `Any` stands for the types of the optional libraries.
Source: TypeAlias = "str | os.PathLike[str] | Iterable[Iterable[Hashable]] | Any"
Weight: TypeAlias = "str | Mapping[Any, float] | Iterable[float] | None"

# Whoever passes a frame knows that it has further columns, and that the graph is undirected.
USUAL_IN_FRAMES = ("edgeWeights", "extraColumns", "directed")


@contextlib.contextmanager
def loading(names: Names) -> Iterator[Sequence[str]]:
    """Surrounds a `graph/load`, and gives the kinds of warning that are not worth passing on."""
    is_frame = isinstance(names, TableNames)
    with refusals_as_value_errors() if is_frame else contextlib.nullcontext():
        yield USUAL_IN_FRAMES if is_frame else ()


def load_params(
    connection: Connection, source: Source, weight: Weight, **options: Any
) -> tuple[dict[str, Any], Names]:
    """`options` are in snake case. Any that are not used here go to the daemon."""
    if isinstance(source, str | os.PathLike):
        if not isinstance(weight, str | None):
            raise TypeError("for a file, weight names an attribute; weights_path takes a table")
        params = {"path": os.path.abspath(source), "weightAttribute": weight}
        return params | protocol_spelling(options), Names()
    groups, where = options.pop("groups", None), options.pop("where", None)
    if source is None and groups is None:
        raise TypeError("load needs a source, or groups")
    if not isinstance(weight, str | Mapping | None):
        # A pandas Series has items, but is no Mapping.
        weight = dict(weight.items()) if hasattr(weight, "items") else list(weight)
    reading = Reading(
        connection=connection,
        weight=weight,
        layout=options.pop("layout", None),
        where=where,
        columns=options.pop("columns", None),
        name_attribute=options.pop("name_attribute", None),
        self_loops=options.get("self_loops"),
    )
    if reading.layout not in (None, *get_args(Layout)):
        raise ValueError(f"layout must be one of {get_args(Layout)}, not {reading.layout!r}")
    contents = read(() if source is None else source, reading)
    if groups is not None:
        contents.groups = joined_groups(contents.groups or [], read_groups(groups))
    if contents.weights is None:
        contents.weights = weights_by_node(weight, contents.nodes)
    contents.items = options.pop("items", None)
    described, names = params_from(contents)
    return described | protocol_spelling(options), names


def read(source: Any, reading: Reading) -> Contents:
    # Types are recognised by name, and readers imported late, so that no library is required.
    classes = [(kind.__module__, kind.__name__) for kind in type(source).__mro__]

    def is_a(package: str, *names: str) -> bool:
        return any(
            f"{module}.".startswith(f"{package}.") and (name in names or not names)
            for module, name in classes
        )

    if is_a("pandas", "DataFrame"):
        from ._frames import read_frame

        return read_frame(source, reading)
    if is_a("pandas", "Series"):
        from ._frames import has_own_index

        if has_own_index(source) and not all(map(is_row, source)):
            return read(source.to_frame(), reading)
        if has_own_index(source) and reading.layout in (None, "adjacency", "tags"):
            if reading.layout is None:
                raise ValueError('set layout="adjacency" if the index holds nodes, or else "edges"')
            source = [[node, *others] for node, others in source.items()]
    # Iterating over a Polars or Arrow table gives columns, which would pass for rows.
    if is_a("polars", "DataFrame") or is_a("pyarrow", "Table", "RecordBatch"):
        from ._frames import from_arrow

        return read(from_arrow(source), reading)
    if hasattr(source, "to_pandas"):
        return read(source.to_pandas(), reading)
    if is_a("scipy.sparse"):
        from ._matrices import read_sparse

        return read_sparse(source, reading)
    if (is_a("numpy", "ndarray") and source.ndim != 1) or reading.layout == "matrix":
        from ._matrices import read_array

        return read_array(source, reading)
    if isinstance(source, NetworkXGraph):
        return read_networkx(source, reading)
    if is_a("igraph", "Graph"):
        return read_igraph(source, reading)
    if is_a("rustworkx", "PyGraph", "PyDiGraph"):
        return read_rustworkx(source, reading)
    reading.refuse("a list of rows", "where", "columns", "name_attribute")
    return read_rows(source, reading.layout)


def weights_by_node(weight: Any, nodes: Sequence[Any]) -> Mapping[Any, float] | None:
    if isinstance(weight, Mapping):
        return weight
    if isinstance(weight, list):
        if set(nodes) != set(range(len(weight))):
            raise ValueError(
                f"a list of {len(weight)} weights needs the nodes 0 to {len(weight) - 1}; "
                "give weight as {node: number}"
            )
        return dict(enumerate(weight))
    if weight:
        raise TypeError("this source has no node attributes; give weight as {node: number}")
    return None


def protocol_spelling(options: Mapping[str, Any]) -> dict[str, Any]:
    params = {}
    for name, value in options.items():
        if value is not None:
            first, *others = name.split("_")
            is_path = name.endswith("_path")
            params[first + "".join(map(str.title, others))] = Path(value) if is_path else value
    return params
