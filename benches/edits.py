"""Replays 100,000 edits in process, beside DynWMIS, and times edits through the pipe."""

import argparse
import json
import random
import statistics
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

import chszlablib
from harness import ROOT, WORK, Json, Pipe, plc, print_table
from instances import Instance

PROBLEMS = ["vertexCover", "coloring", "trianglePacking", "connectedVertexCover"]


def replay(path: Path, problem: str, *options: str) -> Json:
    command = ["cargo", "bench", "--quiet", "--features", "internals", "--bench", "replay", "--"]
    output = subprocess.check_output([*command, str(path), problem, *options], cwd=ROOT)
    report: Json = json.loads(output)
    may_lose = "stable" in options
    assert may_lose or report["sameGuarantees"], f"{path.name}, {problem}: guarantees were lost"
    return report


def mixed(
    graphs: dict[str, Path], problems: list[str], options: list[str]
) -> Iterator[list[object]]:
    for problem in problems:
        for name, path in graphs.items():
            report = replay(path, problem, *options)
            keys = "meanUs", "solvingUs", "p99Us", "maxEdgeUs", "fullSolves"
            times = [report[key] for key in keys]
            ends = ["{:.7g} / {:.7g}".format(*report[key]) for key in ("mean", "kept", "fresh")]
            yield [problem, name, *times, *ends, ", ".join(map(str, report["memoryMb"]))]


def beside_dynwmis(graphs: dict[str, Path], options: list[str]) -> Iterator[list[object]]:
    """DynWMIS takes edge changes only, so both get the same stream of those."""
    log = WORK / "edits.log"
    for name, path in graphs.items():
        report = replay(path, "vertexCover", "--edges-only", "--log", str(log), *options)
        instance = Instance.read(path)
        index = {str(vertex): i for i, vertex in enumerate(instance.ids)}
        peer = chszlablib.DynWeightedMIS(instance.size, [1] * instance.size, "one_fast")
        edges = {frozenset(edge) for edge in instance.edges}
        for u, v in instance.edges:
            peer.insert_edge(u, v)
        lines = map(str.split, log.read_text().splitlines())
        changes = [(sign == "+", index[a], index[b]) for sign, a, b in lines]
        began = time.perf_counter()
        for adds, u, v in changes:
            (peer.insert_edge if adds else peer.delete_edge)(u, v)
        micros = (time.perf_counter() - began) / len(changes) * 1e6
        for _, u, v in changes:
            edges ^= {frozenset((u, v))}
        inside = peer.get_current_solution().vertices
        assert not any(inside[u] and inside[v] for u, v in edges)
        cover = instance.size - int(inside.sum())
        yield [
            name,
            report["meanUs"],
            f"{micros:.1f}",
            report["kept"][0],
            cover,
            report["fresh"][0],
        ]


def through_the_pipe(path: Path, problems: list[str], repair: str) -> Iterator[list[object]]:
    rng = random.Random(1)
    for problem in problems:
        with Pipe() as daemon:
            size = daemon.call("graph/load", graph="g", path=str(path))["vertices"]
            task = {"graph": "g", "problem": problem, "repair": repair}
            last = daemon.call("graph/solve", **task)["resultId"]
            edits, lists = [], []
            for _ in range(2500):
                u, v = rng.sample(range(size), 2)
                for op in ("addEdge", "removeEdge"):
                    changes = [{"op": op, "u": u, "v": v}]
                    mutate, _ = daemon.timed_call("graph/mutate", graph="g", changes=changes)
                    solve, result = daemon.timed_call("graph/solve", previousResultId=last, **task)
                    last = result["resultId"]
                    edits.append(mutate + solve)
                    lists.append(sum(daemon.timed_call("graph/list")[0] for _ in range(2)))
        edit, idle = statistics.median(edits) * 1e6, statistics.median(lists) * 1e6
        yield [problem, f"{edit:.0f}", f"{idle:.0f}", f"{edit / idle:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, help="a folder with Email-Enron.txt.gz and NY.gr.gz")
    parser.add_argument("--repair", choices=["best", "quick", "stable"], default="best")
    parser.add_argument("--problem", choices=PROBLEMS, nargs="+", default=PROBLEMS)
    parser.add_argument("--seed", type=int, default=1, help="chooses the edits")
    parser.add_argument("--edits", type=int, default=100_000)
    parser.add_argument("--replay-only", action="store_true", help="skip DynWMIS and the pipe")
    arguments = parser.parse_args()
    folder = arguments.graphs.resolve()
    options = ["--repair", arguments.repair, "--edits", str(arguments.edits)]
    options += ["--seed", str(arguments.seed)]
    graphs = {
        "plc": plc(),
        "Enron": next(folder.rglob("Email-Enron.txt.gz")),
        "NY": next(folder.rglob("NY.gr.gz")),
    }
    header = ["Problem", "Graph", "Mean µs", "Of that solving", "99% µs", "Slowest edge µs"]
    header += ["Full solves", "Mean / bound", "Kept / bound", "Fresh / bound", "MB at each quarter"]
    print_table(header, mixed({**graphs, "plc, a tenth": plc(20_000)}, arguments.problem, options))
    if arguments.replay_only:
        return
    header = ["Graph", "nearopt µs", "DynWMIS µs", "nearopt cover", "DynWMIS cover", "Fresh cover"]
    print_table(header, beside_dynwmis(graphs, options))
    header = ["Problem", "Mutate and solve, µs", "Two lists, µs", "Ratio"]
    print_table(header, through_the_pipe(plc(), arguments.problem, arguments.repair))


if __name__ == "__main__":
    main()
