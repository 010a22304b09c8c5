"""Load and default solves of a million edges beside NetworkX and igraph; cancels and deadlines."""

import argparse
import json
import random
import statistics
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import igraph
import networkx
import numpy
import scipy.sparse
from harness import Pipe, edge_file, plc, print_table, timed

import nearopt

PROBLEMS = ["vertexCover", "connectedVertexCover", "coloring", "trianglePacking"]


def load_and_solve(path: Path, problem: str, runs: int) -> tuple[float, float, int, int, float]:
    """Median seconds to load, and to load and solve; value, bound, and peak megabytes."""
    loads, totals, peak = [], [], 0.0
    for _ in range(runs):
        with Pipe() as daemon:
            load, _ = daemon.timed_call("graph/load", graph="g", path=str(path))
            solve, result = daemon.timed_call("graph/solve", graph="g", problem=problem)
            peak = max(peak, daemon.peak_megabytes())
        loads.append(load)
        totals.append(load + solve)
    medians = statistics.median(loads), statistics.median(totals)
    return *medians, result["value"], result["bound"], peak


def ours(path: Path, problems: list[str], runs: int) -> Iterator[list[object]]:
    for problem in problems:
        load, total, value, bound, peak = load_and_solve(path, problem, runs)
        yield ["nearopt", problem, f"{load:.2f}", f"{total:.2f}", value, bound, f"{peak:.0f}"]


def peers(path: Path) -> Iterator[list[object]]:
    load, graph = timed(lambda: networkx.read_edgelist(path, nodetype=int))
    solve, cover = timed(lambda: networkx.approximation.min_weighted_vertex_cover(graph))
    assert all(u in cover or v in cover for u, v in graph.edges)
    yield ["NetworkX", "vertexCover", f"{load:.2f}", f"{load + solve:.2f}", len(cover), "", ""]
    yield ["NetworkX, graph in memory", "vertexCover", "", f"{solve:.2f}", len(cover), "", ""]
    with nearopt.Daemon() as daemon:
        solve, result = timed(lambda: daemon.load(graph).solve("vertexCover"))
    label = "nearopt, from a NetworkX graph"
    yield [label, "vertexCover", "", f"{solve:.2f}", result.value, result.bound, ""]
    load, total, colors = igraph_dsatur(path)
    yield ["igraph DSATUR", "coloring", f"{load:.2f}", f"{total:.2f}", colors, "", ""]


def igraph_dsatur(path: Path) -> tuple[float, float, int]:
    """Seconds to load, and to load and colour; and the number of colours."""
    load, graph = timed(lambda: igraph.Graph.Read_Edgelist(str(path), directed=False))
    solve, colors = timed(lambda: graph.vertex_coloring_greedy(method="dsatur"))
    assert all(colors[u] != colors[v] for u, v in graph.get_edgelist())
    return load, load + solve, max(colors) + 1


# Power-law graphs whose cliques are too small to end the search for a colouring.
UNPROVED: dict[str, Callable[[], Iterable[tuple[int, int]]]] = {
    "power-law2.2": lambda: igraph.Graph.Static_Power_Law(200_000, 1_000_000, 2.2).get_edgelist(),
    "power-law2.6": lambda: igraph.Graph.Static_Power_Law(200_000, 1_000_000, 2.6).get_edgelist(),
    "clustered0.1": lambda: networkx.powerlaw_cluster_graph(200_000, 5, 0.1, seed=2).edges,
    "clustered0.3": lambda: networkx.powerlaw_cluster_graph(200_000, 5, 0.3, seed=2).edges,
}


def unproved_coloring(name: str) -> list[object]:
    random.seed(1)
    path = edge_file(name, UNPROVED[name])
    _, total, value, bound, _ = load_and_solve(path, "coloring", runs=5)
    _, totals, colors = zip(*(igraph_dsatur(path) for _ in range(5)), strict=True)
    return [name, f"{total:.2f}", value, bound, f"{statistics.median(totals):.2f}", colors[0]]


def load_time(source: object, runs: int = 5) -> float:
    """Median seconds for the Python client to load `source` into a new daemon."""
    seconds = []
    for _ in range(runs):
        with nearopt.Daemon() as daemon:
            seconds.append(timed(lambda: daemon.load(source))[0])
    return statistics.median(seconds)


def sources(path: Path, wanted: list[str]) -> Iterator[list[object]]:
    """The time to load one graph from each kind of source, and its ratio to that of the file."""
    edges = numpy.loadtxt(path, dtype=numpy.int64)
    named = path.with_stem(f"{path.stem}-named")
    numpy.savetxt(named, edges, fmt="user%d")
    size = edges.max() + 1
    one_way = scipy.sparse.csr_array((numpy.ones(len(edges)), edges.T), shape=(size, size))
    makers: dict[str, Callable[[], object]] = {
        "File of text names": lambda: named,
        "List of pairs": edges.tolist,
        "NumPy array of edges": lambda: edges,
        "SciPy symmetric matrix": lambda: one_way + one_way.T,
        "NetworkX graph of numbers": lambda: networkx.read_edgelist(path, nodetype=int),
        "NetworkX graph of text names": lambda: networkx.read_edgelist(named),
    }
    from_file = load_time(path)
    yield ["File of numbers", f"{from_file:.2f}", "1.0"]
    for label, make in makers.items():
        if wanted and not any(word in label for word in wanted):
            continue
        seconds = load_time(make())
        yield [label, f"{seconds:.2f}", f"{seconds / from_file:.1f}"]


def saving(path: Path, runs: int = 5) -> Iterator[list[object]]:
    """The time to save and to load a session with a colouring, beside that to load `path`."""
    session = path.with_suffix(".nearopt")
    seconds: dict[str, list[float]] = {"Load the edge list": [], "Save": [], "Load the session": []}
    from_list, saves, loads = seconds.values()
    for _ in range(runs):
        with Pipe() as daemon:
            from_list.append(daemon.timed_call("graph/load", graph="g", path=str(path))[0])
            plan = daemon.call("graph/solve", graph="g", problem="coloring")
            saves.append(daemon.timed_call("graph/save", graph="g", path=str(session))[0])
        with Pipe() as daemon:
            loads.append(daemon.timed_call("graph/load", graph="g", path=str(session))[0])
            again = daemon.call("graph/solve", graph="g", problem="coloring", repair="stable")
        assert again["solution"] == plan["solution"]
    for label, times in seconds.items():
        median = statistics.median(times)
        yield [label, f"{median:.3f}", f"{median / statistics.median(from_list):.1f}"]


def promptness(path: Path) -> Iterator[list[object]]:
    """The worst lateness over moments spread through a solve, to meet each of its phases."""
    moments = [1, 10, 30, 60, 100, 150, 200, 300, 450, 600, 800, 1000]
    with Pipe() as daemon:
        daemon.call("graph/load", graph="g", path=str(path))
        for problem in PROBLEMS:
            task = {"graph": "g", "problem": problem, "fresh": True}
            late, cancels = [], []
            for millis in moments:
                seconds, _ = daemon.timed_call("graph/solve", timeLimitMs=millis, **task)
                late.append(seconds * 1000 - millis)
                request = daemon.send("graph/solve", False, timeLimitMs=60_000, **task)
                time.sleep(millis / 1000)
                daemon.send("$/cancelRequest", True, id=request)
                seconds, line = timed(daemon.receive)
                if "error" in json.loads(line):
                    cancels.append(seconds * 1000)
                time.sleep(0.2)
            yield [problem, f"{max(late):.0f}", f"{max(cancels, default=0):.1f}"]


def preferential(vertices: int) -> Path:
    """Five edges a vertex, like plc, which takes too long to generate at ten times its size."""
    random.seed(1)
    return edge_file(f"ba{vertices}", lambda: igraph.Graph.Barabasi(vertices, 5).get_edgelist())


def growth() -> Iterator[list[object]]:
    """Time and memory on one million edges and on ten, and their ratios."""
    paths = preferential(200_000), preferential(2_000_000)
    for problem in PROBLEMS:
        runs = (load_and_solve(path, problem, runs=5) for path in paths)
        (_, short, _, _, low), (_, long, _, _, high) = runs
        seconds = [f"{short:.2f}", f"{long:.2f}", f"{long / short:.1f}"]
        yield [problem, *seconds, f"{low:.0f}", f"{high:.0f}", f"{high / low:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true", help="also one million edges against ten")
    header = ["Solver", "Problem", "Load, s", "Load and solve, s", "Value", "Bound", "Peak MB"]
    only = "only the loads from each source, or from those with one of these words"
    parser.add_argument("--sources", nargs="*", metavar="WORD", help=only)
    parser.add_argument("--saving", action="store_true", help="only saving and loading a session")
    arguments = parser.parse_args()
    if arguments.sources is None:
        print_table(["Session", "Seconds", "Times the edge list"], saving(plc()))
    if arguments.saving:
        return
    loads = sources(plc(), arguments.sources or [])
    print_table(["Source", "Load, s", "Times the file of numbers"], loads)
    if arguments.sources is not None:
        return
    print_table(header, [*ours(plc(), PROBLEMS, runs=5), *peers(plc())])
    header = ["Graph", "nearopt, s", "Colours", "Bound", "igraph, s", "Colours"]
    print_table(header, map(unproved_coloring, UNPROVED))
    print_table(["Problem", "Past a time limit, ms", "After a cancel, ms"], promptness(plc()))
    if arguments.large:
        seconds = ["Load and solve, s", "Ten million, s", "Times"]
        print_table(["Problem", *seconds, "Peak MB", "Ten million, MB", "Times"], growth())


if __name__ == "__main__":
    main()
