"""Starting the daemon, and loading graphs into it."""

from __future__ import annotations

import os
import shutil
import sysconfig
import weakref
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ._connection import Connection
from ._errors import DaemonError, warn_of
from ._graph import Graph
from ._results import OnProgress
from ._sources import Source, Weight, describe


class Daemon:
    """A running `nearopt serve`, which threads may share. It ends with its `with` block.

    The program is `binary`, or else `NEAROPT_BIN`, the one installed with this package, or the one
    on `PATH`. `args` are further flags for it, such as `["--max-store-bytes", "2G"]`.
    """

    def __init__(self, binary: str | os.PathLike[str] | None = None, *, args: Sequence[str] = ()):
        self._connection = Connection([os.fspath(binary or find_binary()), "serve", *args])
        self._close = weakref.finalize(self, self._connection.close)
        try:
            # Told our id, the daemon ends with us even if a forked child holds its pipes open.
            self.request("initialize", {"processId": os.getpid()})
        except BaseException:
            self.close()
            raise

    def load(
        self,
        source: Source,
        *,
        weight: Weight = None,
        progress: OnProgress | None = None,
        **file_options: Any,
    ) -> Graph:
        """Load a NetworkX graph, a file by its path, or pairs of nodes.

        `weight` is the name of a node attribute, or `{node: weight}`; a node without one weighs 1.
        `file_options` are those of `graph/load` in snake case, such as `name_attribute="label"`.
        """
        params, names = describe(source, weight)
        graph = Graph(self, names)
        for name, value in file_options.items():
            first, *others = name.split("_")
            is_path = name.endswith("_path") and value is not None
            params[first + "".join(map(str.title, others))] = Path(value) if is_path else value
        warn_of(graph._create("graph/load", {**params, "graph": graph.name}, progress))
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
