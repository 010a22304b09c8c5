"""What the benchmarks share: a bare pipe to the daemon, generated graphs, and tables."""

import json
import os
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Self, TypeVar

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "target" / "bench"

T = TypeVar("T")
Json = dict[str, Any]


class Pipe:
    """The thinnest possible client, so that a round trip measures the daemon."""

    def __init__(self, binary: str | None = None) -> None:
        self.process = subprocess.Popen(
            [binary or os.environ["NEAROPT_BIN"], "serve"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.last_id = 0
        self.call("initialize", capabilities={})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()

    def send(self, method: str, notify: bool = False, **params: object) -> int:
        message: Json = {"jsonrpc": "2.0", "method": method, "params": params}
        if not notify:
            self.last_id += 1
            message["id"] = self.last_id
        assert self.process.stdin
        self.process.stdin.write(json.dumps(message).encode() + b"\n")
        self.process.stdin.flush()
        return self.last_id

    def receive(self) -> bytes:
        assert self.process.stdout
        return self.process.stdout.readline()

    def timed_call(self, method: str, **params: object) -> tuple[float, Json]:
        """The seconds until the whole response has arrived, and its result."""
        began = time.perf_counter()
        self.send(method, False, **params)
        line = self.receive()
        seconds = time.perf_counter() - began
        response = json.loads(line)
        if "error" in response:
            raise RuntimeError(f"{method}: {response['error']['message']}")
        return seconds, response["result"]

    def call(self, method: str, **params: object) -> Json:
        return self.timed_call(method, **params)[1]

    def load_fully(self, path: Path) -> None:
        """Loads `path` as "g", and waits for its editable form, which is built after the reply."""
        self.call("graph/load", graph="g", path=str(path))
        self.call("graph/mutate", graph="g", changes=[])

    def peak_megabytes(self) -> float:
        return peak_megabytes(self.process.pid)


def peak_megabytes(pid: int) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def timed(action: Callable[[], T]) -> tuple[float, T]:
    began = time.perf_counter()
    result = action()
    return time.perf_counter() - began, result


def edge_file(name: str, edges: Callable[[], Iterable[tuple[int, int]]]) -> Path:
    """An edge list that is generated once, and kept."""
    path = WORK / f"{name}.txt"
    if not path.exists():
        WORK.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(".partial")
        with partial.open("w") as file:
            file.writelines(f"{u} {v}\n" for u, v in edges())
        partial.rename(path)
    return path


def plc(vertices: int = 200_000) -> Path:
    """A power-law graph with clustering, and five edges a vertex."""
    import networkx

    return edge_file(
        f"plc{vertices}", lambda: networkx.powerlaw_cluster_graph(vertices, 5, 0.3, seed=1).edges
    )


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("\n| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
