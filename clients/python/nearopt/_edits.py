"""The edits, made at once on a graph or gathered in a batch."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from typing import Any

from ._names import Names
from ._results import Problem


class Editor(ABC):
    _names: Names

    def add_edge(self, u: Hashable, v: Hashable, cost: float | None = None) -> None:
        """Add an edge, and any end that is missing. One that is there only takes the cost."""
        ends = {"u": self._names.id_of(u), "v": self._names.id_of(v)}
        self._edit({"op": "addEdge", **ends, "cost": cost})

    def remove_edge(self, u: Hashable, v: Hashable) -> None:
        """Remove an edge, which must be there. Its ends stay."""
        self._edit({"op": "removeEdge", "u": self._names.id_of(u), "v": self._names.id_of(v)})

    def add_vertex(self, vertex: Hashable, weight: float | None = None) -> None:
        """Add a vertex. One that is there already only takes the weight."""
        self._edit({"op": "addVertex", "id": self._names.id_of(vertex), "weight": weight})

    def remove_vertex(self, vertex: Hashable) -> None:
        """Remove a vertex and its edges."""
        self._edit({"op": "removeVertex", "id": self._names.id_of(vertex)})

    def add_member(self, group: Hashable, vertex: Hashable) -> None:
        """Join a vertex to the members of a group. Either is added if it is missing."""
        ids = {"group": self._names.groups.id_of(group), "id": self._names.id_of(vertex)}
        self._edit({"op": "addMember", **ids})

    def remove_member(self, group: Hashable, vertex: Hashable) -> None:
        """Take a vertex out of a group, with the edges that have no other cause."""
        ids = {"group": self._names.groups.id_of(group), "id": self._names.id_of(vertex)}
        self._edit({"op": "removeMember", **ids})

    def remove_group(self, group: Hashable) -> None:
        """Remove a group, with the edges that have no other cause. Its members stay."""
        self._edit({"op": "removeGroup", "group": self._names.groups.id_of(group)})

    def set_weight(self, vertex: Hashable, weight: float) -> None:
        """Change the weight of a vertex, which must be there."""
        self._edit({"op": "setWeight", "id": self._names.id_of(vertex), "weight": weight})

    def pin(
        self,
        problem: Problem,
        vertex: Hashable,
        in_: bool | None = None,
        *,
        color: int | str | None = None,
        avoid: Iterable[int | str] | None = None,
        only: Iterable[int | str] | None = None,
        with_: Iterable[Hashable] | None = None,
        after: Iterable[Hashable] | None = None,
    ) -> None:
        """Hold a vertex in or out of the solution, to one colour, or away from some colours.

        Give one of the three or, for an assignment, any of `color`, `avoid`, `only`, the vertices
        that it goes `with_`, and those that it comes `after`. There, a string is a colour's name.
        It replaces the vertex's earlier pin for that problem.
        """
        how: dict[str, Any] = {"in": in_, "color": color}
        for key, given in {"avoid": avoid, "only": only, "with": with_, "after": after}.items():
            # A lone name would otherwise be taken for its letters.
            items = [given] if isinstance(given, str) else given
            if items is not None:
                is_vertices = key in ("with", "after")
                how[key] = list(map(self._names.id_of, items) if is_vertices else items)
        self._edit({"op": "pin", "problem": problem, "id": self._names.id_of(vertex), **how})

    def unpin(self, problem: Problem, vertex: Hashable) -> None:
        """Free a vertex from its pin for that problem, if it has one."""
        self._edit({"op": "unpin", "problem": problem, "id": self._names.id_of(vertex)})

    @abstractmethod
    def _edit(self, change: dict[str, Any]) -> None: ...


class Batch(Editor):
    """Edits that take effect together or not at all. Made by `Graph.batch`."""

    def __init__(self, names: Names):
        self._names = names
        self._changes: list[dict[str, Any]] = []
        self._is_open = True

    def _edit(self, change: dict[str, Any]) -> None:
        if not self._is_open:
            raise ValueError("this batch has ended; make its edits inside the `with` block")
        self._changes.append(change)
