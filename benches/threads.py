"""What a second thread gains on the proofs that take one thread 1 to 10 s."""

import argparse
import re
import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import networkx
from hard import complement_file, read_index
from harness import Json, Pipe, edge_file, print_table

SHORTEST, LONGEST = 1, 10
TARGET_GAIN = 1.6
# Random graphs G(n, p) that are near the limit of the exact searches.
RANDOM_GRAPHS = {
    "vertexCover": [(220, 0.07), (230, 0.15), (260, 0.25), (620, 0.5)],
    "coloring": [(71, 0.5), (86, 0.3), (108, 0.2), (172, 0.1), (250, 0.05)],
}
GRAPHS_OF_EACH_KIND = 3


def random_edges(n: int, p: float, seed: int) -> list[tuple[int, int]]:
    return list(networkx.gnp_random_graph(n, p, seed=seed).edges)


def cases(folder: Path, only: str) -> Iterator[tuple[Path, str]]:
    for case in read_index(folder):
        if re.search(only, f"{case.path} {case.problem}"):
            yield complement_file(case.path) if case.complement else case.path, case.problem
    for problem, kinds in RANDOM_GRAPHS.items():
        for n, p in kinds:
            for seed in range(GRAPHS_OF_EACH_KIND):
                name = f"gnp-{n}-{p}-{seed}"
                if re.search(only, f"{name} {problem}"):
                    yield edge_file(name, partial(random_edges, n, p, seed)), problem


def solve(path: Path, problem: str, threads: int, seed: int) -> tuple[float, Json]:
    """The limit is well above the longest proof, as a short one changes how time is divided."""
    with Pipe() as daemon:
        daemon.load_fully(path)
        task = {"problem": problem, "timeLimitMs": 1500 * LONGEST, "seed": seed}
        return daemon.timed_call("graph/solve", graph="g", threads=threads, **task)


def mean_times(path: Path, problem: str, seeds: int) -> list[float] | None:
    """The geometric means with one thread and with two, if the first seed's proof is in range."""
    first = solve(path, problem, 1, 0)
    if not SHORTEST <= first[0] <= LONGEST:
        return None
    optimum = first[1]["value"]
    alone = [first, *(solve(path, problem, 1, seed) for seed in range(1, seeds))]
    together = [solve(path, problem, 2, seed) for seed in range(seeds)]
    for _, result in alone + together:
        low, high = sorted([result["value"], result["bound"]])
        assert low <= optimum <= high, f"the runs disagree on {path}"
    return [statistics.geometric_mean(s for s, _ in runs) for runs in (alone, together)]


def summary(gains: list[float]) -> list[object]:
    on_target = sum(gain >= TARGET_GAIN for gain in gains)
    return [len(gains), f"{statistics.geometric_mean(gains):.2f}", f"{min(gains):.2f}", on_target]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, help="as for `benches/run hard`")
    parser.add_argument("--only", default="", metavar="REGEX", help="on the path and the problem")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    gains: dict[str, list[float]] = {}

    def rows() -> Iterator[list[object]]:
        for path, problem in cases(arguments.graphs.resolve(), arguments.only):
            if times := mean_times(path, problem, arguments.seeds):
                gain = times[0] / times[1]
                for group in ("Colourings" if problem == "coloring" else "Covers and sets", "All"):
                    gains.setdefault(group, []).append(gain)
                yield [path.name, problem, *(f"{number:.2f}" for number in [*times, gain])]

    print_table(["Graph", "Problem", "One thread, s", "Two, s", "Speed-up"], rows())
    print_table(
        ["", "Proofs", "Speed-up: geometric mean", "Least", f"At least {TARGET_GAIN}"],
        ([group, *summary(own)] for group, own in sorted(gains.items(), reverse=True)),
    )


if __name__ == "__main__":
    main()
