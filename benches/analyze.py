"""How closely `analyze` brackets k, beside CP-SAT, and how long structural rounding takes."""

import argparse
import csv
import itertools
import statistics
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx
from harness import Json, Pipe, plc, print_table
from instances import Instance

EXACT_CLASSES = ["cluster", "bipartite", "split", "forest"]
ROUNDED_CLASSES = ["forest", "cluster", "cocluster", "cograph", "split"]
# Every graph of 30 to 500 vertices in the collection that records something real.
SMALL = [
    "networks/karate.graph",
    "formats/Football.net",
    "formats/unix.dot",
    "formats/dolphins.gml",
    "coloring/jean.col",
    "formats/quaker-edges.csv",
    "formats/got-network.graphml",
    "coloring/miles750.col",
    "formats/ner2sna-force.json",
    "coloring/anna.col",
    "formats/asoiaf-book1-edges.csv",
    "networks/jazz.graph",
    "formats/celegansneural.gml.gz",
    "networks/USAir97.mtx",
]
# The real networks of up to 100,000 edges.
NETWORKS = [
    "networks/karate.graph",
    "networks/USAir97.mtx",
    "networks/jazz.graph",
    "networks/power.graph.gz",
    "networks/ca-GrQc.mtx.gz",
    "networks/p2p-Gnutella08.txt.gz",
    "networks/as-22july06.graph.gz",
    "networks/facebook_combined.txt.gz",
    "networks/ca-CondMat.mtx.gz",
]


def analyze(path: Path, seconds: float, **params: object) -> list[Json]:
    if seconds:
        params["timeLimitMs"] = 1000 * seconds
    with Pipe() as daemon:
        daemon.load_fully(path)
        classes: list[Json] = daemon.call("graph/analyze", graph="g", **params)["classes"]
    return classes


def constrain(model: Any, graph: Any, name: str, deleted: list[Any]) -> None:
    """Makes the vertices that are not `deleted` a member of the class."""
    if name == "cluster":
        for v in graph:
            for a, b in itertools.combinations(graph[v], 2):
                if not graph.has_edge(a, b):
                    model.add_bool_or(deleted[a], deleted[v], deleted[b])
    elif name == "forest":
        depth = [model.new_int_var(0, len(graph), "") for _ in graph]
        parent = {(u, v): model.new_bool_var("") for u in graph for v in graph[u]}
        for u, v in parent:
            model.add_bool_or(deleted[u], deleted[v], parent[u, v], parent[v, u])
            model.add(depth[u] > depth[v]).only_enforce_if(parent[u, v])
        for u in graph:
            model.add_at_most_one(deleted[u], *(parent[u, v] for v in graph[u]))
    else:
        first, second = ([model.new_bool_var("") for _ in graph] for _ in range(2))
        for v in graph:
            model.add_exactly_one(deleted[v], first[v], second[v])
        apart = graph.edges if name == "bipartite" else networkx.non_edges(graph)
        for side, pairs in [(first, graph.edges), (second, apart)]:
            for u, v in pairs:
                model.add_bool_or(~side[u], ~side[v])


def cp_sat(instance: Instance, name: str, seconds: float) -> tuple[int, int]:
    """The bracket that CP-SAT reaches with one worker. Building the model is not timed."""
    from ortools.sat.python import cp_model

    graph = networkx.empty_graph(instance.size)
    graph.add_edges_from(instance.edges)
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    deleted = [model.new_bool_var("") for _ in graph]
    constrain(model, graph, name, deleted)
    model.minimize(sum(deleted))
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, seconds
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    lower = max(0, round(solver.best_objective_bound))
    return lower, round(solver.objective_value) if found else len(graph)


def spell(lower: float, upper: float) -> str:
    return f"{lower}" if lower == upper else f"{lower}-{upper}"


def exact_rows(options: argparse.Namespace) -> Iterator[list[object]]:
    are_exact = []
    for file in SMALL:
        path, cells = options.graphs / file, []
        for name in options.classes:
            [found] = analyze(path, options.seconds, classes=[name])
            cells.append((found["lower"], found["upper"]))
            if options.peer:
                lower, upper = cp_sat(Instance.read(path), name, options.seconds)
                if lower > found["upper"] or upper < found["lower"]:
                    raise RuntimeError(f"{file}, {name}: the two brackets do not overlap")
                cells.append((lower, upper))
        are_exact.append([lower == upper for lower, upper in cells])
        yield [path.name, *itertools.starmap(spell, cells)]
    yield [f"exact, of {len(SMALL)}", *map(sum, zip(*are_exact, strict=True))]


def exact(options: argparse.Namespace) -> None:
    solvers = ["", ", CP-SAT"][: 1 + options.peer]
    header = [name + solver for name in options.classes for solver in solvers]
    print_table(["k", *header], exact_rows(options))


def brackets(options: argparse.Namespace) -> None:
    results = [analyze(options.graphs / file, options.seconds) for file in NETWORKS]
    rows = (
        [Path(file).name, *(spell(c["lower"], c["upper"]) for c in classes)]
        for file, classes in zip(NETWORKS, results, strict=True)
    )
    ratios = [[c["upper"] / c["lower"] if c["upper"] else 1 for c in row] for row in results]
    medians = [f"{statistics.median(column):.2f}" for column in zip(*ratios, strict=True)]
    print_table(["k", *(c["class"] for c in results[0])], [*rows, ["upper / lower", *medians]])
    print(f"\nMedian of upper / lower: {statistics.median(itertools.chain(*ratios)):.3f}")


def feedback(options: argparse.Namespace) -> None:
    """The least feedback vertex sets of the PACE 2016 graphs, whose optima are published."""
    folder = options.graphs / "more"
    with (folder / "index.tsv").open() as index:
        known = [row for row in csv.DictReader(index, delimiter="\t") if "fvs/" in row["file"]]
    rows: list[list[object]] = []
    optimal = proved = 0
    for row in known:
        path, k = folder / row["file"], int(row["best"])
        [found] = analyze(path, options.feedback_seconds, classes=["forest"])
        instance = Instance.read(path)
        rest = instance.as_igraph()
        rest.delete_vertices(instance.from_wire({"vertices": found["modulator"]}))
        if not rest.is_acyclic() or instance.size - rest.vcount() != found["upper"]:
            raise RuntimeError(f"{path.name}: not a feedback vertex set of {found['upper']}")
        if not found["lower"] <= k <= found["upper"]:
            raise RuntimeError(f"{path.name}: the bracket leaves out the optimum, {k}")
        optimal += found["upper"] == k
        proved += found["lower"] == found["upper"]
        if found["lower"] < found["upper"]:
            rows.append([path.name, instance.size, k, spell(found["lower"], found["upper"])])
    print_table(["Not proved", "Vertices", "k", "Bracket"], rows)
    print(f"\nOf {len(known)} graphs, the optimum on {optimal} and a proof on {proved}")


def rounding(_: argparse.Namespace) -> None:
    def row(name: str) -> list[object]:
        request = {"problem": "vertexCover", "algorithm": "structuralRounding", "class": name}
        seconds, result = daemon.timed_call("graph/solve", graph="g", **request)
        [formula] = (g["formula"] for g in result["guarantees"] if g["class"] == name)
        return [name, f"{seconds:.2f}", result["modulatorRatio"], formula]

    with Pipe() as daemon:
        daemon.load_fully(plc())
        print_table(["Cover of plc", "s", "modulatorRatio", "Guarantee"], map(row, ROUNDED_CLASSES))


def main() -> None:
    parts = {"exact": exact, "brackets": brackets, "feedback": feedback, "rounding": rounding}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, help="the folder of the graph collection")
    parser.add_argument("--part", nargs="+", choices=parts, default=parts)
    parser.add_argument("--classes", nargs="+", choices=EXACT_CLASSES, default=EXACT_CLASSES)
    parser.add_argument("--seconds", type=float, default=2, help="for each call; 0 for no limit")
    parser.add_argument("--feedback-seconds", type=float, default=1, help="the same for feedback")
    parser.add_argument("--no-peer", dest="peer", action="store_false", help="leave out CP-SAT")
    options = parser.parse_args()
    for part in options.part:
        parts[part](options)


if __name__ == "__main__":
    main()
