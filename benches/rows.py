"""Time and memory of each guarantee's own algorithm, on plc and on a graph near its class."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from harness import Pipe, edge_file, plc, print_table
from near_class import near_class_edges

ROWS = {
    "vertexCover": ["cograph", "interval", "cluster", "cocluster", "forest", "chordal", "split"],
    "connectedVertexCover": ["split"],
    "coloring": ["bipartite", "planar", "chordal", "cograph", "cochordal", "p3k1Free"],
    "trianglePacking": ["cluster", "cocluster"],
    "clique": ["cograph", "cluster", "cocluster", "split"],
}


def measure(path: Path, problem: str, name: str) -> tuple[float, float]:
    """The seconds for the solve, and the daemon's peak megabytes."""
    with Pipe() as daemon:
        daemon.load_fully(path)
        task = {"problem": problem, "algorithm": "epa", "class": name, "perComponent": True}
        if problem != "connectedVertexCover":
            del task["perComponent"]
        seconds, result = daemon.timed_call("graph/solve", graph="g", **task)
        assert [row["class"] for row in result["guarantees"]] == [name]
        return seconds, daemon.peak_megabytes()


def near(name: str, edges: int) -> Path:
    return edge_file(f"{name}{edges}", partial(near_class_edges, name, edges))


def rows() -> Iterator[list[object]]:
    for problem, names in ROWS.items():
        for name in names:
            row: list[object] = [problem, name]
            for whole, tenth in [(plc(), plc(20_000)), (near(name, 10**6), near(name, 10**5))]:
                seconds, peak = measure(whole, problem, name)
                growth = seconds / measure(tenth, problem, name)[0]
                row += [f"{seconds:.2f}", f"{growth:.0f}", f"{peak:.0f}"]
            yield row


if __name__ == "__main__":
    columns = [f"{where}: {what}" for where in ("plc", "Near") for what in ("s", "growth", "MB")]
    print_table(["Problem", "Class", *columns], rows())
