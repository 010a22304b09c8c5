"""What the daemon says of one vertex, and of the pins."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ._names import Names
from ._results import Problem


@dataclass(frozen=True)
class Pin:
    """A pin, in the arguments of `Graph.pin`. One of the last three is set."""

    problem: Problem
    vertex: Any
    in_: bool | None
    color: int | None
    avoid: list[int] | None


@dataclass(frozen=True)
class ColorOption:
    """Another colour for a vertex: the neighbours that have it, and whether the pin allows it."""

    color: int
    blocked_by: list[Any]
    fits: bool


@dataclass(frozen=True)
class Vertex:
    """The answer of `Graph.vertex`. The fields from `pin` on need a problem."""

    id: Any
    weight: float
    neighbors: list[Any] = field(repr=False)
    groups: list[Any] = field(repr=False)
    pin: Pin | None
    color: int | None
    options: list[ColorOption] = field(repr=False)
    """For a colouring: each of its other colours."""
    chosen: bool | None
    """Whether it is in the set, or in a triangle."""
    blocked_by: list[Any] = field(repr=False)
    """For a set: the neighbours that keep it out of an independent set, or in a cover."""


def pin_from(wire: dict[str, Any], names: Names) -> Pin:
    [vertex] = names.nodes_of([wire["id"]])
    return Pin(wire["problem"], vertex, wire.get("in"), wire.get("color"), wire.get("avoid"))


def vertex_from(wire: dict[str, Any], problem: Problem | None, names: Names) -> Vertex:
    def nodes(ids: list[Any]) -> list[Any]:
        return list(names.nodes_of(ids))

    pin = wire.get("pin")
    return Vertex(
        id=nodes([wire["id"]])[0],
        weight=wire["weight"],
        neighbors=nodes(wire["neighbors"]),
        groups=names.groups.named(wire["groups"]),
        pin=pin_from({"problem": problem, "id": wire["id"], **pin}, names) if pin else None,
        color=wire.get("color"),
        options=[
            ColorOption(option["color"], nodes(option["blockedBy"]), option["fits"])
            for option in wire.get("options", ())
        ],
        chosen=wire.get("chosen"),
        blocked_by=nodes(wire.get("blockedBy", [])),
    )
