"""What the daemon answers, as plain values."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from ._names import Names

Problem: TypeAlias = Literal[
    "vertexCover", "independentSet", "connectedVertexCover", "coloring", "trianglePacking"
]


@dataclass(frozen=True)
class Result:
    """A solution for one `version` of a graph. The optimum lies between `value` and `bound`."""

    problem: Problem
    version: int
    value: float
    bound: float
    optimal: bool
    guarantees: list[Guarantee] = field(repr=False)
    outcome: Literal["found", "impossible", "notFound"] | None
    """With `max_colors`: whether that many will do."""
    modulator: set[Any] | None = field(repr=False)
    """From structural rounding: the vertices that it set aside."""
    _solution: dict[str, Any] = field(repr=False)

    @property
    def vertices(self) -> set[Any]:
        """The cover or independent set."""
        vertices: set[Any] = self._part("vertices")
        return vertices

    @property
    def colors(self) -> dict[Any, int]:
        """Each vertex's colour, counting from 0."""
        colors: dict[Any, int] = self._part("colors")
        return colors

    @property
    def triangles(self) -> list[tuple[Any, Any, Any]]:
        """The packing."""
        triangles: list[tuple[Any, Any, Any]] = self._part("triangles")
        return triangles

    def _part(self, name: str) -> Any:
        if name not in self._solution:
            [present] = self._solution
            raise AttributeError(f"a {self.problem} result has .{present}, not .{name}")
        return self._solution[name]


@dataclass(frozen=True)
class Guarantee:
    """The value is no worse than `formula`, where k is the distance from `graph_class`."""

    graph_class: str
    formula: str
    ratio: float
    factor: int
    constant: int


@dataclass(frozen=True)
class Analysis:
    """A graph's distance k from one class: `lower <= k <= upper`."""

    member: bool | None
    """None only if time ran out first."""
    lower: float
    upper: float
    modulator: set[Any] = field(repr=False)
    """Vertices whose deletion leaves a graph of the class."""
    minimal: bool
    """Whether the modulator is known to have no needless vertex."""
    obstruction: list[Any] | None = field(repr=False)
    """Vertices that induce a graph outside the class."""


@dataclass(frozen=True)
class Progress:
    """How a request is getting on. `percentage` never falls, and is 100 in the last report."""

    message: str
    percentage: int
    best: float | None
    bound: float | None


OnProgress: TypeAlias = Callable[[Progress], object]


def result_from(wire: dict[str, Any], names: Names) -> Result:
    [(part, entries)] = wire["solution"].items()
    solution: object
    if part == "vertices":
        solution = set(names.nodes_of(entries))
    elif part == "colors":
        colors = dict(entries)
        solution = dict(zip(names.nodes_of(colors), colors.values(), strict=True))
    else:
        solution = [tuple(names.nodes_of(triangle)) for triangle in entries]
    modulator = wire.get("modulator")
    return Result(
        problem=wire["problem"],
        version=wire["version"],
        value=wire["value"],
        bound=wire["bound"],
        optimal=wire["optimal"],
        guarantees=[
            Guarantee(row["class"], row["formula"], row["ratio"], row["factor"], row["constant"])
            for row in wire["guarantees"]
        ],
        outcome=wire.get("outcome"),
        modulator=None if modulator is None else set(names.nodes_of(modulator)),
        _solution={part: solution},
    )


def analysis_from(wire: dict[str, Any], names: Names) -> Analysis:
    obstruction = wire.get("obstruction")
    return Analysis(
        member=wire["member"],
        lower=wire["lower"],
        upper=wire["upper"],
        modulator=set(names.nodes_of(wire["modulator"])),
        minimal=wire["minimal"],
        obstruction=None if obstruction is None else list(names.nodes_of(obstruction)),
    )
