"""What each search earns: solves a sample of graphs without each in turn, over several seeds."""

import argparse
import json
import os
import re
import statistics
import subprocess
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from harness import print_table

SET = ["--problem", "independent-set"]
CLIQUE = [*SET, "--complement"]
COLORING = ["--problem", "coloring"]
CONNECTED = ["--problem", "connected-vertex-cover", "--per-component"]
PACKING = ["--problem", "triangle-packing"]
# A few of each kind of graph, none of which the first passes settle.
SAMPLE = [
    ("solve", SET, "hard/pace2019/vc-exact_038 hard/pace2019/vc-exact_044 pace2019/vc-exact_085"),
    ("solve", SET, "hard/pace2019/vc-exact_106 hard/pace2019/vc-exact_173 pace2019/vc-exact_161"),
    ("solve", SET, "bhoslib/frb40-19-1 hard/sloane/1zc.1024 hard/sloane/1et.1024"),
    ("solve", SET, "networks/delaunay_n15 weighted/Grids_18 weighted/relational_3"),
    ("solve", SET, "more/sets/wing more/sets/labels-europe"),
    ("solve", CLIQUE, "hard/clique/brock400_3 hard/clique/MANN_a27 hard/clique/p_hat500-2"),
    ("solve", CLIQUE, "more/cliques/wdp-in101 more/cliques/ref-ref-30-50"),
    ("solve", COLORING, "coloring/DSJC250.5 coloring/le450_15c coloring/myciel7"),
    ("solve", COLORING, "coloring/queen8_8 hard/coloring/2-FullIns_5 hard/coloring/3-Insertions_3"),
    ("solve", COLORING, "hard/coloring/flat1000_76_0 hard/coloring/DSJC1000.9"),
    ("solve", COLORING, "hard/coloring/r1000.1c hard/coloring/wap07a networks/wiki-Vote"),
    ("solve", [*COLORING, "--layout", "groups"], "jobs/car-f-92 jobs/yor-f-83"),
    ("solve", CONNECTED, "networks/delaunay_n10 networks/facebook_combined networks/power"),
    ("solve", PACKING, "networks/delaunay_n10 networks/ca-GrQc networks/wiki-Vote"),
    ("analyze", ["--class", "bipartite"], "networks/jazz formats/asoiaf-book1-edges"),
    ("analyze", ["--class", "split"], "networks/jazz networks/delaunay_n10"),
    ("analyze", ["--class", "interval"], "networks/ca-GrQc"),
]


@dataclass
class Outcome:
    """Value and bound are in vertices, colours or triangles, and signed so that less is better."""

    value: float
    bound: float
    proved: bool
    switches: set[str]


def run(command: list[str], seed: int, without: str) -> Outcome:
    environment = {**os.environ, "NEAROPT_WITHOUT": without, "NEAROPT_LOG": "nearopt::engine=trace"}
    seeding = ["--seed", str(seed), "--threads", "1"] if command[0] == "solve" else []
    words = [os.environ["NEAROPT_BIN"], *command, *seeding, "--json"]
    done = subprocess.run(words, env=environment, capture_output=True, text=True, check=True)
    result = json.loads(done.stdout)
    switches = set(re.findall(r'(?:search|pass)\S*=\S*?"([a-z-]+)"', done.stderr))
    if command[0] == "analyze":
        [found] = result["classes"]
        return Outcome(found["upper"], -found["lower"], found["upper"] == found["lower"], switches)
    sign = -1 if result["problem"] in ("independentSet", "trianglePacking") else 1
    return Outcome(sign * result["value"], -sign * result["bound"], result["optimal"], switches)


def unit_of(command: list[str]) -> float:
    """The mean weight of a vertex in a solution, which makes weighted graphs comparable."""
    if "independent-set" not in command:
        return 1
    result = json.loads(subprocess.check_output([os.environ["NEAROPT_BIN"], *command, "--json"]))
    return float(result["value"] / len(result["solution"]["vertices"]))


def commands(graphs: Path, limit: float) -> Iterator[list[str]]:
    for verb, flags, stems in SAMPLE:
        for stem in stems.split():
            path = min(graphs.glob(f"{stem}.*"))
            yield [verb, str(path), *flags, "--time-limit", f"{limit}s"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path)
    parser.add_argument("--limit", type=float, default=0.5, metavar="SECONDS")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", default="", metavar="REGEX", help="on the searches' names")
    parser.add_argument("--jobs", type=int, default=1, help="solves to run at the same time")
    arguments = parser.parse_args()
    seeds = range(arguments.seeds)
    # For each search: a graph that it ran on, the unit, and the outcomes with it and without it.
    trials: dict[str, list[tuple[str, float, list[Outcome], list[Outcome]]]] = defaultdict(list)

    def try_graph(command: list[str]) -> None:
        whole = [run(command, seed, "") for seed in seeds]
        name, unit = Path(command[1]).name.removesuffix(".gz"), unit_of(command)
        for switch in set.union(*(outcome.switches for outcome in whole)):
            if re.search(arguments.only, switch):
                without = [run(command, seed, switch) for seed in seeds]
                trials[switch].append((name, unit, whole, without))

    with ThreadPoolExecutor(arguments.jobs) as pool:
        list(pool.map(try_graph, commands(arguments.graphs, arguments.limit)))

    def row(switch: str) -> list[object]:
        cells, by_graph = [], defaultdict(float)
        for field in "value", "bound":
            loss = variance = 0.0
            for name, unit, *sides in trials[switch]:
                whole, without = ([getattr(o, field) / unit for o in side] for side in sides)
                change = statistics.mean(without) - statistics.mean(whole)
                loss += change
                by_graph[name] += change
                variance += (statistics.variance(whole) + statistics.variance(without)) / len(seeds)
            cells.append(f"{loss:+.1f} ± {variance**0.5:.1f}")
        proofs = sum(
            a.proved - b.proved for *_, whole, without in trials[switch] for a, b in zip(whole, without, strict=True)
        )
        most = max(by_graph, key=lambda name: by_graph[name])
        where = f"{most} ({by_graph[most]:+.1f})" if by_graph[most] > 0 else ""
        return [f"`{switch}`", len(trials[switch]), *cells, f"{proofs / len(seeds):+.1f}", where]

    header = ["Search", "Graphs", "Value", "Bound", "Proofs", "Earns most on"]
    print_table(header, map(row, sorted(trials)))


if __name__ == "__main__":
    main()
