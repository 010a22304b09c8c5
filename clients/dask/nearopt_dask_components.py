"""The connected components of a Dask frame of edges, and batches of whole components.

A vertex is a 64-bit key here, and an edge is a row with the keys `a` and `b`. Edges stay in their
partitions, which send out each of their keys once. So a vertex of huge degree overloads no worker.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import dask.dataframe as dd
import numpy
import pandas
from pandas.util import hash_array
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

# The `part` of a row that no partition waits for.
NO_PART = -1


def label_components(edges: Any, batch_size: int) -> Any:
    """`edges`, with the label of each row's component in `a`, and without `b`.

    Each vertex takes the least hash among itself and its neighbours as its label, and vertices with
    one label merge. The hashes are new in each round, so a constant share of the vertices is
    expected to go, even on a long path. A round works only on the edges that the last one left.
    """
    if edges.npartitions == 1:
        return each(label_locally, edges)
    labels = answer(each(propose_labels, edges, numbered=True), least_proposal, edges.npartitions)
    merged = each(relabel, edges, labels, columns=["a", "b"]).persist()
    # Dask keeps a persisted frame for as long as anything refers to it.
    del edges, labels
    left = each(without_loops, merged)
    count = len(left)
    merged = merged.drop(columns="b")
    if not count:
        return merged
    left = left.shuffle(["a", "b"], npartitions=-(-count // batch_size), ignore_index=True)
    coarse = label_components(each(with_ends_kept, left).persist(), batch_size)
    return look_up(merged, each(labels_of_ends, coarse))


def component_sizes(labelled: Any) -> Any:
    """A frame with each component's label as `key`, and its number of rows as `value`."""
    counts = each(lambda rows: table(rows.groupby("a", sort=False).size()), labelled)
    counts = counts.shuffle("key", ignore_index=True)
    return each(lambda rows: table(rows.groupby("key")["value"].sum()), counts)


def into_batches(labelled: Any, sizes: Any, batch_size: int) -> Any:
    """Repartition, so that a partition has whole components: up to `batch_size` rows, and one more.

    The components are laid end to end, and each goes to the batch in which it starts.
    """
    totals = sizes["value"].map_partitions(lambda part: pandas.Series([part.sum()])).compute()
    offsets = [0, *totals.cumsum().tolist()]

    def number_batches(part: Any, number: int) -> Any:
        starts = part["value"].cumsum() - part["value"] + offsets[number]
        return part.assign(value=starts // batch_size)

    numbered = look_up(labelled, each(number_batches, sizes, numbered=True))
    return send(numbered.astype({"a": "int64"}), "a", -(-offsets[-1] // batch_size))


def look_up(rows: Any, known: Any) -> Any:
    """`rows`, with each `a` that is a `key` of `known` replaced by its `value`."""

    def ask(part: Any, number: int) -> Any:
        keys = part["a"].unique()
        return pandas.DataFrame({"key": keys, "value": keys, "part": numpy.int32(number)})

    told = each(lambda part: part.assign(part=numpy.int32(NO_PART)), known)
    messages = dd.concat([each(ask, rows, numbered=True), told])
    return each(relabel, rows, answer(messages, known_value, rows.npartitions), columns=["a"])


def answer(messages: Any, reply: Callable[[Any], Any], parts: int) -> Any:
    """Gather the messages about each `key`, and send each reply to the partition in its `part`."""
    gathered = messages.shuffle("key", npartitions=parts, ignore_index=True)
    return send(each(reply, gathered), "part", parts)


def send(rows: Any, column: str, parts: int) -> Any:
    """Move each row to the partition whose number is in `column`, which becomes the index."""
    return rows.set_index(column, divisions=list(range(parts + 1))).clear_divisions()


def each(function: Callable[..., Any], *frames: Any, numbered: bool = False, **options: Any) -> Any:
    """`map_partitions`. With `numbered`, the function also gets the partition's number."""

    def apply(*parts: Any, partition_info: Any = None) -> Any:
        number = [partition_info["number"] if partition_info else 0] if numbered else []
        return function(*parts, *number, **options)

    meta = apply(*(frame._meta for frame in frames))
    return dd.map_partitions(apply, *frames, meta=meta, enforce_metadata=False)


def table(series: Any) -> Any:
    return pandas.DataFrame({"key": series.index, "value": series.to_numpy("uint64")})


def both_ends(edges: Any) -> Any:
    return numpy.concatenate([edges["a"], edges["b"]])


def label_locally(edges: Any) -> Any:
    ends, keys = pandas.factorize(both_ends(edges), sort=True)
    tails, heads = ends.reshape(2, -1)
    graph = coo_array((numpy.ones(len(tails), bool), (tails, heads)), shape=(len(keys),) * 2)
    _, components = connected_components(graph, directed=False)
    _, firsts = numpy.unique(components, return_index=True)
    return edges.drop(columns="b").assign(a=keys[firsts][components[tails]])


def propose_labels(edges: Any, number: int) -> Any:
    least = numpy.minimum(hash_array(edges["a"].to_numpy()), hash_array(edges["b"].to_numpy()))
    proposals = pandas.Series(numpy.tile(least, 2)).groupby(both_ends(edges), sort=False).min()
    return table(proposals).assign(part=numpy.int32(number))


def least_proposal(messages: Any) -> Any:
    return messages.assign(value=messages.groupby("key", sort=False)["value"].transform("min"))


def known_value(messages: Any) -> Any:
    is_told = messages["part"] == NO_PART
    known, asked = messages[is_told].drop_duplicates("key"), messages[~is_told]
    return relabel(asked[asked["key"].isin(known["key"])], known, ["value"])


def relabel(rows: Any, labels: Any, columns: list[str]) -> Any:
    """`rows`, with each entry of `columns` that is a `key` of `labels` replaced by its `value`."""
    keys, values = pandas.Index(labels["key"]), labels["value"].to_numpy()
    for column in columns:
        entries = rows[column].to_numpy(copy=True)
        places = keys.get_indexer(entries)
        entries[places >= 0] = values[places[places >= 0]]
        rows = rows.assign(**{column: entries})
    return rows


def without_loops(edges: Any) -> Any:
    a, b = edges["a"].to_numpy(), edges["b"].to_numpy()
    a, b = a[a != b], b[a != b]
    return pandas.DataFrame({"a": numpy.minimum(a, b), "b": numpy.maximum(a, b)}).drop_duplicates()


def with_ends_kept(edges: Any) -> Any:
    return edges.drop_duplicates().assign(tail=lambda e: e["a"], head=lambda e: e["b"])


def labels_of_ends(labelled: Any) -> Any:
    keys = numpy.concatenate([labelled["tail"], labelled["head"]])
    labels = pandas.DataFrame({"key": keys, "value": numpy.tile(labelled["a"], 2)})
    return labels.drop_duplicates("key")
