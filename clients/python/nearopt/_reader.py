"""Asks the daemon how it reads a text, so that tables and `where` have one set of rules."""

from __future__ import annotations

import contextlib
import itertools
import json
from collections.abc import Iterable, Iterator, Mapping
from numbers import Real
from typing import Any

from ._connection import Connection
from ._errors import Error, warn_of

trial_numbers = itertools.count(1)


@contextlib.contextmanager
def refusals_as_value_errors() -> Iterator[None]:
    """Data in memory that cannot be read is a bad argument."""
    try:
        yield
    except Error as error:
        if error.kind in ("parse", "unsupported") or error.data.get("field") == "where":
            raise ValueError(str(error)) from None
        raise


@contextlib.contextmanager
def trial(connection: Connection, params: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Load a graph for the length of the block, and give the reply."""
    graph = {"graph": f"trial{next(trial_numbers)}"}
    try:
        with refusals_as_value_errors():
            reply = connection.request("graph/load", {**params, **graph})
        yield reply
    finally:
        connection.notify("graph/drop", graph)


def passing(connection: Connection, where: str, edges: Iterable[Mapping[Any, Any]]) -> list[bool]:
    """Whether each of these sets of attributes passes `where`."""
    numbers: dict[str, int] = {}
    texts = (json.dumps({str(key): plain(data[key]) for key in data}) for data in edges)
    asked = [numbers.setdefault(text, len(numbers)) for text in texts]
    # Each distinct set is an edge of a star, whose centre is -1.
    links = ",".join(f"[-1,{number},{text}]" for text, number in numbers.items())
    params = {"format": "nodelink", "text": f'{{"links":[{links}]}}', "where": where}
    with trial(connection, params) as reply:
        warn_of({"warnings": [it for it in reply["warnings"] if it["kind"] == "noMatch"]})
        star = connection.request("graph/export", {"graph": reply["graph"], "format": "csv"})
    kept = set(star["text"].replace(",", "\n").split())
    return [str(number) in kept for number in asked]


def plain(value: Any) -> str | None:
    return None if is_missing(value) else str(value)


def is_missing(value: Any) -> bool:
    """Whether a cell is None, NaN, or pandas' NA or NaT."""
    if isinstance(value, Real):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")
