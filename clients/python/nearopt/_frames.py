"""Hands a pandas data frame to the daemon's reader of tables, as CSV."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy
import pandas

from ._contents import Contents, Reading
from ._matrices import read_matrix
from ._reader import trial

# More than the daemon looks at to decide a table's shape.
TRIAL_ROWS = 60


def read_frame(frame: Any, reading: Reading) -> Contents:
    reading.refuse("a data frame", "name_attribute")
    if not frame.columns.is_unique:
        repeated = frame.columns[frame.columns.duplicated()][0]
        raise ValueError(f"the frame has more than one column named {repeated!r}")
    if reading.layout == "matrix" or (reading.layout is None and reading.columns is None):
        matrix = as_matrix(frame, is_stated=reading.layout == "matrix")
        if matrix is not None:
            return read_matrix(numbers(matrix), matrix.index.tolist(), reading)
    own_columns, frame = frame.shape[1], with_index(frame, reading)
    # Unlike `csv`, this format leaves a name's leading apostrophe alone.
    params = {"format": "edgelist", "delimiter": ",", "header": True, "literalNames": False}
    params |= {"layout": reading.layout, "where": reading.where}

    def ask() -> dict[str, Any]:
        text = as_csv(frame.head(max(TRIAL_ROWS, frame.shape[1] + 2)), {})
        with trial(reading.connection, {**params, "text": text}) as reply:
            return reply

    if absent := [name for name in reading.columns or () if name not in frame.columns]:
        raise ValueError(f"there is no column {absent[0]!r}; the columns are: {list(frame)}")
    if reading.columns and reading.layout in ("groups", "adjacency"):
        # Every cell of such a row is read, but for the one that `where` compares.
        listed = ask()["vertexColumns"] if reading.where else range(1, frame.shape[1] + 1)
        compared = [name for place, name in enumerate(frame, 1) if place not in listed]
        frame = frame[[*reading.columns, *compared]]
    elif reading.columns:
        if len(reading.columns) != 2:
            raise ValueError(f"columns must name two columns, not {reading.columns!r}")
        params["columns"] = list(map(str, reading.columns))
    reply = ask()
    if own_columns != 2 and any(warning["kind"] == "columns" for warning in reply["warnings"]):
        raise ValueError(f"set columns to the two that hold nodes; the columns are: {list(frame)}")
    places = [number - 1 for number in reply.get("vertexColumns", ())]
    cells = {place: nodes_in(frame.iloc[:, place]) for place in places}
    found = [node for _, distinct in cells.values() for node in distinct]
    nodes = list(dict.fromkeys(found)) if cells else frame.columns.tolist()

    def table(id_of: Callable[[Hashable], Any]) -> dict[str, Any]:
        ids = {place: (codes, list(map(id_of, own))) for place, (codes, own) in cells.items()}
        text = as_csv(frame if cells else frame.rename(columns=id_of), ids)
        # The reader would take the name "2.0" for the integer 2.
        has_fraction = any(map(looks_like_a_float, nodes))
        return {**params, "text": text, "literalNames": has_fraction}

    return Contents(nodes, table=table)


def has_own_index(labelled: Any) -> bool:
    """Whether the index of a frame or series is data, and does not merely number the rows."""
    index = labelled.index
    return len(index) > 0 and (any(index.names) or index.dtype.kind not in "iu")


def with_index(frame: Any, reading: Reading) -> Any:
    """The frame with its index as columns, where `groupby` or `set_index` may have put nodes."""
    index = frame.index
    comes_first = frame.shape[1] < 2 or reading.layout in ("adjacency", "tags")
    may_hold_ends = any(index.names) or index.nlevels > 1
    if not has_own_index(frame) or reading.layout == "groups" or not (comes_first or may_hold_ends):
        return frame
    if set(index.names) & set(frame.columns):
        return frame
    whole = frame.reset_index(names=[name or f"level_{i}" for i, name in enumerate(index.names)])
    return whole if comes_first else whole[[*frame.columns, *whole.columns[: index.nlevels]]]


def as_matrix(frame: Any, is_stated: bool) -> Any:
    """The frame with its columns in the order of its rows, if both have the same labels.

    It is then read as an array, since a correlation matrix has far more entries than edges.
    """
    rows, columns = frame.shape
    # `read_csv` leaves a matrix's labels in the first column, unless it is given `index_col`.
    if columns == rows + 1 and rows and same_labels(frame.iloc[:, 0], frame.columns[1:]):
        frame = frame.set_index(frame.columns[0])
    elif rows != columns or not same_labels(frame.index, frame.columns):
        if not is_stated:
            return None
        if rows != columns or frame.index.tolist() != list(range(rows)):
            raise ValueError("a matrix needs the same labels on its rows as on its columns")
        return frame.set_axis(frame.columns)
    elif not is_stated and rows <= 3 and frame.index.tolist() == list(range(rows)):
        if not rows or not is_numeric(frame):
            return None
        raise ValueError('set layout="edges" or layout="matrix": this frame could be either')
    by_text = {str(name): name for name in frame.columns}
    return frame[[by_text[str(label)] for label in frame.index]]


def same_labels(rows: Any, columns: Any) -> bool:
    # Compared as text, since `read_csv` turns the rows' labels into numbers but not the headings.
    texts = set(map(str, rows))
    return len(texts) == len(rows) and texts == set(map(str, columns))


def is_numeric(frame: Any) -> bool:
    return all(dtype.kind in "biuf" for dtype in frame.dtypes)


def numbers(frame: Any) -> Any:
    """A frame's values. pandas' nullable numbers become floats, with NaN for NA."""
    values = frame.to_numpy()
    if values.dtype.kind == "O" and is_numeric(frame):
        return frame.to_numpy(dtype=float, na_value=numpy.nan)
    return values


def nodes_in(column: Any) -> tuple[Any, list[Any]]:
    """Each cell's place among the distinct nodes, or -1 if it is missing, and those nodes."""
    codes, distinct = pandas.factorize(column)
    nodes = distinct.tolist()
    if column.dtype.kind != "f":
        return codes, nodes
    # A missing value turns a column of integers into floats, which are exact up to 2**53.
    if not all(node.is_integer() and abs(node) < 2**53 for node in nodes):
        raise ValueError(
            f"the column {column.name!r} holds fractions or rounded floats, which are unlikely to "
            "be nodes; set columns or layout, or convert it with astype(object) if they are"
        )
    return codes, list(map(int, nodes))


def looks_like_a_float(node: Any) -> bool:
    return type(node) is not int and str(node).lstrip("-")[:1].isdigit() and not str(node).isalnum()


def as_csv(frame: Any, ids: Mapping[int, tuple[Any, list[Any]]]) -> str:
    """`ids` has the codes and the distinct values to write in place of some columns."""
    # Bare headings keep a row with the same words from passing for a repeated header.
    headings = [text if text.isalnum() else cell(text) for text in map(str, frame.columns)]
    columns = []
    for place in range(frame.shape[1]):
        if place in ids:
            codes, texts = ids[place][0], list(map(cell, ids[place][1]))
        else:
            codes, texts = values_in(frame.iloc[:, place])
        columns.append(numpy.array([*texts, ""], dtype=object)[codes].tolist())
    return "\n".join([",".join(headings), *map(",".join, zip(*columns, strict=True)), ""])


def values_in(column: Any) -> tuple[Any, list[str]]:
    """As `nodes_in`, with the text of each distinct cell."""
    # Unlike a list or a dict, its text can be hashed.
    codes, distinct = pandas.factorize(
        column.map(str, na_action="ignore") if column.dtype == object else column
    )
    if column.dtype.kind == "f":
        # As a Python float, a narrower 0.9 would print as 0.899999976.
        values = distinct.tolist() if column.dtype == float else distinct.to_numpy()
        return codes, [str(value).removesuffix(".0") for value in values]
    return codes, list(map(cell, distinct.tolist()))


def cell(value: Any) -> str:
    if type(value) is int:
        return str(value)
    text = str(value).encode(errors="backslashreplace").decode().replace("\0", "")
    return '"' + text.replace('"', '""') + '"'


def from_arrow(table: Any) -> Any:
    """A Polars or Arrow table as a frame. Their `to_pandas` rounds integers beside a null."""
    columns = table.to_pydict() if hasattr(table, "to_pydict") else table.to_dict(as_series=False)

    def series(cells: list[Any]) -> Any:
        is_at_risk = set(map(type, cells)) == {int, type(None)}
        return pandas.Series(cells, dtype=object if is_at_risk else None)

    return pandas.DataFrame({name: series(cells) for name, cells in columns.items()})
