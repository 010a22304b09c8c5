"""A solution that follows a graph's edits."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from ._cancelling import POLL_SECONDS, Cancellation, awaitable
from ._errors import DaemonError, Error, error_from
from ._results import Problem, Result

if TYPE_CHECKING:
    from ._graph import Graph


class Watch:
    """A solution that the daemon repairs after each edit. Made by `Graph.watch`.

    Iterating yields the newest result, then waits for each newer one until the watch ends.
    """

    def __init__(
        self, graph: Graph, problem: Problem, options: dict[str, Any], plan: dict[str, Any]
    ):
        self._graph, self._plan = graph, plan
        self._key = (graph.name, problem)
        self._target = {"graph": graph.name, "problem": problem}
        self._mirror = Mirror()
        connection = graph._connection
        if connection.listeners.setdefault(self._key, self._mirror) is not self._mirror:
            raise ValueError(f"{problem} is watched already on this graph; close that watch first")
        try:
            params = {**self._target, **options, **plan}
            connection.request("graph/watch", params, on_result=self._mirror.begin)
        except BaseException:
            connection.notify("graph/unwatch", self._target)
            del connection.listeners[self._key]
            raise

    def result(self) -> Result:
        """Wait for the solution that reflects every edit made so far, and return it.

        While no solution exists this raises `Error`, and the watch goes on.
        """
        version = self._graph.info()["version"]
        mirror = self._mirror
        with mirror.changed:
            mirror.wait_until(lambda: mirror.version >= version)
            if mirror.has_ended:
                raise ValueError("this watch has ended; start another with Graph.watch")
            if mirror.failure:
                with self._graph._naming_culprits():
                    raise error_from(mirror.failure)
            wire = mirror.snapshot()
        return self._graph._result_from(wire, self._plan)

    result_async = awaitable(result)

    def __iter__(self) -> Iterator[Result]:
        mirror = self._mirror
        seen = None

        def has_new_result() -> bool:
            return mirror.latest is not seen and not mirror.failure

        while True:
            with mirror.changed:
                mirror.wait_until(has_new_result)
                if mirror.has_ended:
                    return
                seen, wire = mirror.latest, mirror.snapshot()
            yield self._graph._result_from(wire, self._plan)

    def close(self) -> None:
        """Stop watching."""
        connection = self._graph._connection
        if connection.listeners.get(self._key) is self._mirror:
            self._mirror.end()
            # This fails only if the graph or the daemon is gone, which has ended the watch too.
            with contextlib.suppress(Error):
                connection.request("graph/unwatch", self._target)
            connection.listeners.pop(self._key, None)

    def __enter__(self) -> Watch:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Mirror:
    """A copy of a solution that follows the daemon's deltas, as a watch and partial results do."""

    def __init__(self) -> None:
        self.changed = threading.Condition()
        self.version = 0
        self.latest: dict[str, Any] = {}
        self.failure: dict[str, Any] | None = None
        self.has_ended = False
        self._why_disconnected: str | None = None
        self._part = ""
        self._entries: dict[Any, Any] = {}

    def begin(self, result: dict[str, Any]) -> None:
        with self.changed:
            self._apply(result)

    def follow(self, result: dict[str, Any]) -> dict[str, Any]:
        """Take in a solution or a delta, and return the result with its whole solution."""
        self._apply(result)
        return self.snapshot()

    def notified(self, method: str, params: dict[str, Any]) -> None:
        with self.changed:
            if not self.latest:
                return  # From an earlier watch of the same problem.
            if method == "solution/changed":
                self._apply(params)
            elif method == "solution/failed":
                self.version, self.failure = params["version"], params["error"]
            elif method == "watch/ended":
                self.has_ended = True
            self.changed.notify_all()

    def disconnected(self, reason: str) -> None:
        with self.changed:
            self._why_disconnected = reason
            self.changed.notify_all()

    def end(self) -> None:
        with self.changed:
            self.has_ended = True
            self.changed.notify_all()

    def wait_until(self, is_ready: Callable[[], bool]) -> None:
        cancellation = Cancellation()
        while not (self.has_ended or is_ready()):
            if self._why_disconnected:
                raise DaemonError(self._why_disconnected)
            if cancellation.is_requested():
                raise Error("the wait for a solution was cancelled", "cancelled")
            self.changed.wait(POLL_SECONDS)

    def snapshot(self) -> dict[str, Any]:
        return {**self.latest, "solution": {self._part: list(self._entries.values())}}

    def _apply(self, result: dict[str, Any]) -> None:
        if solution := result.pop("solution", None):
            [(self._part, entries)] = solution.items()
            self._entries = {}
            self._add(entries)
        else:
            for entry in result["delta"]["removed"]:
                del self._entries[key_of(entry)]
            self._add(result["delta"]["added"])
        self.version, self.latest, self.failure = result["version"], result, None

    def _add(self, entries: Iterable[Any]) -> None:
        self._entries.update((key_of(entry), entry) for entry in entries)


def key_of(entry: Any) -> Any:
    """An entry's first vertex. It identifies the entry, as no vertex is in two entries."""
    return entry[0] if isinstance(entry, list) else entry
