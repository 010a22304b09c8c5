"""The option `vertices`: all the items, those in no pair included."""

from __future__ import annotations

import contextlib
import csv
import os
import tempfile
from collections.abc import Hashable, Iterable, Iterator
from pathlib import Path
from typing import Any, TypeAlias

Items: TypeAlias = "str | os.PathLike[str] | Iterable[Hashable] | None"


@contextlib.contextmanager
def item_options(source: Any, vertices: Items) -> Iterator[dict[str, Any]]:
    """The options of `load_params` that give these items. They hold while the context is open."""
    is_file = isinstance(source, str | os.PathLike)
    if vertices is None:
        yield {}
    elif isinstance(vertices, str | os.PathLike):
        if not is_file:
            raise TypeError("for a source in memory, give vertices as a list of nodes")
        yield {"vertices_path": os.path.abspath(vertices)}
    elif hasattr(vertices, "columns"):
        raise TypeError("give vertices as one column of the frame, or as its index")
    else:
        ids = dict.fromkeys(vertices.tolist() if hasattr(vertices, "tolist") else vertices)
        if not is_file:
            yield {"items": ids}
            return
        # Only the daemon knows a file's nodes, so it must compare them with the items.
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "vertices.csv")
            with path.open("w", encoding="utf-8", newline="") as file:
                table = csv.writer(file, quoting=csv.QUOTE_ALL)
                table.writerows([("id", "row"), *((id_, row) for row, id_ in enumerate(ids))])
            yield {"vertices_path": path}
