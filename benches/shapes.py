"""Every kind of request on awkward graphs, to find stalls."""

import argparse
import itertools
import math
import os
import random
import resource
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from harness import WORK, Json, Pipe, edge_file, print_table
from rows import ROWS
from scipy.spatial import Delaunay

Edges = Iterable[tuple[int, int]]
SIZES = {"small": 80_000, "large": 1_000_000}
# A plain solve with this time limit may be late by the second number.
LIMIT_MS, LATE_MS = 500, 100
PETERSEN = [e for v in range(5) for e in [(v, (v + 1) % 5), (v, v + 5), (v + 5, (v + 2) % 5 + 5)]]


def cycle(n: int, first: int = 0) -> Edges:
    return ((first + v, first + (v + 1) % n) for v in range(n))


def copies(edges: Edges, count: int) -> Edges:
    edges = list(edges)
    n = 1 + max(map(max, edges))
    return ((i * n + u, i * n + v) for i in range(count) for u, v in edges)


def pairs(m: int, is_edge: Callable[[int, int], bool]) -> Edges:
    """The pairs that pass `is_edge`, in a complete graph of about m edges."""
    return (pair for pair in itertools.combinations(range(order(m)), 2) if is_edge(*pair))


def order(m: int) -> int:
    """The vertices of a complete graph of about m edges. Odd, so that cycles on them are."""
    return math.isqrt(2 * m) | 1


def complement(m: int, edges: Edges) -> Edges:
    missing = {(min(edge), max(edge)) for edge in edges}
    return pairs(m, lambda u, v: (u, v) not in missing)


def cycle_power(n: int, reach: int) -> Edges:
    return ((v, (v + step) % n) for v in range(n) for step in range(1, reach + 1))


def random_cubic(n: int) -> Edges:
    """A cycle and a random matching, which share an edge now and then."""
    ends = random.sample(range(n), n - n % 2)
    return itertools.chain(cycle(n), zip(ends[::2], ends[1::2], strict=True))


def random_graph(m: int, mean_degree: float) -> Edges:
    vertices = range(int(2 * m / mean_degree))
    return ((u, v) for u, v in (random.sample(vertices, 2) for _ in range(m)))


def delaunay(n: int) -> Edges:
    """A triangulation of random points, so that a vertex's number says nothing of its place."""
    triangles = Delaunay([(random.random(), random.random()) for _ in range(n)]).simplices.tolist()
    return sorted({edge for t in triangles for edge in itertools.combinations(sorted(t), 2)})


def joined_to_clique(m: int, edges: Edges) -> Edges:
    inside = {(min(edge), max(edge)) for edge in edges}
    n = 1 + max(map(max, inside))
    return pairs(m, lambda u, v: v >= n or (u, v) in inside)


FAMILIES: dict[str, Callable[[int], Edges]] = {
    "gnp-0.999": lambda m: pairs(m, lambda *_: random.random() < 0.999),
    "gnp-0.99": lambda m: pairs(m, lambda *_: random.random() < 0.99),
    "two-gnp-0.999": lambda m: copies(pairs(m // 2, lambda *_: random.random() < 0.999), 2),
    "clique-join-c7": lambda m: joined_to_clique(m, cycle(7)),
    "clique-join-petersen": lambda m: joined_to_clique(m, PETERSEN),
    "clique-less-cycle": lambda m: complement(m, cycle(order(m))),
    "clique-less-c7": lambda m: complement(m, cycle(7)),
    "join-of-c5": lambda m: complement(m, copies(cycle(5), order(m) // 5)),
    "parts-of-3": lambda m: pairs(m, lambda u, v: u // 3 != v // 3),
    "3-parts-with-noise": lambda m: pairs(
        3 * m // 2, lambda u, v: (min(u % 5, 2) != min(v % 5, 2)) != (random.random() < 1e-4)
    ),
    "co-tree": lambda m: complement(m, ((v, random.randrange(v)) for v in range(1, order(m)))),
    "arcs-with-short-holes": lambda m: cycle_power(order(2 * m), order(2 * m) // 4 - 1),
    "arcs-with-long-holes": lambda m: cycle_power(order(5 * m), order(5 * m) // 10),
    "cubic": lambda m: random_cubic(2 * m // 3),
    "random-degree-2.8": lambda m: random_graph(m, 2.8),
    "random-degree-20": lambda m: random_graph(m, 20),
    "delaunay": lambda m: delaunay(m // 3),
    "star": lambda m: ((0, v + 1) for v in range(m)),
    "wheel": lambda m: itertools.chain(cycle(m // 2 | 1, 1), ((0, v + 1) for v in range(m // 2))),
    "path": lambda m: ((v, v + 1) for v in range(m)),
    "hole": lambda m: cycle(m | 1),
    "many-c5": lambda m: copies(cycle(5), m // 5),
    "many-petersen": lambda m: copies(PETERSEN, m // 15),
}


class Call(NamedTuple):
    heading: str
    request: Json
    weighted: bool = False
    method: str = "graph/solve"
    # Runs untimed, given the daemon and the vertices, and returns further params.
    prepare: Callable[[Pipe, Json, list[int]], Json] | None = None


def solve_first(daemon: Pipe, request: Json, _: list[int]) -> Json:
    task = {key: request[key] for key in ("problem", "perComponent") if key in request}
    daemon.call("graph/solve", graph="g", **task)
    return {}


def ask_for_first(daemon: Pipe, request: Json, vertices: list[int]) -> Json:
    """The first vertex is the hub of a star or a wheel."""
    return solve_first(daemon, request, vertices) | {"id": vertices[0]}


def empty_start(_: Pipe, request: Json, __: list[int]) -> Json:
    return {"start": {LISTS.get(request["problem"], "vertices"): []}}


def full_start(_: Pipe, request: Json, vertices: list[int]) -> Json:
    """Every vertex is chosen, has one colour, or is in a triple with the next two."""
    name = LISTS.get(request["problem"], "vertices")
    triples = [vertices[i : i + 3] for i in range(0, len(vertices) - 2, 3)]
    lists = {"vertices": vertices, "colors": [[v, 0] for v in vertices], "triangles": triples}
    return {"start": {name: lists[name]}}


def pin_some(daemon: Pipe, request: Json, vertices: list[int]) -> Json:
    """Pins one vertex in fifty, in a way that is always feasible."""
    problem = request["problem"]

    def how(v: int) -> Json:
        return {"avoid": [0, v % 7]} if problem == "coloring" else {"in": "Cover" in problem}

    changes = [{"op": "pin", "problem": problem, "id": v, **how(v)} for v in vertices[::50]]
    daemon.call("graph/mutate", graph="g", changes=changes)
    return {}


LISTS = {"coloring": "colors", "trianglePacking": "triangles"}
SOLVES = [
    Call("cover", {"problem": "vertexCover"}),
    Call("weighted cover", {"problem": "vertexCover"}, weighted=True),
    Call("weighted set", {"problem": "independentSet"}, weighted=True),
    Call("connected", {"problem": "connectedVertexCover", "perComponent": True}),
    Call("colouring", {"problem": "coloring"}),
    Call("packing", {"problem": "trianglePacking"}),
    Call("clique", {"problem": "clique"}),
    Call("weighted clique", {"problem": "clique"}, weighted=True),
]
PLANS = [
    Call("balance", {"problem": "coloring", "balance": True}),
    Call("capacity", {"problem": "coloring", "capacity": 500}, weighted=True),
    Call("omit", {"problem": "assignment", "colors": 2}, weighted=True),
    Call("clash", {"problem": "assignment", "colors": 2, "overflow": "clash"}),
    Call(
        "many colours", {"problem": "assignment", "colors": 50_000, "capacity": 200}, weighted=True
    ),
]


def varied(
    prepare: Callable[[Pipe, Json, list[int]], Json], method: str = "graph/solve", **more: object
) -> list[Call]:
    return [c._replace(request=c.request | more, method=method, prepare=prepare) for c in SOLVES]


# A table for each kind of request.
KINDS: dict[str, list[Call]] = {
    "solves": [*SOLVES, Call("analyze", {}, method="graph/analyze")],
    "reasons": varied(solve_first, explain=True),
    "certificates": varied(solve_first, "graph/certify", timeLimitMs=100),
    "empty-starts": varied(empty_start, timeLimitMs=100),
    "full-starts": varied(full_start, repair="stable"),
    "pins": varied(pin_some),
    "vertices": varied(ask_for_first, "graph/vertex"),
    "plans": PLANS,
    "time-limits": [
        call._replace(request=call.request | {"timeLimitMs": LIMIT_MS, "threads": 1})
        for call in SOLVES + PLANS
    ],
}


def files(family: str, size: str) -> tuple[Path, Path]:
    """The edge list, and the same graph with weights from 1 to 200."""
    random.seed(1)
    plain = edge_file(f"{family}-{size}", lambda: FAMILIES[family](SIZES[size]))
    weighted = WORK / f"{family}-{size}.dimacs"
    if not weighted.exists():
        ends = [int(word) + 1 for word in plain.read_text().split()]
        n = max(ends)
        lines = [f"p edge {n} {len(ends) // 2}"]
        lines += (f"n {v + 1} {random.randint(1, 200)}" for v in range(n))
        lines += (f"e {u} {v}" for u, v in zip(ends[::2], ends[1::2], strict=True))
        weighted.write_text("\n".join(lines))
    return plain, weighted


def cpu_seconds(daemon: Pipe) -> float:
    fields = Path(f"/proc/{daemon.process.pid}/stat").read_text().split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


def measure(path: Path, call: Call, patience: float) -> tuple[float, float, Json | None]:
    """CPU seconds of the load and of the request, and its result unless it took too long."""
    with Pipe() as daemon:
        load, _ = daemon.timed_call("graph/load", graph="g", path=str(path))
        load = min(load, cpu_seconds(daemon))
        daemon.call("graph/mutate", graph="g", changes=[])
        request = call.request
        if call.prepare:
            ends = set(map(int, path.with_suffix(".txt").read_text().split()))
            vertices = sorted(v + call.weighted for v in ends)
            request = request | call.prepare(daemon, request, vertices)
        before = cpu_seconds(daemon)
        limit = math.ceil(before + patience)
        resource.prlimit(daemon.process.pid, resource.RLIMIT_CPU, (limit, limit))
        try:
            result = daemon.call(call.method, graph="g", **request)
            return load, cpu_seconds(daemon) - before, result
        except ValueError:
            return load, patience, None


def cell(path: Path, call: Call, patience: float, misses: list[str]) -> str:
    """The seconds, marked if the request is too slow, or a default solve lacks a guarantee."""
    load, seconds, result = measure(path, call, patience)
    request, fault = call.request, "stopped" if result is None else ""
    if result and "problem" in request and "algorithm" not in request:
        expected = ROWS.get(request["problem"]) or set(ROWS["vertexCover"]) - {"chordal"}
        proved = {guarantee["class"] for guarantee in result.get("guarantees", [])}
        if call in SOLVES and proved != set(expected):
            fault = "lacks a guarantee"
        elif seconds > 2 + 10 * load:
            fault = "slow"
        elif call in KINDS["time-limits"] and seconds * 1000 > LIMIT_MS + LATE_MS:
            fault = "late"
    if fault:
        misses.append(f"{path.name} {call.method} {request}: {fault}")
    return f"{seconds:.2f} {fault}".strip()


def each_algorithm() -> Iterator[Call]:
    for call in SOLVES:
        for name in ROWS.get(call.request["problem"], []):
            request = {**call.request, "algorithm": "epa", "class": name}
            yield call._replace(heading=f"{call.heading}: {name}", request=request)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--family", nargs="+", choices=FAMILIES, default=FAMILIES)
    parser.add_argument("--size", nargs="+", choices=SIZES, default=SIZES)
    parser.add_argument("--kind", nargs="+", choices=KINDS, default=KINDS, help="of request")
    parser.add_argument("--only", default="", help="the columns whose heading holds this text")
    parser.add_argument("--epa", action="store_true", help="each guarantee's algorithm instead")
    parser.add_argument("--patience", type=float, default=60, help="CPU seconds until a call ends")
    options = parser.parse_args()
    tables = {"epa": list(each_algorithm())} if options.epa else {k: KINDS[k] for k in options.kind}
    misses: list[str] = []

    def row(size: str, family: str, calls: list[Call]) -> list[str]:
        paths = files(family, size)
        return [
            family,
            size,
            *(cell(paths[c.weighted], c, options.patience, misses) for c in calls),
        ]

    for kind, all_calls in tables.items():
        calls = [call for call in all_calls if options.only in call.heading]
        rows = itertools.starmap(row, itertools.product(options.size, options.family, [calls]))
        print_table([f"Family ({kind})", "Size", *(f"{call.heading}, s" for call in calls)], rows)
    sys.exit("\n".join(misses) or None)


if __name__ == "__main__":
    main()
