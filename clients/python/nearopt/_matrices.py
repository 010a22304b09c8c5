"""Reads NumPy arrays and SciPy's sparse matrices."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy

from ._contents import Contents, Reading
from ._edge_arrays import number_by_table
from ._errors import warn
from ._reader import is_missing, passing
from ._rows import read_rows

NUMBER = re.compile(r"(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?")


def read_array(array: Any, reading: Reading) -> Contents:
    reading.refuse("a NumPy array", "columns", "name_attribute")
    if numpy.ma.isMaskedArray(array):
        raise TypeError("fill the masked entries first, as with array.filled(0)")
    array, layout = numpy.asarray(array), reading.layout
    if array.ndim != 2:
        raise ValueError(f"expected an array of two dimensions, not of shape {array.shape}")
    rows, columns = array.shape
    if layout is None:
        is_edge_list = columns == 2 and not (rows == 2 and reading.where)
        if not is_edge_list and rows != columns:
            raise ValueError(
                f"an array of shape {array.shape} is neither a square matrix nor two columns of "
                'edges; if columns that share a row are adjacent, set layout="groups"'
            )
        layout = "edges" if is_edge_list else "matrix"
        if is_edge_list and rows == 2:
            warn(
                "layout", 'this 2 by 2 array was read as two edges; set layout="edges" or "matrix"'
            )
    if layout == "matrix" or (layout == "groups" and is_incidence_matrix(array, reading)):
        return read_matrix(array, range(columns), reading)
    reading.refuse("an array of nodes", "where")
    if layout != "edges":
        return read_rows(array.tolist(), layout)
    if columns != 2:
        raise ValueError(f"an array of edges needs two columns, not {columns}")
    return read_ends(array[:, 0], array[:, 1])


def read_sparse(matrix: Any, reading: Reading) -> Contents:
    reading.refuse("a sparse matrix", "columns", "name_attribute")
    if reading.layout not in (None, "matrix", "groups") or matrix.ndim != 2:
        raise ValueError('a sparse matrix needs two dimensions, and layout "matrix" or "groups"')
    return read_matrix(matrix, range(matrix.shape[1]), reading)


def is_incidence_matrix(array: Any, reading: Reading) -> bool:
    """With the layout `groups`: whether a row marks its members' columns, or lists their ids."""
    if array.dtype.kind not in "biuf":
        return False
    is_complete_floats = array.dtype.kind == "f" and not numpy.isnan(array).any()
    if reading.where or is_complete_floats or numpy.isin(array, (0, 1)).all():
        return True
    raise ValueError(
        "these numbers could be ids, or entries that mark columns; for entries, set "
        'where="value != 0", and for ids, pass the rows as lists'
    )


def read_matrix(matrix: Any, nodes: Sequence[Any], reading: Reading) -> Contents:
    """Read a dense or sparse matrix whose columns are `nodes`."""
    if reading.layout != "groups" and matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"a matrix of shape {matrix.shape} is not square; "
            'if columns that share a row are adjacent, set layout="groups"'
        )
    read_entries = dense_entries if isinstance(matrix, numpy.ndarray) else sparse_entries
    rows, columns = read_entries(matrix, reading)
    if reading.layout == "groups":
        groups = numpy.split(columns, numpy.flatnonzero(numpy.diff(rows)) + 1)
        members = [[nodes[column] for column in group.tolist()] for group in groups if len(group)]
        numbers = (numpy.unique(rows) + 1).tolist()
        return Contents(nodes, groups=dict(zip(numbers, members, strict=True)))
    # A similarity matrix passes any threshold on its diagonal, and nobody means that as a loop.
    keeps_loops = not reading.where or reading.self_loops is not None
    return Contents(nodes, ends=undirected(rows, columns, keeps_loops))


def dense_entries(matrix: Any, reading: Reading) -> tuple[Any, Any]:
    if matrix.dtype.kind not in "biufc" and not reading.where:
        raise ValueError(f"a matrix must hold numbers, not {matrix.dtype}")
    if reading.where:
        chosen = mask(matrix, reading)
    else:
        chosen = matrix != 0
        if matrix.dtype.kind in "fc" and (missing := numpy.isnan(matrix)).any():
            warn("missingValues", f"{missing.sum()} entries are NaN, and were read as no edge")
            chosen &= ~missing
        warn_of_values(matrix[chosen], reading)
    rows, columns = numpy.divmod(numpy.flatnonzero(chosen), max(matrix.shape[1], 1))
    return rows, columns


def sparse_entries(matrix: Any, reading: Reading) -> tuple[Any, Any]:
    matrix = matrix.tocsr()
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    columns = matrix.indices
    rows = numpy.arange(matrix.shape[0], dtype=columns.dtype).repeat(numpy.diff(matrix.indptr))
    if reading.where:
        chosen = mask(matrix.data, reading)
        return rows[chosen], columns[chosen]
    if not matrix.data.all():
        warn("storedZeros", 'stored zeros were read as entries; where="value != 0" drops them')
    else:
        warn_of_values(matrix.data, reading)
    return rows, columns


def mask(entries: Any, reading: Reading) -> Any:
    """Which entries pass `where`. The daemon is asked about one of each kind, as they are many."""
    where = reading.where or ""
    if entries.dtype.kind in "iuf":
        # A comparison can change its answer only at a number that it holds, with either sign.
        sizes = [float(text.replace(",", ".")) for text in NUMBER.findall(where)]
        cuts = numpy.unique([sign * size for size in [*sizes, 0, numpy.inf] for sign in (1, -1)])
        above = numpy.nextafter(cuts, numpy.inf)
        values = [None, *numpy.column_stack([cuts, above]).ravel().tolist()]
        kinds = numpy.zeros(entries.shape, dtype=numpy.min_scalar_type(len(values)))
        for cut in cuts.tolist():
            kinds += entries >= cut
            kinds += entries > cut
        values = [int(x) if x is not None and x.is_integer() else x for x in values]
    elif entries.dtype.kind == "b":
        values, kinds = [False, True], entries.astype(numpy.uint8)
    else:
        values, kinds = entries.ravel().tolist(), numpy.arange(entries.size).reshape(entries.shape)
    passed = passing(reading.connection, where, ({"value": value} for value in values))
    return numpy.array(passed, dtype=bool)[kinds]


def warn_of_values(values: Any, reading: Reading) -> None:
    if reading.layout != "groups" and (values != 1).any():
        warn(
            "edgeWeights",
            "every entry but 0 was read as an edge, whatever its value; "
            'to choose among them, set a condition such as where="abs(value) > 0.9"',
        )


def undirected(rows: Any, columns: Any, keeps_loops: bool) -> tuple[Any, Any]:
    """Each edge once, whichever side of the diagonal has it. The entries come in row order."""

    def keys(chosen: Any, high: Any, low: Any) -> Any:
        positions = numpy.flatnonzero(chosen)
        packed = high.take(positions).astype(numpy.int64, copy=False)
        packed <<= 32
        packed |= low.take(positions)
        return packed

    below, above = keys(rows > columns, rows, columns), keys(rows < columns, columns, rows)
    above.sort()
    edges = below
    if not numpy.array_equal(below, above):
        if len(below) and len(above):
            warn("directed", "the matrix is not symmetric; an entry on either side made an edge")
        edges = numpy.concatenate([below, above])
        edges.sort()
        edges = edges[numpy.diff(edges, prepend=-1) != 0]
    if keeps_loops and len(rows) > len(below) + len(above):
        edges = numpy.concatenate([edges, keys(rows == columns, rows, columns)])
    return edges >> 32, edges & 0xFFFF_FFFF


def read_ends(tails: Any, heads: Any) -> Contents:
    """Read two columns of nodes. A row that lacks an end gives no edge."""
    if tails.dtype == heads.dtype and tails.dtype.kind in "iu" and len(tails):
        nodes, tails, heads = number_integers(tails, heads)
    else:
        nodes, tails, heads = number_objects(tails.tolist(), heads.tolist())
        is_whole = (tails >= 0) & (heads >= 0)
        if not is_whole.all():
            warn("missingEnds", f"{(~is_whole).sum()} rows lack an end, and gave no edge")
            tails, heads = tails[is_whole], heads[is_whole]
    return Contents(nodes, ends=(tails, heads))


def number_integers(tails: Any, heads: Any) -> tuple[Sequence[Any], Any, Any]:
    """The distinct values, and each end's position among them."""
    tails, heads = numpy.ascontiguousarray(tails), numpy.ascontiguousarray(heads)
    low, high = int(min(tails.min(), heads.min())), int(max(tails.max(), heads.max()))
    if low < 0 or high > 4 * len(tails):
        values, positions = numpy.unique(numpy.concatenate([tails, heads]), return_inverse=True)
        return values.tolist(), positions[: len(tails)], positions[len(tails) :]
    # Small integers can index a table, which is much faster than sorting them.
    tails, heads = tails.astype(numpy.intp, copy=False), heads.astype(numpy.intp, copy=False)
    occurs = numpy.zeros(high + 1, dtype=bool)
    occurs[tails] = occurs[heads] = True
    return number_by_table(occurs, tails, heads)


def number_objects(tails: list[Any], heads: list[Any]) -> tuple[Sequence[Any], Any, Any]:
    """As `number_integers`, with the position -1 for a missing end."""
    nodes = [node for node in dict.fromkeys(tails + heads) if not is_missing(node)]
    position = {node: place for place, node in enumerate(nodes)}

    def positions(ends: list[Any]) -> Any:
        return numpy.array([position.get(end, -1) for end in ends], dtype=numpy.intp)

    return nodes, positions(tails), positions(heads)
