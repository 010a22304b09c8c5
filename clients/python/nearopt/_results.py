"""What the daemon answers, as plain values."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from ._errors import warn
from ._names import Names
from ._notebook import SmallGraph, as_html

Problem: TypeAlias = Literal[
    "vertexCover",
    "independentSet",
    "connectedVertexCover",
    "coloring",
    "trianglePacking",
    "clique",
    "assignment",
]
Repair: TypeAlias = Literal["best", "quick", "stable"]

COVERS = {"vertexCover", "connectedVertexCover"}
COLORINGS = {"coloring", "assignment"}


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
    rounding: Rounding | None = field(default=None, repr=False)
    """Set while weights are rounded. `value`, `bound` and `optimal` are then about those."""
    modulator_ratio: float | None = field(default=None, repr=False)
    """`modulator` is proved to cost at most this many times the least one."""
    _graph: SmallGraph | None = field(default=None, repr=False, compare=False)
    moved: int | None = field(default=None, repr=False, compare=False)
    """How many vertices have another colour, side or triangle than in `start`, or else, in a watch
    or a stable solve, than in the last result."""
    reason: Reason | None = field(default=None, repr=False, compare=False)
    """With `explain`: why no solution beats the bound."""
    _nodes: GraphNodes | None = field(default=None, repr=False, compare=False)
    loads: list[float] | None = field(default=None, repr=False)
    """For an assignment, or with `capacity` or `balance`: the weight of each colour."""
    color_names: list[str] | None = field(default=None, repr=False)
    omitted: list[Any] | None = field(default=None, repr=False)
    """For an assignment: the vertices that have no colour."""
    clashes: list[tuple[Any, Any, float]] | None = field(default=None, repr=False)
    """With `overflow="clash"`: the edges within a colour, each with its cost."""
    _options: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)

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
    def named_colors(self) -> dict[Any, int | str]:
        """As `colors`, but by name if the colours have names."""
        names = self.color_names
        return {node: names[color] if names else color for node, color in self.colors.items()}

    @property
    def triangles(self) -> list[tuple[Any, Any, Any]]:
        """The packing."""
        triangles: list[tuple[Any, Any, Any]] = self._part("triangles")
        return triangles

    def to_frame(self, vertices: Iterable[Hashable] | None = None) -> Any:
        """Return a pandas frame with the columns `vertex`, and `chosen`, `color` or `triangle`.

        It has a row for each of `vertices`, or by default for each vertex in the solution and
        each omitted one. Colours that have names are given by them. If some of `vertices` are not
        in the graph, it warns.
        """
        import pandas

        heading, marks = self._marks()
        known = {*marks, *(self.omitted or ())}
        rows = [*marks, *(self.omitted or ())] if vertices is None else list(vertices)
        fate = "are marked as not chosen" if heading == "chosen" else "have no colour"
        self._warn_of_absent(rows, known, fate)
        if heading == "chosen":
            values = pandas.array([node in marks for node in rows], dtype=bool)
        elif self.color_names:
            codes = [marks.get(node, -1) for node in rows]
            values = pandas.Categorical.from_codes(codes, self.color_names, ordered=True)
        else:
            values = pandas.array([marks.get(node) for node in rows], dtype="Int64")
        # Left to itself, pandas would turn the integers among mixed nodes into floats.
        dtype = None if len(set(map(type, rows))) == 1 else object
        return pandas.DataFrame({"vertex": pandas.Series(rows, dtype=dtype), heading: values})

    def mask(self, ids: Iterable[Hashable]) -> list[bool]:
        """Whether each of `ids` is in the set, for indexing a frame. Warns as `to_frame` does."""
        chosen, rows = self.vertices, list(ids)
        if self._nodes and type(self._nodes.names) is Names:
            # A file does not tell 7 from "7".
            spelt = {str(node): node for node in (self._graph.nodes if self._graph else chosen)}
            rows = [spelt.get(str(node), node) for node in rows]
        self._warn_of_absent(rows, chosen, "are marked as not chosen")
        return [node in chosen for node in rows]

    def _warn_of_absent(self, rows: list[Any], marked: Collection[Any], fate: str) -> None:
        if count := self._count_absent(set(rows).difference(marked), len(marked)):
            warn(
                "unknownVertices",
                f"at least {count} of these ids are not in the graph, and {fate}; an id in no pair "
                "becomes a vertex with graph.add_vertex, or with vertices= on loading",
            )

    def _count_absent(self, unmarked: set[Any], marked: int) -> int:
        """How many of these nodes, which the solution lacks, surely are not in the graph."""
        if "vertices" not in self._solution:
            # Every vertex has a colour, and a node with no edge rightly has no triangle.
            return len(unmarked) if "colors" in self._solution else 0
        if self._graph:
            return len(unmarked.difference(self._graph.nodes))
        if self._nodes is None:
            return 0
        count, names = self._nodes.count, self._nodes.names
        unnamed = sum(node not in names for node in unmarked) if len(names) == count else 0
        return max(unnamed, len(unmarked) + marked - count)

    def _repr_html_(self) -> str:
        return as_html(self)

    def _marks(self) -> tuple[str, dict[Any, int]]:
        """What the solution gives a vertex, and its value for each vertex in the solution."""
        if "colors" in self._solution:
            return "color", self.colors
        if "triangles" in self._solution:
            numbered = enumerate(self.triangles)
            return "triangle", {node: number for number, corners in numbered for node in corners}
        try:
            return "chosen", dict.fromkeys(sorted(self.vertices), 1)
        except TypeError:
            return "chosen", dict.fromkeys(sorted(self.vertices, key=repr), 1)

    def _part(self, name: str) -> Any:
        if name not in self._solution:
            [present] = self._solution
            raise AttributeError(f"a {self.problem} result has .{present}, not .{name}")
        return self._solution[name]


@dataclass(frozen=True)
class GraphNodes:
    """What is known of a graph's vertices without fetching them."""

    count: int
    names: Names

    def __reduce__(self) -> tuple[Any, ...]:
        # The names belong to a live graph, and may be far more than a result holds.
        return GraphNodes, (self.count, Names())


@dataclass(frozen=True)
class Guarantee:
    """The value is no worse than `formula`, where k is the distance from `graph_class`."""

    graph_class: str
    formula: str
    ratio: float
    factor: int
    constant: int


@dataclass(frozen=True)
class Reason:
    """An argument for people. `vertices` show `bound`, which may be weaker than the result's."""

    kind: str
    message: str
    vertices: list[Any] = field(repr=False)
    bound: float
    groups: list[list[Any]] = field(repr=False)
    """The edges, cliques or groups that the message speaks of."""
    shared_groups: list[Any] = field(default_factory=list, repr=False)
    """The graph's groups that make the edges which the argument needs."""

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Certified:
    """What a certificate proves of one `version` of a graph. Made by `Graph.certify`."""

    version: int
    value: float
    certified_bound: float
    guarantees: list[Guarantee] = field(repr=False)
    certificate: dict[str, Any] | None = field(repr=False)
    """None if it was written to a file."""


@dataclass(frozen=True)
class Rounding:
    """Weights were rounded to `decimals` places, changing value and bound by up to `max_error`."""

    decimals: int
    max_error: float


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
class Violation:
    """Why a solution is invalid, and the vertices that show it."""

    kind: str
    message: str
    vertices: list[Any]
    groups: list[Any] = field(default_factory=list, repr=False)
    """For a fault at an edge: the groups that hold both of its ends."""


@dataclass(frozen=True)
class Verdict:
    """The answer of `Graph.verify`. It is true if the solution is valid."""

    valid: bool
    value: float
    violation: Violation | None
    violations: list[Violation] = field(default_factory=list, repr=False)
    """All of them, up to the first 10,000."""

    def __bool__(self) -> bool:
        return self.valid


@dataclass(frozen=True)
class Progress:
    """A report on a running request. `percentage` never falls, and is 100 in the last report."""

    message: str
    percentage: int
    best: float | None
    bound: float | None


OnProgress: TypeAlias = Callable[[Progress], object]


def result_from(
    wire: dict[str, Any], names: Names, graph: SmallGraph | None, options: dict[str, Any]
) -> Result:
    [(part, entries)] = wire["solution"].items()
    solution: object
    if part == "vertices":
        solution = set(names.nodes_of(entries))
    elif part == "colors":
        colors = dict(entries)
        solution = dict(zip(names.nodes_of(colors), colors.values(), strict=True))
    else:
        solution = [tuple(names.nodes_of(triangle)) for triangle in entries]
    modulator, rounding = wire.get("modulator"), wire.get("rounding")
    clashes = wire.get("clashes")
    return Result(
        problem=wire["problem"],
        version=wire["version"],
        value=wire["value"],
        bound=wire["bound"],
        optimal=wire["optimal"],
        guarantees=guarantees_from(wire),
        outcome=wire.get("outcome"),
        modulator=None if modulator is None else set(names.nodes_of(modulator)),
        modulator_ratio=wire.get("modulatorRatio"),
        _solution={part: solution},
        rounding=Rounding(rounding["decimals"], rounding["maxError"]) if rounding else None,
        _graph=graph,
        moved=wire.get("moved"),
        reason=reason_from(wire["reason"], names) if "reason" in wire else None,
        loads=wire.get("loads"),
        color_names=wire.get("colorNames"),
        omitted=list(names.nodes_of(wire["omitted"])) if "omitted" in wire else None,
        clashes=None
        if clashes is None
        else [(*names.nodes_of(ends), cost) for *ends, cost in clashes],
        _options=options,
    )


def guarantees_from(wire: dict[str, Any]) -> list[Guarantee]:
    return [
        Guarantee(row["class"], row["formula"], row["ratio"], row["factor"], row["constant"])
        for row in wire["guarantees"]
    ]


def reason_from(wire: dict[str, Any], names: Names) -> Reason:
    vertices = list(names.nodes_of(wire["vertices"]))
    groups = [list(names.nodes_of(group)) for group in wire.get("groups", ())]
    shared = names.groups.named(wire.get("sharedGroups", ()))
    return Reason(wire["kind"], wire["message"], vertices, wire["bound"], groups, shared)


def certified_from(wire: dict[str, Any]) -> Certified:
    figures = wire["version"], wire["value"], wire["certifiedBound"]
    return Certified(*figures, guarantees_from(wire), wire.get("certificate"))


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


def solution_param(problem: Problem, solution: Any, names: Names) -> dict[str, Any]:
    """A `Result`, a frame from `to_frame` or a plain solution, as the protocol spells it."""
    if isinstance(solution, Result):
        both = {solution.problem, problem}
        if len(both) > 1 and both not in (COVERS, COLORINGS):
            raise ValueError(f"this result solves {solution.problem}, not {problem}")
        by_name = solution.named_colors if both == {"assignment"} else None
        [solution] = [by_name] if by_name else solution._solution.values()
    elif hasattr(solution, "columns"):
        solution = solution_in_frame(problem, solution)
    if problem in COLORINGS:
        if not hasattr(solution, "items"):
            raise TypeError("give a colouring as {node: colour}")
        return {"colors": [(names.id_of(node), color) for node, color in solution.items()]}
    if problem == "trianglePacking":
        return {"triangles": [list(map(names.id_of, triangle)) for triangle in solution]}
    return {"vertices": list(map(names.id_of, solution))}


def solution_in_frame(problem: Problem, frame: Any) -> Any:
    headings = {"coloring": "color", "assignment": "color", "trianglePacking": "triangle"}
    heading = headings.get(problem, "chosen")
    if not {"vertex", heading} <= set(frame.columns):
        raise ValueError(f"for {problem}, a frame needs the columns vertex and {heading}")
    rows = frame.dropna(subset=[heading])
    values = (
        mark if problem == "assignment" and isinstance(mark, str) else int(mark)
        for mark in rows[heading]
    )
    marks = dict(zip(rows["vertex"].tolist(), values, strict=True))
    if heading == "chosen":
        return [node for node, is_chosen in marks.items() if is_chosen]
    if heading == "color":
        return marks
    triangles: dict[Any, list[Any]] = {}
    for node, number in marks.items():
        triangles.setdefault(number, []).append(node)
    return triangles.values()


def verdict_from(wire: dict[str, Any], names: Names) -> Verdict:
    def violation(found: dict[str, Any]) -> Violation:
        vertices = list(names.nodes_of(found["vertices"]))
        groups = names.groups.named(found.get("groups", ()))
        return Violation(found["kind"], found["message"], vertices, groups)

    violations = list(map(violation, wire["violations"]))
    return Verdict(wire["valid"], wire["value"], next(iter(violations), None), violations)
