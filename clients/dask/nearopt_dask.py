"""One nearopt daemon on each Dask worker, and a task that uses it."""

from __future__ import annotations

import threading
from typing import Any

from distributed import Worker, WorkerPlugin, get_worker

import nearopt


class Daemons(WorkerPlugin):
    """Gives a daemon to every worker, including those that join later or replace a lost one."""

    name = "nearopt"
    idempotent = True

    def setup(self, worker: Worker) -> None:
        self._lock = threading.Lock()
        self._daemon = nearopt.Daemon()

    def teardown(self, worker: Worker) -> None:
        with self._lock:
            self._daemon.close()

    def running(self) -> nearopt.Daemon:
        """The worker's daemon, started anew if it has died, as when memory runs out."""
        with self._lock:
            try:
                self._daemon.request("graph/list")
            except nearopt.DaemonError:
                self._daemon = nearopt.Daemon()
            return self._daemon


def solve(
    source: Any, problem: nearopt.Problem, *, weight: Any = None, **options: Any
) -> nearopt.Result:
    """Load, solve and drop one graph. Nothing outlives the task, so Dask can rerun it anywhere."""
    daemons = get_worker().plugins.get(Daemons.name)
    if not isinstance(daemons, Daemons):
        raise RuntimeError("this worker has no daemon; call client.register_plugin(Daemons())")
    graph = daemons.running().load(source, weight=weight)
    try:
        # Dask runs a task on each of the worker's cores already.
        return graph.solve(problem, **{"threads": 1, **options})
    finally:
        graph.drop()
