"""What the daemon says of one vertex, and of the pins."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ._names import Names
from ._results import Problem


@dataclass(frozen=True)
class Pin:
    """A pin, in the arguments of `Graph.pin`."""

    problem: Problem
    vertex: Any
    in_: bool | None
    color: int | str | None
    avoid: list[int | str] | None
    only: list[int | str] | None = None
    with_: list[Any] | None = None
    after: list[Any] | None = None


@dataclass(frozen=True)
class ColorOption:
    """Another colour: the neighbours that have it, and whether pins and capacity allow it."""

    color: int
    blocked_by: list[Any]
    fits: bool
    name: str | None = None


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
    colors = (wire.get(key) for key in ("color", "avoid", "only"))
    others = (list(names.nodes_of(wire[key])) if key in wire else None for key in ("with", "after"))
    return Pin(wire["problem"], vertex, wire.get("in"), *colors, *others)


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
            ColorOption(
                option["color"], nodes(option["blockedBy"]), option["fits"], option.get("name")
            )
            for option in wire.get("options", ())
        ],
        chosen=wire.get("chosen"),
        blocked_by=nodes(wire.get("blockedBy", [])),
    )
