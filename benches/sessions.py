"""Compares each edit's repaired answer with a fresh solve's, and stable moves with the fewest."""

import argparse
import gzip
import itertools
import random
from collections import Counter, deque
from collections.abc import Iterator
from pathlib import Path

import enrolments
import fewest_moves
import networkx
from fewest_moves import Edge
from harness import Json, Pipe, print_table
from instances import Instance

PROBLEMS = ["vertexCover", "independentSet", "connectedVertexCover", "coloring", "trianglePacking"]
GRAPHS = [
    "karate.graph",
    "dolphins.gml",
    "jazz.graph",
    "USAir97.mtx",
    "delaunay_n10.graph",
    "queen8_8.col",
    "DSJC250.1.col",
    "miles750.col",
    "homer.col",
    "le450_15a.col.gz",
    "vc-exact_131.gr",
    "hec-s-92.stu.gz",
    "yor-f-83.stu.gz",
]
STREAMS = ["CollegeMsg.txt.gz", "dnc-temporal.txt.gz"]
TIMETABLE = "car-f-92.stu.gz"
WINDOW_ROWS = 3000

# Whether the edge is added, and the edge.
Edit = tuple[bool, Edge]


def rows_of(path: Path) -> list[list[int]]:
    with gzip.open(path, "rt") as file:
        return [list(map(int, line.split())) for line in file if line.strip()]


def read(path: Path) -> networkx.Graph:
    if ".stu" in path.suffixes:
        pairs = (itertools.combinations(set(exams), 2) for exams in rows_of(path))
        return networkx.Graph(itertools.chain.from_iterable(pairs))
    return networkx.Graph(Instance.read(path).edges)


def random_edits(graph: networkx.Graph, rng: random.Random) -> Iterator[Edit]:
    """Additions and removals, equally likely. Half of the additions close a triangle."""
    graph, vertices = graph.copy(), list(graph)
    while True:
        if rng.random() < 0.5:
            edge = rng.choice(list(graph.edges))
            graph.remove_edge(*edge)
            yield False, edge
            continue
        u = v = rng.choice(vertices)
        while u == v or graph.has_edge(u, v):
            around = list(graph[rng.choice(vertices)])
            u, v = rng.sample(around if len(around) > 1 and rng.random() < 0.5 else vertices, 2)
        graph.add_edge(u, v)
        yield True, (u, v)


def windowed(path: Path) -> tuple[networkx.Graph, Iterator[Edit]]:
    """The graph of a stream's first rows, and the edits as a window moves over the rest."""
    rows = sorted(rows_of(path), key=lambda row: row[-1])
    edges = [(min(row[:2]), max(row[:2])) for row in rows if row[0] != row[1]]
    window = deque(edges[:WINDOW_ROWS])
    counts = Counter(window)

    def edits() -> Iterator[Edit]:
        for edge in edges[WINDOW_ROWS:]:
            window.append(edge)
            counts[edge] += 1
            if counts[edge] == 1:
                yield True, edge
            oldest = window.popleft()
            counts[oldest] -= 1
            if counts[oldest] == 0:
                yield False, oldest

    return networkx.Graph(list(counts)), edits()


def changes_of(edits: list[Edit]) -> list[Json]:
    return [{"op": "addEdge" if adds else "removeEdge", "u": u, "v": v} for adds, (u, v) in edits]


def task_of(problem: str) -> Json:
    return {"problem": problem, "perComponent": problem == "connectedVertexCover"}


def beside_fresh(graph: networkx.Graph, edits: list[Edit], problem: str) -> Counter[str]:
    """The fresh solves run on a second copy, so that the session gains nothing from them."""
    tally: Counter[str] = Counter()
    task, sign = task_of(problem), -1 if problem in ("independentSet", "trianglePacking") else 1
    with Pipe() as daemon:
        for name in ("kept", "fresh"):
            daemon.call("graph/load", graph=name, edges=list(graph.edges))
        daemon.call("graph/solve", graph="kept", **task)
        for edit in edits:
            for name in ("kept", "fresh"):
                daemon.call("graph/mutate", graph=name, changes=changes_of([edit]))
            kept_time, kept = daemon.timed_call("graph/solve", graph="kept", **task)
            fresh_time, fresh = daemon.timed_call("graph/solve", graph="fresh", fresh=True, **task)
            for one, other in ((kept, fresh), (fresh, kept)):
                assert sign * one["bound"] <= sign * other["value"], f"{problem}: a false bound"
            tally.update(
                edits=1,
                worse=sign * kept["value"] > sign * fresh["value"],
                better=sign * kept["value"] < sign * fresh["value"],
                proved=fresh["optimal"],
                lost=fresh["optimal"] and not kept["optimal"],
                kept_micros=round(kept_time * 1e6),
                fresh_micros=round(fresh_time * 1e6),
            )
    return tally


def breaking_edit(graph: networkx.Graph, problem: str, old: Json, rng: random.Random) -> Edit:
    """An edit that makes the solution invalid, if any can."""
    if problem == "trianglePacking":
        sides = [(a, b) for a, b, _ in old["triangles"] if graph.has_edge(a, b)]
        return False, rng.choice(sides or list(graph.edges))
    if problem == "coloring":
        colors = dict(old["colors"])
    else:
        chosen, is_set = set(old["vertices"]), problem == "independentSet"
        colors = {v: -1 if (v in chosen) == is_set else v for v in graph}
        may_disconnect = problem == "connectedVertexCover" and rng.random() < 0.5
        if may_disconnect and (bridges := list(networkx.bridges(graph.subgraph(chosen)))):
            return False, rng.choice(bridges)
    pairs = (rng.sample(list(graph), 2) for _ in range(10_000))
    clashes = ((u, v) for u, v in pairs if colors[u] == colors[v] and not graph.has_edge(u, v))
    clash = next(clashes, None)
    return (True, clash) if clash else (False, rng.choice(list(graph.edges)))


def fewest(graph: networkx.Graph, problem: str, old: Json, new: Json) -> int | None:
    if problem == "coloring":
        palette = {color for _, color in old["colors"] + new["colors"]}
        return fewest_moves.for_coloring(graph.edges, dict(old["colors"]), palette)
    if problem == "trianglePacking":
        return sum(3 for corners in old["triangles"] if graph.subgraph(corners).size() < 3)
    chosen = set(old["vertices"])
    cover = set(graph) - chosen if problem == "independentSet" else chosen
    return fewest_moves.for_cover(graph, cover, problem == "connectedVertexCover")


def one_move_will_do(graph: networkx.Graph, old: Json) -> bool:
    """Whether one vertex can end every clash by taking another colour that is in use."""
    colors = dict(old["colors"])
    clashes = [{u, v} for u, v in graph.edges if colors[u] == colors[v]]
    ends = set.intersection(*clashes) if clashes else set()
    return any(set(colors.values()) - {colors[u] for u in graph[v]} for v in ends)


def stable_moves(graph: networkx.Graph, problem: str, rounds: int) -> Counter[str]:
    """Each round breaks the first solution of a fork, with one edit or with four."""
    tally: Counter[str] = Counter()
    task, rng = task_of(problem), random.Random(2)
    with Pipe() as daemon:
        daemon.call("graph/load", graph="g", edges=list(graph.edges))
        first = daemon.call("graph/solve", graph="g", **task)
        old = first["solution"]
        for size in itertools.islice(itertools.cycle([1, 1, 4]), rounds):
            edited, edits = graph.copy(), []
            for _ in range(size):
                edits.append(breaking_edit(edited, problem, old, rng))
                (edited.add_edge if edits[-1][0] else edited.remove_edge)(*edits[-1][1])
            daemon.call("graph/fork", graph="g", replace=True, **{"as": "fork"})
            daemon.call("graph/mutate", graph="fork", changes=changes_of(edits))
            result = daemon.call("graph/solve", graph="fork", repair="stable", **task)
            new, moved = result["solution"], result["moved"]
            assert daemon.call("graph/verify", graph="fork", solution=new, **task)["valid"]
            opened = problem == "coloring" and result["value"] > first["value"]
            least = moved if moved <= 1 else fewest(edited, problem, old, new)
            is_one_enough = one_move_will_do(edited, old) if problem == "coloring" else least == 1
            tally.update(rounds=1, opened=opened, missed=is_one_enough and (moved > 1 or opened))
            if least is not None:
                tally.update(compared=1, moved=moved, least=least)
    return tally


def share(part: int, whole: int) -> str:
    return f"{100 * part / whole:.1f}%" if whole else "-"


def fresh_row(label: str, tally: Counter[str]) -> list[object]:
    shares = [share(tally[key], tally["edits"]) for key in ("worse", "better")]
    kept = tally["kept_micros"]
    times = [f"{kept / tally['edits'] / 1000:.2f}", f"{kept / tally['fresh_micros']:.2f}"]
    return [label, tally["edits"], *shares, share(tally["lost"], tally["proved"]), *times]


def stable_row(label: str, tally: Counter[str]) -> list[object]:
    ratio = f"{tally['moved'] / max(tally['least'], 1):.2f}"
    counts = [tally[key] for key in ("rounds", "compared", "moved", "least")]
    return [label, *counts, ratio, tally["missed"], tally["opened"]]


def grouped(tallies: dict[tuple[str, str], Counter[str]], each: bool) -> dict[str, Counter[str]]:
    groups: dict[str, Counter[str]] = {}
    for (problem, name), tally in tallies.items():
        groups.setdefault(f"{problem}, {name}" if each else problem, Counter()).update(tally)
    return {**groups, "all": sum(tallies.values(), Counter())}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "graphs", type=Path, help="a folder that holds " + ", ".join([*GRAPHS, *STREAMS, TIMETABLE])
    )
    parser.add_argument("--problem", nargs="+", choices=PROBLEMS, default=PROBLEMS)
    parser.add_argument("--graph", nargs="+", default=GRAPHS + STREAMS, help="file names")
    parser.add_argument("--edits", type=int, default=60, help="for each graph and problem")
    parser.add_argument("--rounds", type=int, default=6, help="of stable repair, likewise")
    parser.add_argument("--enrolments", type=int, default=1000, help=f"on {TIMETABLE}")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--each", action="store_true", help="print a row for each graph")
    options = parser.parse_args()
    if options.enrolments:
        students = rows_of(next(options.graphs.resolve().rglob(TIMETABLE)))
        rows = enrolments.timings(students, options.enrolments, options.seed)
        print_table(enrolments.HEADER, rows)
    sessions: dict[str, tuple[networkx.Graph, list[Edit]]] = {}
    for name in options.graph:
        path = next(options.graphs.resolve().rglob(name))
        if name in STREAMS:
            graph, edits = windowed(path)
        else:
            graph = read(path)
            edits = random_edits(graph, random.Random(options.seed))
        sessions[name] = graph, list(itertools.islice(edits, options.edits))
    cases = list(itertools.product(options.problem, sessions))
    if options.edits:
        tallies = {(p, name): beside_fresh(*sessions[name], p) for p, name in cases}
        header = ["Problem", "Edits", "Worse than fresh", "Better", "Proof lost"]
        header += ["Mean ms", "Time over fresh"]
        print_table(header, itertools.starmap(fresh_row, grouped(tallies, options.each).items()))
    if options.rounds:
        tallies = {
            (p, name): stable_moves(sessions[name][0], p, options.rounds) for p, name in cases
        }
        header = ["Problem", "Repairs", "With a known least", "Moved", "Least", "Ratio"]
        header += ["Missed a single move", "Opened a colour"]
        print_table(header, itertools.starmap(stable_row, grouped(tallies, options.each).items()))


if __name__ == "__main__":
    main()
