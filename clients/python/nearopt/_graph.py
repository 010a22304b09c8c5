"""A graph that the daemon holds."""

from __future__ import annotations

import contextlib
import itertools
import os
from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Literal, overload

from ._edits import Batch, Editor
from ._errors import warn_of
from ._names import Names
from ._results import Analysis, OnProgress, Problem, Result, analysis_from, result_from
from ._watch import Watch

if TYPE_CHECKING:
    from ._daemon import Daemon

fresh_numbers = itertools.count(1)


class Graph(Editor):
    """A graph in the daemon, made by `Daemon.load`. It stays there until `drop`."""

    name: str
    """What the daemon calls it, for `Daemon.request`."""

    def __init__(self, daemon: Daemon, names: Names):
        self.name = f"graph{next(fresh_numbers)}"
        # The daemon closes when nothing refers to it.
        self._daemon = daemon
        self._connection = daemon._connection
        self._names = names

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
        progress: OnProgress | None = None,
    ) -> Result:
        """Solve, from the last solution unless `fresh`, improving for any `time_limit` seconds.

        Ctrl-C, or an exception from `progress`, cancels the solve. The graph keeps its best so far.
        """
        params = {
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
        }
        return result_from(self._connection.request("graph/solve", params, progress), self._names)

    def watch(
        self, problem: Problem, *, per_component: bool | None = None, seed: int | None = None
    ) -> Watch:
        """Solve, and have the solution kept up to date as the graph is edited."""
        return Watch(self, problem, {"perComponent": per_component, "seed": seed})

    @contextlib.contextmanager
    def batch(self, *, if_version: int | None = None) -> Iterator[Batch]:
        """Gather edits, and apply all or none as one version when the `with` block ends."""
        batch = Batch(self._names)
        try:
            yield batch
        finally:
            batch._is_open = False
        self._request("graph/mutate", changes=batch._changes, ifVersion=if_version)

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
    ) -> None: ...

    def export(
        self,
        format: str,
        path: str | os.PathLike[str] | None = None,
        *,
        problem: Problem | None = None,
        per_component: bool | None = None,
        graph_class: str | None = None,
    ) -> str | None:
        """Write to `path`, or return the text, marking a solution or a class's modulator."""
        params = {
            "format": format,
            "path": None if path is None else os.path.abspath(path),
            "problem": problem,
            "perComponent": per_component,
            "class": graph_class,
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

    def info(self) -> dict[str, Any]:
        """Return `version`, `vertices`, `edges`, `weighted`, `totalWeight` and `watched`."""
        return self._request("graph/info")

    def drop(self) -> None:
        """Free the graph's memory, and end its watches."""
        self._request("graph/drop")

    def _create(
        self, method: str, params: dict[str, Any], progress: OnProgress | None = None
    ) -> dict[str, Any]:
        try:
            reply: dict[str, Any] = self._connection.request(method, params, progress)
        except BaseException:
            # A cancel can come too late, and nobody would hold the graph.
            self._connection.notify("graph/drop", {"graph": self.name})
            raise
        return reply

    def _edit(self, change: dict[str, Any]) -> None:
        self._request("graph/mutate", changes=[change])

    def _request(self, method: str, **params: Any) -> dict[str, Any]:
        reply: dict[str, Any] = self._connection.request(method, {"graph": self.name, **params})
        return reply


def milliseconds(seconds: float | None) -> float | None:
    return None if seconds is None else seconds * 1000
