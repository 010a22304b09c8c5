"""Solves one graph that is too large for a machine, a batch of its components at a time."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

import dask.dataframe as dd
import numpy
import pandas
from distributed import Client, get_client
from distributed.system import MEMORY_LIMIT
from nearopt_dask import solve
from nearopt_dask_components import component_sizes, each, into_batches, label_components
from pandas.util import hash_array
from scipy.sparse import coo_array

import nearopt

# The problems whose optimum follows from those of the components, and their column in the result.
COLUMNS = {
    "vertexCover": ("chosen", "bool"),
    "independentSet": ("chosen", "bool"),
    "connectedVertexCover": ("chosen", "bool"),
    "coloring": ("color", "Int64"),
    "trianglePacking": ("triangle", "Int64"),
    "clique": ("chosen", "bool"),
}
# The memory that is allowed for each row of a batch, in the worker and its daemon together.
BYTES_PER_ROW = 1000
BATCH_SIZE = 500_000


@dataclass(frozen=True)
class Combined:
    """A solution for the whole graph. The optimum lies between `value` and `bound`."""

    value: float
    bound: float
    optimal: bool
    guarantees: list[nearopt.Guarantee] = field(repr=False)
    rounding: nearopt.Rounding | None = field(repr=False)
    frame: Any = field(default=None, repr=False, compare=False)
    """A Dask frame with a row for each `vertex`, and `chosen`, `color` or `triangle`."""


def solve_edges(
    edges: Any,
    problem: nearopt.Problem,
    *,
    columns: Sequence[Hashable] | None = None,
    vertices: Any = None,
    id_column: Hashable | None = None,
    weight: Hashable | None = None,
    batch_size: int | None = None,
    max_component_size: int | None = None,
    per_component: bool | None = None,
    time_limit: float | None = None,
    algorithm: str = "auto",
    graph_class: str | None = None,
    seed: int | None = None,
) -> Combined:
    """Solve the graph in a Dask frame of edges, on the current client's workers.

    columns: the two columns of `edges` with the ends, if it has more than two.
    vertices: a Dask frame of all the vertices, with their ids in `id_column` (by default the
        first), and their weights, if any, in the column `weight`.
    batch_size, max_component_size: in rows of `edges` and `vertices` together. By default they
        follow from the workers' memory.
    The other options are those of `Graph.solve`, and apply to each batch.
    """
    if problem not in COLUMNS:
        raise ValueError(f"problem must be one of {list(COLUMNS)}, not {problem!r}")
    if problem == "connectedVertexCover" and not per_component:
        raise ValueError("a connected cover is found for each component: set per_component=True")
    options = {
        "problem": problem,
        "per_component": per_component,
        "time_limit": time_limit,
        "algorithm": algorithm,
        "graph_class": graph_class,
        "seed": seed,
    }
    rows = read_rows(edges, columns, vertices, id_column, weight)
    client = get_client()
    # A wrong option or a missing plugin should fail now, not after the components are found.
    client.submit(solve, [(0, 1)], **options).result()
    if max_component_size is None:
        max_component_size = rows_that_fit(client)
    if batch_size is None:
        batch_size = max(1, min(BATCH_SIZE, max_component_size // 2))
    if batch_size < 1:
        raise ValueError(f"batch_size must be at least 1, not {batch_size}")

    labelled = label_components(rows.persist(), batch_size).persist()
    sizes = component_sizes(labelled).persist()
    largest = sizes.nlargest(1, "value").compute()
    heading, dtype = COLUMNS[problem]
    meta = pandas.DataFrame({"vertex": rows._meta["u"], heading: pandas.Series(dtype=dtype)})
    if largest.empty:
        return Combined(0, 0, True, [], None, dd.from_pandas(meta))
    refuse_if_too_large(labelled, largest, max_component_size)

    batches = client.compute(into_batches(labelled, sizes, batch_size).to_delayed())
    solved = client.map(solve_batch, batches, meta=meta, options=options, pure=False, retries=1)
    del labelled, sizes, batches
    results = client.gather(client.map(operator.itemgetter(0), solved))
    frame = dd.from_delayed(client.map(operator.itemgetter(1), solved), meta=meta)
    if problem == "trianglePacking":
        firsts = numpy.cumsum([0, *(result.value if result else 0 for result in results)])
        frame = each(
            lambda part, number: part.assign(triangle=part["triangle"] + firsts[number]),
            frame,
            numbered=True,
        )
    if problem == "clique":
        best = numpy.argmax([result.value if result else -1 for result in results])
        frame = each(
            lambda part, number: part.assign(chosen=part["chosen"] & (number == best)),
            frame,
            numbered=True,
        )
    return replace(combine(problem, [result for result in results if result]), frame=frame)


def read_rows(edges: Any, columns: Any, vertices: Any, id_column: Any, weight: Any) -> Any:
    """One frame of both tables: the ids `u` and `v`, and their keys `a` and `b`.

    With `vertices` it also has `weight`, which is NaN for an edge. A vertex is its own two ends.
    """
    for name, frame in ("edges", edges), ("vertices", edges if vertices is None else vertices):
        if not isinstance(frame, dd.DataFrame):
            raise TypeError(f"{name} must be a Dask data frame; see dask.dataframe.from_pandas")
    ends = list(edges.columns if columns is None else columns)
    if len(ends) != 2 or ends[0] == ends[1]:
        raise ValueError(
            f"set columns to the two ends of an edge; the columns are: {list(edges.columns)}"
        )
    edges = select(edges, ends)
    if vertices is None:
        if weight is not None or id_column is not None:
            raise TypeError("weight and id_column name columns of vertices, which is not given")
        return each(keyed, edges, ends=ends, dtype=id_type(list(edges.dtypes)))
    id_column = vertices.columns[0] if id_column is None else id_column
    if id_column == weight:
        raise ValueError(f"{weight!r} holds the weights; set id_column to the column of ids")
    vertices = select(vertices, [id_column] if weight is None else [id_column, weight])
    dtype = id_type([*edges.dtypes, vertices.dtypes[id_column]])

    def weighted(part: Any) -> Any:
        rows = keyed(part, [id_column] * 2, dtype)
        if weight is None:
            return rows.assign(weight=1.0)
        weights = pandas.to_numeric(part[weight], errors="coerce")
        weights = weights.to_numpy(float, na_value=numpy.nan)
        for place in numpy.flatnonzero(~(numpy.isfinite(weights) & (weights >= 0)))[:1]:
            raise ValueError(
                f"the vertex {rows['u'].tolist()[place]!r} weighs {part[weight].iloc[place]}; "
                "a weight must be a finite number, and not negative"
            )
        return rows.assign(weight=weights)

    pairs = each(lambda part: keyed(part, ends, dtype).assign(weight=numpy.nan), edges)
    return dd.concat([pairs, each(weighted, vertices)])


def select(frame: Any, names: list[Any]) -> Any:
    for name in names:
        if name not in frame.columns:
            raise ValueError(f"there is no column {name!r}; the columns are: {list(frame.columns)}")
    return frame[names].reset_index(drop=True).clear_divisions()


def id_type(dtypes: list[Any]) -> str:
    """The type that holds the ids of all these columns exactly."""
    dtypes = [t.categories.dtype if isinstance(t, pandas.CategoricalDtype) else t for t in dtypes]
    if all(map(pandas.api.types.is_string_dtype, dtypes)):
        return "string[pyarrow]"
    if all(dtype.kind == "u" for dtype in dtypes):
        return "uint64"
    if all(dtype.kind == "i" or (dtype.kind == "u" and dtype.itemsize < 8) for dtype in dtypes):
        return "int64"
    raise TypeError(
        f"the ids must be all text or all integers of one type, not {list(map(str, dtypes))}; "
        "read these columns with the same dtype, such as str"
    )


def keyed(part: Any, ends: list[Any], dtype: str) -> Any:
    """The ids and their hashes. Ids with one hash would only share a batch, and stay distinct."""
    rows = {}
    for column, end, key in zip(ends, "uv", "ab", strict=True):
        if part[column].isna().any():
            raise ValueError(
                f"an id is missing in the column {column!r}; remove such rows with dropna, or, "
                "if an id is spelt like NA, read the table with keep_default_na=False"
            )
        rows[end] = part[column].astype(dtype).array
        rows[key] = hash_array(numpy.asarray(rows[end]), categorize=False)
    return pandas.DataFrame(rows)


def rows_that_fit(client: Client) -> int:
    """How many rows each thread of the smallest worker has memory for."""

    def share(dask_worker: Any) -> int:
        memory = dask_worker.memory_manager.memory_limit or MEMORY_LIMIT
        return int(memory // dask_worker.state.nthreads)

    shares: dict[str, int] = client.run(share)
    return min(shares.values()) // BYTES_PER_ROW


def refuse_if_too_large(labelled: Any, largest: Any, limit: int) -> None:
    label, size = largest["key"].iloc[0], int(largest["value"].iloc[0])
    if size > limit:
        members = each(lambda part: part.loc[part["a"] == label, ["u"]].head(1), labelled)
        vertex = members.compute()["u"].tolist()[0]
        raise nearopt.Error(
            f"the component of the vertex {vertex!r} has {size:,} rows, and a worker can take "
            f"{limit:,}; keep fewer pairs, give each worker's thread more memory, or raise "
            "max_component_size",
            "limit",
            {"vertex": vertex, "size": size, "limit": limit},
        )


def solve_batch(rows: Any, meta: Any, options: dict[str, Any]) -> tuple[Combined | None, Any]:
    """The batch's figures, unless it is empty, and its part of the frame."""
    if rows.empty:
        return None, meta
    # Sorted, so that the answer does not depend on the order in which the rows arrived.
    ends, ids = pandas.factorize(pandas.concat([rows["u"], rows["v"]]), sort=True)
    tails, heads = ends.reshape(2, -1)
    weights = weights_of(rows["weight"].to_numpy(), tails, ids) if "weight" in rows else None
    is_edge = tails != heads
    pairs = tails[is_edge], heads[is_edge]
    matrix = coo_array((numpy.ones(len(pairs[0]), bool), pairs), shape=(len(ids),) * 2)
    result = solve(matrix + matrix.T, layout="matrix", weight=weights, **options)
    frame = result.to_frame(range(len(ids))).assign(vertex=ids)
    figures = result.value, result.bound, result.optimal, result.guarantees, result.rounding
    return Combined(*figures), frame


def weights_of(column: Any, tails: Any, ids: Any) -> list[float] | None:
    """The weight of each of `ids`, or None if all weigh 1."""
    is_vertex = ~numpy.isnan(column)
    listings = numpy.bincount(tails[is_vertex], minlength=len(ids))
    for vertex in ids[listings == 0][:1].tolist():
        message = f"an edge names {vertex!r}, which is not in vertices; add it, or drop its edges"
        raise nearopt.Error(message, "unknownVertex", {"vertex": vertex})
    for vertex in ids[listings > 1][:1].tolist():
        raise ValueError(f"vertices has more than one row for {vertex!r}; keep one of them")
    weights = numpy.empty(len(ids))
    weights[tails[is_vertex]] = column[is_vertex]
    return None if (weights == 1).all() else list(weights.tolist())


def combine(problem: nearopt.Problem, batches: list[Combined]) -> Combined:
    """The figures of a disjoint union. The README says why each one holds."""
    if problem == "coloring":
        worst = max(batches, key=lambda batch: batch.value)
        bound = max(batch.bound for batch in batches)
        return Combined(worst.value, bound, worst.value == bound, worst.guarantees, None)
    roundings = [batch.rounding for batch in batches if batch.rounding]
    error = exact_sum([rounding.max_error for rounding in roundings])
    values, bounds = [batch.value for batch in batches], [batch.bound for batch in batches]
    is_clique = problem == "clique"
    return Combined(
        max(values) if is_clique else exact_sum(values),
        max(bounds) if is_clique else exact_sum(bounds),
        max(values) == max(bounds) if is_clique else all(batch.optimal for batch in batches),
        guarantees_of_sum([batch.guarantees for batch in batches]),
        nearopt.Rounding(min(r.decimals for r in roundings), error) if roundings else None,
    )


def guarantees_of_sum(batches: list[list[nearopt.Guarantee]]) -> list[nearopt.Guarantee]:
    """For each class and ratio that every batch has with no constant, the greatest factor."""
    tables = [{(g.graph_class, g.ratio): g for g in batch if not g.constant} for batch in batches]
    return [
        max((table[key] for table in tables), key=lambda guarantee: guarantee.factor)
        for key in tables[0]
        if all(key in table for table in tables)
    ]


def exact_sum(numbers: list[float]) -> float:
    """The daemon's figures are decimals, and adding them as floats would round at each step."""
    total = sum(Decimal(str(number)) for number in numbers)
    return int(total) if total == int(total) else float(total)
