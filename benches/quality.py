"""Quality against time beside the peers, on a folder of graphs with an index of best values."""

import argparse
import csv
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import astuple, dataclass, fields
from pathlib import Path

from harness import WORK, Pipe, plc, print_table
from instances import Instance
from matplotlib.figure import Figure
from peers import PEERS, run_capped

OURS = {"nearopt": 1, "nearopt, 2 threads": 2}
PLC_BEST_SEEN = 115_173


@dataclass
class Outcome:
    problem: str
    family: str
    graph: str
    solver: str
    limit: float
    seconds: float
    value: float | None
    # How much worse than the best known value, in per cent.
    off: float | None
    proved: bool


@dataclass
class Case:
    problem: str
    family: str
    path: Path
    best: float


def run_case(case: Case, limits: list[float], with_peers: bool) -> Iterator[Outcome]:
    instance = Instance.read(case.path)
    sign = -1 if case.problem == "trianglePacking" else 1

    def outcome(name: str, seconds: float, value: float | None, proved: bool = False) -> Outcome:
        off = None if value is None else round(sign * (value / case.best - 1) * 100, 6) + 0.0
        where = case.problem, case.family, case.path.name
        return Outcome(*where, name, limit, round(seconds, 3), value, off, proved)

    for limit in limits:
        for name, threads in OURS.items():
            with Pipe() as daemon:
                daemon.load_fully(case.path)
                task = {"problem": case.problem, "timeLimitMs": round(limit * 1000)}
                seconds, result = daemon.timed_call(
                    "graph/solve", graph="g", threads=threads, **task
                )
            value = instance.value(case.problem, instance.from_wire(result["solution"]))
            assert value is not None, f"not a solution: {case}"
            assert abs(value - result["value"]) < 1e-6, f"a wrong value: {case}"
            assert sign * (result["bound"] - case.best) < 1e-6, f"a false bound: {case}"
            yield outcome(name, seconds, value, result["optimal"])
        for name, peer in PEERS[case.problem].items() if with_peers else ():
            seconds, solution = run_capped(peer, instance, limit)
            value = None if solution is None else instance.value(case.problem, solution)
            yield outcome(name, seconds, value)


def grouped(outcomes: list[Outcome], key: Callable[[Outcome], object]) -> list[list[Outcome]]:
    groups = defaultdict(list)
    for outcome in outcomes:
        groups[key(outcome)].append(outcome)
    return list(groups.values())


def at_best(group: list[Outcome]) -> int:
    return sum(outcome.off is not None and outcome.off <= 0 for outcome in group)


def totals(outcomes: list[Outcome]) -> Iterator[list[object]]:
    for problem in grouped(outcomes, lambda o: o.problem):
        for group in grouped(problem, lambda o: (o.limit, o.solver)):
            first, offs = group[0], [o.off for o in group if o.off is not None]
            proved = sum(o.proved for o in group) if first.solver in OURS else ""
            late = max(o.seconds - o.limit for o in group) * 1000
            counts = [len(group), len(offs), at_best(group), proved]
            worst = f"{max(offs):.2f}" if offs else ""
            yield [first.problem, first.limit, first.solver, *counts, worst, f"{max(late, 0):.0f}"]


def by_family(outcomes: list[Outcome]) -> Iterator[list[object]]:
    """Us against the best answer of any peer, graph by graph, where a peer answered."""
    for family in grouped(outcomes, lambda o: (o.problem, o.family, o.limit)):
        pairs = []
        for graph in grouped(family, lambda o: o.graph):
            theirs = [o.off for o in graph if o.solver not in OURS and o.off is not None]
            if theirs and graph[0].off is not None:
                pairs.append((graph[0].off, min(theirs), graph[0].graph))
        if pairs:
            means = [f"{statistics.mean(side):.3f}" for side in list(zip(*pairs, strict=True))[:2]]
            lost = ", ".join(name for ours, theirs, name in pairs if ours > theirs)
            yield [family[0].problem, family[0].family, family[0].limit, *means, lost]


def draw(outcomes: list[Outcome], path: Path) -> None:
    problems = grouped(outcomes, lambda o: o.problem)
    figure = Figure(figsize=(3.4 * len(problems), 3.8), layout="constrained")
    solvers = list(dict.fromkeys(outcome.solver for outcome in outcomes))
    lines = {}
    for i, problem in enumerate(problems):
        axes = figure.add_subplot(1, len(problems), i + 1, xscale="log", ylim=(-3, 103))
        axes.set(
            title=problem[0].problem, xlabel="time limit, s", ylabel="% at the best known value"
        )
        for solver in grouped(problem, lambda o: o.solver):
            name, points = solver[0].solver, grouped(solver, lambda o: o.limit)
            shares = [100 * at_best(point) / len(point) for point in points]
            style = {"color": f"C{solvers.index(name)}", "marker": "os^vDPX*"[solvers.index(name)]}
            (lines[name],) = axes.plot([point[0].limit for point in points], shares, **style)
    figure.legend(list(lines.values()), list(lines), loc="outside lower center", ncols=8)
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, help="index.tsv there has: file, problem, best")
    parser.add_argument("--limits", type=float, nargs="+", default=[0.1, 1, 10], metavar="SECONDS")
    parser.add_argument("--problems", nargs="+", default=list(PEERS), choices=list(PEERS))
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--no-plc", action="store_true", help="leave out the generated graph")
    parser.add_argument(
        "--output", type=Path, default=WORK / "quality", help="stem of .csv and .png"
    )
    arguments = parser.parse_args()
    with (arguments.graphs / "index.tsv").open() as index:
        rows = [row for row in csv.DictReader(index, delimiter="\t") if row["problem"] in PEERS]
    folder = arguments.graphs.resolve()
    cases = [
        Case(
            row["problem"], str(Path(row["file"]).parent), folder / row["file"], float(row["best"])
        )
        for row in rows
    ]
    if not arguments.no_plc:
        cases.append(Case("vertexCover", "plc", plc(), PLC_BEST_SEEN))
    outcomes = []
    with arguments.output.with_suffix(".csv").open("w", buffering=1) as file:
        writer = csv.writer(file)
        writer.writerow(field.name for field in fields(Outcome))
        for case in (case for case in cases if case.problem in arguments.problems):
            for outcome in run_case(case, arguments.limits, not arguments.no_peers):
                writer.writerow(astuple(outcome))
                outcomes.append(outcome)
    header = ["Problem", "Limit, s", "Solver", "Graphs", "Answered", "At best", "Proved"]
    print_table([*header, "Worst, % off", "Latest, ms over"], totals(outcomes))
    header = [
        "Problem",
        "Family",
        "Limit, s",
        "nearopt, mean % off",
        "Best peer on each",
        "We lose on",
    ]
    print_table(header, by_family(outcomes))
    draw(outcomes, arguments.output.with_suffix(".png"))
    print(f"\nEach run is in {arguments.output}.csv, and the plot in {arguments.output}.png")


if __name__ == "__main__":
    main()
