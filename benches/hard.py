"""Hard and dense graphs: the released build and this one side by side, every solution checked."""

import argparse
import csv
import os
import re
import statistics
import subprocess
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import combinations, product
from pathlib import Path

from harness import ROOT, WORK, Pipe, edge_file, print_table
from instances import Instance

RELEASED_COMMIT = "108e71c"
# Default solves that take the released build longer than this are compared by their geometric mean.
SLOW_SECONDS = 0.02


@dataclass
class Outcome:
    value: float
    bound: float
    seconds: float

    @property
    def proved(self) -> bool:
        return self.value == self.bound

    def __str__(self) -> str:
        return f"{self.value:g} / {self.bound:g} in {self.seconds:.3f}"


@dataclass
class Case:
    path: Path
    problem: str
    # Whether the problem is on the complement of the graph in the file.
    complement: bool
    best: float
    is_optimum: bool
    # The seconds that a specialist takes for a proof, if the index has them.
    peer_seconds: float | None

    def distance(self, found: float) -> float:
        """How much worse than the best known value `found` is. A true bound is never above 0."""
        return self.best - found if self.problem == "independentSet" else found - self.best


def read_index(folder: Path) -> Iterator[Case]:
    with (folder / "index.tsv").open() as index:
        for row in csv.DictReader(index, delimiter="\t"):
            if row["problem"] in ("vertexCover", "independentSet", "coloring"):
                peer = re.search(r"proves it in ([\d.]+) s", row.get("peers", ""))
                yield Case(
                    folder / row["file"],
                    row["problem"],
                    row.get("complement") == "1",
                    float(row["best"]),
                    row["status"] == "optimal",
                    float(peer[1]) if peer else None,
                )


def complement_file(path: Path) -> Path:
    """A self-loop on every vertex keeps those that have no other edge."""

    def edges() -> Iterator[tuple[int, int]]:
        instance = Instance.read(path)
        present = {(min(edge), max(edge)) for edge in instance.edges}
        yield from ((v, v) for v in range(instance.size))
        yield from (pair for pair in combinations(range(instance.size), 2) if pair not in present)

    return edge_file(f"complement-{path.name}", edges)


def run_case(builds: list[tuple[str, int]], limit: float, seeds: int, case: Case) -> list[Outcome]:
    """One outcome for each seed and each pair of a binary and a number of threads."""
    path = complement_file(case.path) if case.complement else case.path
    instance = Instance.read(path)
    outcomes = []
    for seed, (binary, threads) in product(range(seeds), builds):
        with Pipe(binary) as daemon:
            daemon.load_fully(path)
            task = {"problem": case.problem, "seed": seed, "threads": threads}
            task |= {"timeLimitMs": round(limit * 1000)} if limit else {}
            seconds, result = daemon.timed_call("graph/solve", graph="g", **task)
        value = instance.value(case.problem, instance.from_wire(result["solution"]))
        assert value is not None, f"not a solution: {case}"
        assert abs(value - result["value"]) < 1e-6, f"a wrong value: {case}"
        assert case.distance(result["bound"]) < 1e-6, f"a false bound: {case}"
        assert case.distance(value) > -1e-6 or not case.is_optimum, f"beats the optimum: {case}"
        outcomes.append(Outcome(result["value"], result["bound"], seconds))
    return outcomes


def build_released() -> Path:
    source = WORK / RELEASED_COMMIT
    binary = source / "target" / "release" / "nearopt"
    if not binary.exists():
        source.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", RELEASED_COMMIT], cwd=ROOT)
        subprocess.run(["tar", "x"], input=archive, cwd=source, check=True)
        subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=source, check=True)
    return binary


def totals(runs: list[tuple[Case, Outcome]], limit: float, seeds: int) -> dict[str, str]:
    """Means over the seeds."""
    rows = {}
    for name, is_coloring in [("covers and sets", False), ("colourings", True)]:
        group = [(c, o) for c, o in runs if (c.problem == "coloring") == is_coloring]
        if group:
            values = sum(c.distance(o.value) for c, o in group)
            rows[f"Values of {len(group) // seeds} {name}, total distance"] = (
                f"{values / seeds:.1f}"
            )
            bounds = sum(abs(c.distance(o.bound)) for c, o in group)
            rows[f"Bounds of {len(group) // seeds} {name}, total distance"] = (
                f"{bounds / seeds:.1f}"
            )
    rows[f"Proved optimal, of {len(runs) // seeds}"] = (
        f"{sum(o.proved for _, o in runs) / seeds:.1f}"
    )
    timed = [(o, c.peer_seconds) for c, o in runs if c.peer_seconds]
    if timed and limit:
        ratios = [o.seconds / peer for o, peer in timed]
        proved = sum(o.proved for o, _ in timed) / seeds
        rows[f"Proved, of the {len(timed) // seeds} with a peer's time"] = f"{proved:.1f}"
        summary = f"{statistics.geometric_mean(ratios):.2f}, {max(ratios):.2f}"
        rows["Time over the peer's: geometric mean, worst"] = summary
    if limit:
        late = max(0, *(o.seconds - limit for _, o in runs))
        rows["Latest answer, ms over the limit"] = f"{late * 1e3:.0f}"
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "graphs", type=Path, help="index.tsv there has: file, problem, best, status"
    )
    parser.add_argument("--limit", type=float, default=1, metavar="SECONDS", help="0 for none")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--only", default="", metavar="REGEX", help="on the path and the problem")
    parser.add_argument("--threads", type=int, nargs="+", default=[1], help="for this build")
    parser.add_argument("--released", type=Path, help="its binary; by default it is built")
    parser.add_argument("--no-released", action="store_true")
    parser.add_argument("--jobs", type=int, default=1, help="graphs to run at the same time")
    arguments = parser.parse_args()
    builds = {f"Threads: {n}": (os.environ["NEAROPT_BIN"], n) for n in arguments.threads}
    if not arguments.no_released:
        builds = {"Released": (str(arguments.released or build_released()), 1), **builds}
    cases = read_index(arguments.graphs.resolve())
    chosen = [case for case in cases if re.search(arguments.only, f"{case.path} {case.problem}")]
    if not chosen:
        parser.error("no graph matches --only")
    results: list[list[tuple[Case, Outcome]]] = [[] for _ in builds]

    def rows() -> Iterator[list[object]]:
        with ProcessPoolExecutor(arguments.jobs) as pool:
            run = partial(run_case, list(builds.values()), arguments.limit, arguments.seeds)
            for case, outcomes in zip(chosen, pool.map(run, chosen), strict=True):
                for at, outcome in enumerate(outcomes):
                    results[at % len(builds)].append((case, outcome))
                yield [case.path.name, f"{case.best:g}", *outcomes[: len(builds)]]

    print_table(
        ["Graph", "Best known", *(f"{name}: value / bound in s" for name in builds)], rows()
    )
    columns = [totals(runs, arguments.limit, arguments.seeds) for runs in results]
    if not arguments.limit and not arguments.no_released:
        slow = [at for at, (_, outcome) in enumerate(results[0]) if outcome.seconds > SLOW_SECONDS]
        for column, runs in zip(columns, results, strict=True):
            mean = statistics.geometric_mean(runs[at][1].seconds for at in slow)
            column[f"Milliseconds of the {len(slow)} slow solves"] = f"{mean * 1e3:.1f}"
    print_table(
        ["", *builds], ([name, *(column[name] for column in columns)] for name in columns[0])
    )


if __name__ == "__main__":
    main()
