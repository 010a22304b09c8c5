"""Starting the daemon, and loading graphs into it."""

from __future__ import annotations

import os
import shutil
import sysconfig
import weakref
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal

from ._cancelling import awaitable
from ._connection import Connection
from ._contents import Layout
from ._errors import DaemonError, warn_of
from ._graph import Graph
from ._items import Items, item_options
from ._results import OnProgress
from ._sources import Source, Weight, load_params, loading


class Daemon:
    """A running `nearopt serve`, which threads may share. It ends with its `with` block.

    The program is `binary`, or else `NEAROPT_BIN`, the one installed with this package, or the one
    on `PATH`. `args` are further flags for it, such as `["--max-store-bytes", "2G"]`.
    """

    def __init__(self, binary: str | os.PathLike[str] | None = None, *, args: Sequence[str] = ()):
        self._connection = Connection([os.fspath(binary or find_binary()), "serve", *args])
        self._close = weakref.finalize(self, self._connection.close)
        try:
            # The daemon then exits with this process, even if a forked child holds its pipes open.
            self.request("initialize", {"processId": os.getpid()})
        except BaseException:
            self.close()
            raise

    def load(
        self,
        source: Source = None,
        *,
        weight: Weight = None,
        vertices: Items = None,
        groups: Iterable[Iterable[Hashable]] | Mapping[Any, Iterable[Hashable]] | None = None,
        layout: Layout | None = None,
        where: str | None = None,
        complement: bool | None = None,
        self_loops: Literal["drop", "refuse", "cover"] | None = None,
        progress: OnProgress | None = None,
        **file_options: Any,
    ) -> Graph:
        """Load a file by its path, a graph, a frame, a matrix, or pairs of nodes.

        Graphs may come from NetworkX, igraph or rustworkx, frames from pandas, and matrices from
        NumPy or SciPy.

        weight: the name of a node attribute, `{node: weight}`, or a list for the nodes 0, 1, ...
            A node without a weight weighs 1.
        vertices: all the items, those in no pair included: their ids or, beside a file, the path
            of a table. A node that is not among them is an error.
        groups: lists of nodes, or a dict of them by name. All members of a list are adjacent.
        layout: what the rows of a table or matrix mean, where that cannot be detected.
        where: the comparison that a row, entry or edge must pass, such as "abs(value) > 0.9".
        complement: load the graph that has exactly the edges that the source lacks.
        self_loops: drop them (the default), refuse them, or force their vertices into each cover.
        file_options: the other params of `graph/load`, in snake case. `columns` also applies to a
            frame, and `name_attribute` to a graph.
        """
        with item_options(source, vertices) as items:
            params, names = load_params(
                self._connection,
                source,
                weight,
                groups=groups,
                layout=layout,
                where=where,
                complement=complement,
                self_loops=self_loops,
                **items,
                **file_options,
            )
            graph = Graph(self, names)
            with loading(names) as usual_warnings:
                reply = graph._create("graph/load", {**params, "graph": graph.name}, progress)
        if reply["vertices"] > len(items.get("items", range(reply["vertices"]))):
            graph.drop()
            raise ValueError("the nodes are named with their families; load files instead")
        warn_of(reply, but=usual_warnings)
        return graph

    def request(
        self,
        method: str,
        params: Mapping[str, Any] | None = None,
        *,
        progress: OnProgress | None = None,
    ) -> Any:
        """Send any request of the protocol, and return its result as it came."""
        return self._connection.request(method, params or {}, progress)

    load_async = awaitable(load, discard=Graph.drop)
    request_async = awaitable(request)

    def cancel(self) -> None:
        """Cancel the requests in flight on all threads. Each raises `Error` of kind `cancelled`."""
        self._connection.cancel_all()

    @property
    def pid(self) -> int:
        """The daemon's process id."""
        return self._connection.process.pid

    def close(self) -> None:
        """End the daemon and wait for it."""
        self._close()

    def __enter__(self) -> Daemon:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def find_binary() -> str:
    # A wheel's scripts are not on PATH unless its environment has been activated.
    schemes = sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user")
    scripts = os.pathsep.join(sysconfig.get_path("scripts", scheme) for scheme in schemes)
    found = (
        os.environ.get("NEAROPT_BIN")
        or shutil.which("nearopt", path=scripts)
        or shutil.which("nearopt")
    )
    if not found:
        raise DaemonError(
            "cannot find the program nearopt; put it on PATH, or set NEAROPT_BIN to its path"
        )
    return found
