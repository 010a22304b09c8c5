"""A graph that the daemon holds."""

from __future__ import annotations

import contextlib
import dataclasses
import itertools
import json
import os
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Literal, overload

from ._cancelling import awaitable
from ._edits import Batch, Editor
from ._errors import Error, warn, warn_of
from ._items import item_options
from ._names import Names
from ._notebook import MAX_DRAWN_EDGES, MAX_DRAWN_VERTICES, SmallGraph
from ._plans import PlanOptions, plan_params
from ._questions import Pin, Vertex, pin_from, vertex_from
from ._results import (
    Analysis,
    Certified,
    GraphNodes,
    OnProgress,
    Problem,
    Repair,
    Result,
    Verdict,
    analysis_from,
    certified_from,
    result_from,
    solution_param,
    verdict_from,
)
from ._sources import Source, Weight, load_params, loading
from ._watch import Mirror, Watch

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._daemon import Daemon

graph_numbers = itertools.count(1)


class Graph(Editor):
    """A graph in the daemon, made by `Daemon.load`. It stays there until `drop`."""

    name: str
    """What the daemon calls it, for `Daemon.request`."""

    def __init__(self, daemon: Daemon, names: Names):
        self.name = f"graph{next(graph_numbers)}"
        # Keeps the daemon running, since it closes when nothing refers to it.
        self._daemon = daemon
        self._connection = daemon._connection
        self._names = names
        self._is_small = False
        self._vertex_count = 0
        self._version: int | None = None
        self._small_graph: SmallGraph | None = None

    def solve(
        self,
        problem: Problem,
        *,
        time_limit: float | None = None,
        algorithm: Literal["auto", "epa", "structuralRounding", "exact"] = "auto",
        graph_class: str | None = None,
        modulator: Iterable[Hashable] | None = None,
        per_component: bool | None = None,
        max_colors: int | None = None,
        seed: int | None = None,
        threads: int | None = None,
        fresh: bool = False,
        repair: Repair = "best",
        start: Result | Iterable[Any] | None = None,
        explain: bool = False,
        progress: OnProgress | None = None,
        on_solution: Callable[[Result], object] | None = None,
        **plan: Unpack[PlanOptions],
    ) -> Result:
        """Solve a problem, starting from the last solution unless `fresh` is set.

        `colors`, `capacity`, `balance` and `overflow` are as `PlanOptions` describes them.
        With `time_limit`, keep improving for that many seconds, or until the solution is optimal.
        `repair="stable"` moves as few vertices as it can, and `"quick"` does only local work.
        `start` takes the last solution's place; it is what `verify` takes, and may be invalid.
        `explain` gives the result a `reason`: why no solution beats its bound.
        `on_solution` gets each better solution on the way, and `finish` ends the search early.
        Ctrl-C, or an exception from a callback, cancels the solve. The graph keeps its best so far.
        """
        options = plan_params(plan)
        params = {
            **options,
            "graph": self.name,
            "problem": problem,
            "timeLimitMs": milliseconds(time_limit),
            "algorithm": algorithm,
            "class": graph_class,
            "modulator": None if modulator is None else list(map(self._names.id_of, modulator)),
            "perComponent": per_component,
            "maxColors": max_colors,
            "seed": seed,
            "threads": threads,
            "fresh": fresh,
            "explain": explain,
            "repair": repair,
            "start": None if start is None else solution_param(problem, start, self._names),
        }
        mirror = Mirror()

        def pass_on(partial: dict[str, Any]) -> None:
            if on_solution:
                on_solution(self._result_from(mirror.follow(partial), options))

        on_partial = pass_on if on_solution else None
        with self._naming_culprits():
            reply = self._connection.request("graph/solve", params, progress, on_partial=on_partial)
        if "note" in reply:
            warn("weightsIgnored", reply["note"])
        return self._result_from(reply, options)

    def finish(self) -> None:
        """End this graph's running solves, analyses and certificates. Each returns its best.

        Call it from a callback of one of them, or from another thread.
        """
        self._connection.finish_all(self.name)

    def verify(
        self,
        problem: Problem | Result,
        solution: Iterable[Any] | None = None,
        *,
        per_component: bool | None = None,
        **plan: Unpack[PlanOptions],
    ) -> Verdict:
        """Check a `Result`, or a problem's solution from any source, on the graph as it is now.

        A solution has the shape of a result's `vertices`, `colors` or `triangles`, or its frame.
        A result is checked with the options that it was solved with, unless others are given.
        """
        options = {key: value for key, value in plan_params(plan).items() if value is not None}
        if isinstance(problem, Result) and solution is None:
            options = problem._options | options
            given = solution_param(problem.problem, problem, self._names)
            problem = problem.problem
        elif isinstance(problem, Result) or solution is None:
            raise TypeError("verify takes a Result alone, or a problem and a solution")
        else:
            given = solution_param(problem, solution, self._names)
        params = {"problem": problem, "solution": given, "perComponent": per_component, **options}
        return verdict_from(self._request("graph/verify", **params), self._names)

    def vertex(
        self,
        vertex: Hashable,
        problem: Problem | None = None,
        *,
        per_component: bool | None = None,
        max_colors: int | None = None,
        **plan: Unpack[PlanOptions],
    ) -> Vertex:
        """Describe a vertex and, with `problem`, its place in the current solution."""
        options = {"problem": problem, "perComponent": per_component, "maxColors": max_colors}
        options |= plan_params(plan)
        with self._naming_culprits():
            reply = self._request("graph/vertex", id=self._names.id_of(vertex), **options)
        return vertex_from(reply, problem, self._names)

    def pins(self, problem: Problem | None = None) -> list[Pin]:
        """List the pins of one problem, or of all."""
        changes = self._request("graph/pins", problem=problem)["pins"]
        return [pin_from(change, self._names) for change in changes]

    def update(self, source: Source = None, *, weight: Weight = None, **options: Any) -> None:
        """Become what `source` says, keeping solutions, watches and the surviving vertices' pins.

        It takes the arguments of `Daemon.load`, and remembers none from an earlier call.
        """
        progress = options.pop("progress", None)
        with item_options(source, options.pop("vertices", None)) as items:
            params, names = load_params(self._connection, source, weight, **items, **options)
            params |= {"graph": self.name, "update": True}
            # A watch may be told of the new vertices before the reply comes.
            earlier, self._names = self._names, names
            try:
                with loading(names) as usual_warnings:
                    reply = self._connection.request("graph/load", params, progress)
            except (Error, ValueError):
                self._names = earlier
                raise
        self._note_size(reply)
        warn_of(reply, but=usual_warnings)

    def certify(
        self,
        problem: Problem,
        path: str | os.PathLike[str] | None = None,
        *,
        per_component: bool | None = None,
        time_limit: float | None = None,
        **plan: Unpack[PlanOptions],
    ) -> Certified:
        """Prove a bound for the solution, in a certificate that `protocol/check.py` can check.

        The checker also needs the graph, from `export("nodelink", path)`.
        """
        params = {
            "problem": problem,
            "path": None if path is None else os.path.abspath(path),
            "perComponent": per_component,
            "timeLimitMs": milliseconds(time_limit),
            **plan_params(plan),
        }
        with self._naming_culprits():
            return certified_from(self._request("graph/certify", **params))

    def watch(
        self,
        problem: Problem,
        *,
        per_component: bool | None = None,
        seed: int | None = None,
        repair: Repair = "best",
        start: Result | Iterable[Any] | None = None,
        **plan: Unpack[PlanOptions],
    ) -> Watch:
        """Solve, and have the solution kept up to date as the graph is edited."""
        options = {
            "perComponent": per_component,
            "seed": seed,
            "repair": repair,
            "start": None if start is None else solution_param(problem, start, self._names),
        }
        with self._naming_culprits():
            return Watch(self, problem, options, plan_params(plan))

    @contextlib.contextmanager
    def batch(self, *, if_version: int | None = None) -> Iterator[Batch]:
        """Gather edits, and apply all or none as one version when the `with` block ends."""
        batch = Batch(self._names)
        try:
            yield batch
        finally:
            batch._is_open = False
        self._mutate(batch._changes, if_version)

    def analyze(
        self,
        classes: Iterable[str] | None = None,
        *,
        weighted: bool = False,
        time_limit: float | None = None,
        progress: OnProgress | None = None,
    ) -> dict[str, Analysis]:
        """Find how far the graph is from each class, by default from all of them."""
        params = {
            "graph": self.name,
            "classes": None if classes is None else list(classes),
            "weighted": weighted,
            "timeLimitMs": milliseconds(time_limit),
        }
        rows = self._connection.request("graph/analyze", params, progress)["classes"]
        return {row["class"]: analysis_from(row, self._names) for row in rows}

    @overload
    def export(
        self,
        format: str,
        *,
        problem: Problem | None = None,
        per_component: bool | None = None,
        graph_class: str | None = None,
        **plan: Unpack[PlanOptions],
    ) -> str: ...

    @overload
    def export(
        self,
        format: str,
        path: str | os.PathLike[str],
        *,
        problem: Problem | None = None,
        per_component: bool | None = None,
        graph_class: str | None = None,
        **plan: Unpack[PlanOptions],
    ) -> None: ...

    def export(
        self,
        format: str,
        path: str | os.PathLike[str] | None = None,
        *,
        problem: Problem | None = None,
        per_component: bool | None = None,
        graph_class: str | None = None,
        **plan: Unpack[PlanOptions],
    ) -> str | None:
        """Write to `path`, or return the text, marking a solution or a class's modulator."""
        params = {
            "format": format,
            "path": None if path is None else os.path.abspath(path),
            "problem": problem,
            "perComponent": per_component,
            "class": graph_class,
            **plan_params(plan),
        }
        reply = self._request("graph/export", **params)
        warn_of(reply)
        text: str | None = reply.get("text")
        return text

    def fork(self) -> Graph:
        """Copy the graph and its solutions, to try edits on."""
        copy = Graph(self._daemon, self._names)
        copy._create("graph/fork", {"graph": self.name, "as": copy.name})
        return copy

    def revert(self, to: Graph) -> None:
        """Take the state of `to`, such as an earlier fork, with its pins and last results.

        Watches go on, and `to` stays as it is.
        """
        # A watch may be told of the other graph's vertices before the reply comes.
        earlier, self._names = self._names, to._names
        try:
            self._note_size(self._request("graph/revert", to=to.name))
        except Error:
            self._names = earlier
            raise

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the graph with its groups, pins and last results, for `Daemon.load` to read.

        Nodes that are neither strings nor integers come back as strings.
        """
        self._request("graph/save", path=os.path.abspath(path))

    def info(self) -> dict[str, Any]:
        """Return `version`, `vertices`, `edges`, `weighted`, `totalWeight` and `watched`."""
        return self._request("graph/info")

    def drop(self) -> None:
        """Free the graph's memory, and end its watches."""
        self._request("graph/drop")

    solve_async = awaitable(solve)
    certify_async = awaitable(certify)
    analyze_async = awaitable(analyze)
    watch_async = awaitable(watch, discard=Watch.close)

    def _create(
        self, method: str, params: dict[str, Any], progress: OnProgress | None = None
    ) -> dict[str, Any]:
        try:
            reply: dict[str, Any] = self._connection.request(method, params, progress)
        except BaseException:
            # If the cancel came too late, the graph exists but the caller cannot drop it.
            self._connection.notify("graph/drop", {"graph": self.name})
            raise
        self._note_size(reply)
        return reply

    @contextlib.contextmanager
    def _naming_culprits(self) -> Iterator[None]:
        """Put the user's own nodes in the `vertices` of an `infeasible` error."""
        try:
            yield
        except Error as error:
            if culprits := error.data.get("vertices"):
                error.data = {**error.data, "vertices": list(self._names.nodes_of(culprits))}
            raise

    def _note_size(self, reply: dict[str, Any]) -> None:
        vertices, edges = reply["vertices"], reply["edges"]
        self._vertex_count, self._version = vertices, reply["version"]
        self._is_small = vertices <= MAX_DRAWN_VERTICES and edges <= MAX_DRAWN_EDGES

    def _result_from(self, wire: dict[str, Any], options: dict[str, Any]) -> Result:
        """Make a result, with a copy of its graph if that is small enough to draw."""
        small = self._small_graph
        if self._is_small and not (small and small.version == wire["version"]):
            # The picture is left out if the graph has been dropped meanwhile.
            with contextlib.suppress(Error):
                small = self._small_graph = self._copy_if_small()
        is_current = small and small.version == wire["version"]
        result = result_from(wire, self._names, small if is_current else None, options)
        # A watch's result may be older than the last edit.
        if wire["version"] != self._version:
            return result
        return dataclasses.replace(result, _nodes=GraphNodes(self._vertex_count, self._names))

    def _copy_if_small(self) -> SmallGraph | None:
        reply = self._request("graph/export", format="nodelink")
        graph = json.loads(reply["text"])
        ids = [node["id"] for node in graph["nodes"]]
        links = graph["edges"]
        # `Daemon.request` can have enlarged the graph without our knowing.
        self._note_size({"vertices": len(ids), "edges": len(links), "version": reply["version"]})
        if not self._is_small:
            return None
        edges = [(ids.index(link["source"]), ids.index(link["target"])) for link in links]
        return SmallGraph(reply["version"], list(self._names.nodes_of(ids)), edges)

    def _edit(self, change: dict[str, Any]) -> None:
        self._mutate([change])

    def _mutate(self, changes: list[dict[str, Any]], if_version: int | None = None) -> None:
        reply = self._request("graph/mutate", changes=changes, ifVersion=if_version)
        self._note_size(reply)
        warn_of(reply)

    def _request(self, method: str, **params: Any) -> dict[str, Any]:
        reply: dict[str, Any] = self._connection.request(method, {"graph": self.name, **params})
        return reply


def milliseconds(seconds: float | None) -> float | None:
    return None if seconds is None else seconds * 1000
