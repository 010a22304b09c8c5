"""Between Python's nodes, which are any hashables, and the daemon's ids."""

from __future__ import annotations

import threading
from collections.abc import Hashable, Iterable
from numbers import Integral
from typing import Any


class Names:
    """The vertices of a file, which go by the daemon's own ids."""

    def id_of(self, node: Hashable) -> Any:
        return node

    def nodes_of(self, ids: Iterable[Any]) -> Iterable[Any]:
        return ids


class NodeNames(Names):
    """Vertices that are Python objects.

    An id reads as its node prints, so that errors and exports make sense. The daemon takes 7 and
    "7" for one vertex, so the later of two nodes that print alike gets a suffix: "7 (2)".
    Entries are never removed, which lets forks of a graph share one table.
    """

    def __init__(self, nodes: Iterable[Hashable] = ()):
        self._lock = threading.Lock()
        self._repeats: dict[str, int] = {}
        self._ids: dict[Any, int | str] = {}
        self._nodes: dict[int | str, Any] = {}
        listed: list[Any] = list(nodes)
        kinds = set(map(type, listed))
        # Nodes of one plain kind cannot clash, and are their own ids.
        if kinds == {int} or (kinds == {str} and all(map(str.isascii, listed))):
            self._ids = dict(zip(listed, listed, strict=True))
            self._nodes = self._ids.copy()

    def id_of(self, node: Hashable) -> int | str:
        known = self._ids.get(node)
        return self._add(node) if known is None else known

    def nodes_of(self, ids: Iterable[Any]) -> Iterable[Any]:
        return map(self._nodes.__getitem__, ids)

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
            if number not in self._nodes and str(number) not in self._nodes:
                return number
        # JSON cannot carry the lone surrogates that Python makes of undecodable file names.
        name = printed = str(node).encode(errors="backslashreplace").decode()
        while name in self._nodes or self._is_taken_as_number(name):
            self._repeats[printed] = self._repeats.get(printed, 1) + 1
            name = f"{printed} ({self._repeats[printed]})"
        return name

    def _is_taken_as_number(self, name: str) -> bool:
        try:
            return name[-1:].isdigit() and int(name) in self._nodes and str(int(name)) == name
        except ValueError:
            return False
