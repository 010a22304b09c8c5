"""Reads rows of nodes, as lists or dicts, in any layout but `matrix`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import count
from typing import Any

from ._contents import Contents, Groups, Layout
from ._reader import is_missing


def read_rows(rows: Any, layout: Layout | None) -> Contents:
    if not isinstance(rows, Mapping):
        rows = list(rows)
        if rows and isinstance(rows[0], Mapping):
            raise TypeError("each row is a dict; pass pandas.DataFrame(rows), or pairs of nodes")
    elif layout is None and not is_keyed_by_edges(rows):
        raise ValueError('for a dict of lists, set layout="adjacency" or layout="groups"')
    if layout in (None, "edges"):
        return Contents(pairs=rows)
    if isinstance(rows, Mapping):
        if layout in ("adjacency", "tags"):
            rows = [[node, *cells(neighbours)] for node, neighbours in rows.items()]
        elif layout != "groups":
            raise TypeError('a dict takes layout="adjacency", "groups" or "tags"')
    if layout == "memberships":
        return read_memberships(rows)
    if layout == "groups":
        return Contents(groups=read_groups(rows))
    lists = list(map(cells, rows))
    if any(not row or is_missing(row[0]) for row in lists):
        raise ValueError("each row must start with its vertex")
    if layout == "tags":
        return read_memberships((tag, node) for node, *tags in lists for tag in tags or [None])
    # An edge is usually listed from both ends, which is no cause for a warning.
    pairs = {frozenset((u, v)): (u, v) for u, *others in lists for v in present(others)}
    return Contents(nodes=list(dict.fromkeys(row[0] for row in lists)), pairs=pairs.values())


def is_keyed_by_edges(rows: Mapping[Any, Any]) -> bool:
    """Whether the keys are pairs, and are not nodes that the values list, as in a grid."""
    lists = (value for value in rows.values() if is_row(value))
    listed = (item for items in lists for item in items if isinstance(item, tuple))
    return all(map(is_row, rows)) and not any(item in rows for item in listed)


def is_row(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def read_memberships(rows: Any) -> Contents:
    groups: dict[Any, list[Any]] = {}
    members: dict[Any, None] = {}
    for group, member in rows:
        if not is_missing(member):
            members[member] = None
            if not is_missing(group):
                groups.setdefault(group, []).append(member)
    return Contents(nodes=list(members), groups=groups)


def read_groups(rows: Any) -> Groups:
    if isinstance(rows, Mapping):
        return {name: present(members) for name, members in rows.items()}
    return list(map(present, rows))


def joined_groups(*parts: Groups) -> Groups:
    """Groups without a name take the numbers that name no other."""
    named: dict[Any, list[Any]] = {}
    for part in parts:
        for name, members in part.items() if isinstance(part, dict) else ():
            named.setdefault(name, []).extend(members)
    unnamed = [members for part in parts if isinstance(part, list) for members in part]
    numbers = (number for number in count(1) if number not in named)
    return named | dict(zip(numbers, unnamed, strict=False)) if named else unnamed


def cells(row: Any) -> list[Any]:
    if isinstance(row, str | bytes):
        raise TypeError(f"expected a list of nodes, but found the text {row!r}")
    return list(row)


def present(row: Any) -> list[Any]:
    return [cell for cell in cells(row) if not is_missing(cell)]
