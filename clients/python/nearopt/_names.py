"""Translates between Python's nodes, which are any hashable values, and the daemon's ids."""

from __future__ import annotations

import itertools
import threading
from collections.abc import Callable, Hashable, Iterable, Iterator
from numbers import Integral
from typing import Any


class GroupNames:
    """A group's id is its name if that is a string or an integer, and otherwise its `str`."""

    def __init__(self) -> None:
        self._ids: dict[Any, str] = {}
        self._groups: dict[str, Any] = {}

    def id_of(self, group: Hashable) -> int | str:
        if isinstance(group, Integral) and group not in self._ids:
            return int(group)
        return self._ids.get(group, group) if isinstance(group, str) else self.key_of(group)

    def key_of(self, group: Hashable) -> str:
        """Its id as a JSON key. Of two groups that print alike, the later gets a suffix."""
        if group not in self._ids:
            key = str(group).encode(errors="backslashreplace").decode()
            while key in self._groups:
                key += "'"
            self._ids[group], self._groups[key] = key, group
        return self._ids[group]

    def named(self, ids: Iterable[Any]) -> list[Any]:
        return [self._groups.get(id_, id_) for id_ in ids]


class Names:
    """For a graph from a file, whose nodes are the daemon's own ids."""

    def __init__(self) -> None:
        self.groups = GroupNames()

    def id_of(self, node: Hashable) -> Any:
        return node

    def nodes_of(self, ids: Iterable[Any]) -> Iterable[Any]:
        return ids

    def __len__(self) -> int:
        """How many nodes have been given an id. A file's are not known."""
        return 0

    def __contains__(self, node: object) -> bool:
        return False


class NodeNames(Names):
    """For a graph whose nodes are Python objects.

    A node's id is its `str`, so that errors and exports make sense. The daemon takes 7 and
    "7" for one vertex, so the later of two nodes that print alike gets a suffix: "7 (2)".
    Entries are never removed, which lets forks of a graph share one table.
    """

    def __init__(self, nodes: Iterable[Hashable] = ()):
        super().__init__()
        self._lock = threading.Lock()
        self._repeats: dict[str, int] = {}
        self._ids: dict[Any, int | str] = {}
        self._nodes: dict[int | str, Any] = {}
        # Consecutive integers need no table, which would take longer to fill than they do to load.
        self._numbers = nodes if isinstance(nodes, range) else range(0)
        listed: list[Any] = [] if self._numbers else list(nodes)
        kinds = set(map(type, listed))
        # Nodes that are all integers, or all ASCII strings, cannot clash and need no translation.
        self.are_own_ids = kinds <= {int} or (kinds == {str} and all(map(str.isascii, listed)))
        if self.are_own_ids:
            self._ids = dict(zip(listed, listed, strict=True))
            self._nodes = self._ids.copy()

    def id_of(self, node: Hashable) -> int | str:
        known = self._ids.get(node)
        if known is not None:
            return known
        # 1.0 and True are the node 1 as well, and a small integer is its own hash.
        number = hash(node)
        return number if number in self._numbers and node == number else self._add(node)

    def nodes_of(self, ids: Iterable[Any]) -> Iterable[Any]:
        ids = list(ids)
        return map(self._nodes.get, ids, ids)

    def __len__(self) -> int:
        return len(self._ids) + len(self._numbers)

    def __contains__(self, node: object) -> bool:
        return node in self._ids or (hash(node) in self._numbers and node == hash(node))

    def __iter__(self) -> Iterator[Any]:
        return itertools.chain(self._numbers, self._ids)

    def ids_where(self, test: Callable[[Any], bool]) -> set[int | str]:
        """The ids of the nodes that pass `test`, other than integers and strings."""
        odd = (item for item in self._nodes.items() if type(item[1]) not in (int, str))
        return {name for name, node in odd if test(node)}

    def _printed(self, node: Hashable) -> str:
        # JSON cannot carry the lone surrogates that Python makes of undecodable file names.
        return str(node).encode(errors="backslashreplace").decode()

    def _is_taken(self, name: int | str) -> bool:
        return name in self._nodes or (isinstance(name, int) and name in self._numbers)

    def _add(self, node: Hashable) -> int | str:
        with self._lock:
            if node not in self._ids:
                name = self._free_name(node)
                self._nodes[name] = node
                self._ids[node] = name
            return self._ids[node]

    def _free_name(self, node: Hashable) -> int | str:
        if type(node) is int or (isinstance(node, Integral) and not isinstance(node, bool)):
            number = int(node)
            if not self._is_taken(number) and str(number) not in self._nodes:
                return number
        name = printed = self._printed(node)
        while name in self._nodes or self._is_taken_as_number(name):
            self._repeats[printed] = self._repeats.get(printed, 1) + 1
            name = f"{printed} ({self._repeats[printed]})"
        return name

    def _is_taken_as_number(self, name: str) -> bool:
        try:
            return name[-1:].isdigit() and self._is_taken(int(name)) and str(int(name)) == name
        except ValueError:
            return False


class TableNames(NodeNames):
    """For nodes that are sent as the cells of a table."""

    def __init__(self, nodes: Iterable[Hashable]):
        listed = list(nodes)
        are_plain = all(node == self._printed(node) for node in listed if type(node) is str)
        super().__init__(listed if are_plain else ())
        self.are_own_ids &= are_plain

    def nodes_of(self, ids: Iterable[Any]) -> Iterable[Any]:
        return [self._nodes[id_] if id_ in self._nodes else self._respelt(id_) for id_ in ids]

    def _respelt(self, id_: int | str) -> Any:
        """A table does not tell 7 from "7", and has an integer beyond 64 bits as text."""
        is_long = isinstance(id_, str) and id_.removeprefix("-").isdecimal()
        return self._nodes.get(int(id_) if is_long else str(id_), id_)

    def _printed(self, node: Hashable) -> str:
        # An empty cell is a missing one, and a table's line ends are evened out.
        text = str(node)
        return (
            text if text and text.replace("\n", "").replace("\t", "").isprintable() else ascii(text)
        )
