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

from harness import print_table, timed

SET = ["--problem", "independent-set"]
CLIQUE = [*SET, "--complement"]
COLORING = ["--problem", "coloring"]
CONNECTED = ["--problem", "connected-vertex-cover", "--per-component"]
PACKING = ["--problem", "triangle-packing"]
ASSIGNMENT = ["--problem", "assignment", "--colors"]
GROUPS = ["--layout", "groups", "--weigh-by", "groups"]
# A few of each kind of graph. The first passes settle none, and a default solve takes each in a
# fraction of the time limit.
SAMPLE = [
    ("solve", SET, "hard/pace2019/vc-exact_038 hard/pace2019/vc-exact_044 pace2019/vc-exact_085"),
    ("solve", SET, "hard/pace2019/vc-exact_173 networks/delaunay_n15 weighted/Grids_18"),
    ("solve", SET, "bhoslib/frb40-19-1 hard/sloane/1dc.1024 weighted/relational_3"),
    ("solve", CLIQUE, "hard/clique/brock400_3 hard/clique/MANN_a27 more/cliques/wdp-in201"),
    ("solve", COLORING, "coloring/le450_15c coloring/myciel7 hard/coloring/2-FullIns_5"),
    ("solve", COLORING, "hard/coloring/3-Insertions_3 hard/coloring/flat1000_76_0"),
    ("solve", COLORING, "hard/coloring/DSJR500.1c hard/coloring/wap01a"),
    ("solve", [*COLORING, "--layout", "groups"], "jobs/car-f-92"),
    ("solve", [*COLORING, "--capacity", "150"], "plans/BPPC_2_2_2 plans/BPPC_4_1_9"),
    ("solve", [*ASSIGNMENT, "15", *GROUPS], "jobs/hec-s-92"),
    ("solve", [*ASSIGNMENT, "15", *GROUPS, "--overflow", "clash"], "jobs/yor-f-83"),
    ("solve", [*ASSIGNMENT, "19", *GROUPS, "--capacity", "330"], "jobs/yor-f-83"),
    ("solve", [*ASSIGNMENT, "3", "--balance", "false"], "coloring/myciel5"),
    ("solve", [*ASSIGNMENT, "18"], "coloring/DSJC125.5"),
    ("solve", [*ASSIGNMENT, "30"], "coloring/DSJC250.5"),
    ("solve", [*ASSIGNMENT, "18", *GROUPS], "jobs/hec-s-92"),
    ("solve", [*COLORING, "--balance"], "networks/karate"),
    ("solve", CONNECTED, "networks/facebook_combined networks/power"),
    ("solve", PACKING, "networks/ca-GrQc networks/power networks/wiki-Vote"),
    ("analyze", ["--class", "bipartite"], "networks/jazz"),
    ("analyze", ["--class", "split"], "networks/jazz"),
    ("analyze", ["--class", "interval"], "networks/ca-GrQc"),
    ("analyze", ["--class", "forest"], "more/fvs/pace16-001 more/fvs/pace16-025"),
]
# Answers differ by more than noise if their means do by this many standard errors.
STANDARD_ERRORS = 2


@dataclass
class Outcome:
    value: float
    bound: float
    # For a plan, the greatest load less the least.
    spread: float
    # Whether less is better.
    minimizes: bool
    seconds: float
    switches: set[str]

    def costs(self) -> dict[str, float]:
        """Each is signed so that less is better. The time counts only once there is a proof."""
        sign = 1 if self.minimizes else -1
        return {
            "value": sign * self.value,
            "bound": -sign * self.bound,
            "spread": self.spread,
            "time": self.seconds,
        }


def run(command: list[str], limit: float, seed: int, without: str) -> Outcome:
    environment = {**os.environ, "NEAROPT_WITHOUT": without, "NEAROPT_LOG": "nearopt::engine=trace"}
    seeding = ["--seed", str(seed), "--threads", "1"] if command[0] == "solve" else []
    words = [os.environ["NEAROPT_BIN"], *command, *seeding, "--time-limit", f"{limit}s", "--json"]
    elapsed, done = timed(
        lambda: subprocess.run(words, env=environment, capture_output=True, text=True, check=True)
    )
    result = json.loads(done.stdout)
    switches = set(re.findall(r'(?:search|pass)="([a-z-]+)"', done.stderr))
    if command[0] == "analyze":
        value, bound = result["classes"][0]["upper"], result["classes"][0]["lower"]
    else:
        value, bound = result["value"], result["bound"]
    minimizes = result.get("problem") not in ("independentSet", "trianglePacking")
    seconds = elapsed if value == bound else limit
    loads = result.get("loads") or [0]
    return Outcome(value, bound, max(loads) - min(loads), minimizes, seconds, switches)


def change(whole: list[Outcome], without: list[Outcome]) -> tuple[float, str] | None:
    """The first cost that differs beyond noise: by what share, and in words."""
    for field in "value", "bound", "spread", "time":
        sides = [[outcome.costs()[field] for outcome in side] for side in (whole, without)]
        before, after = map(statistics.mean, sides)
        error = (sum(map(statistics.variance, sides)) / len(whole)) ** 0.5
        # The clock is noisier than a few seeds show.
        least = min(before, after) / 2 if field == "time" else 1e-9
        if abs(after - before) > max(least, STANDARD_ERRORS * error):
            words = f"{field} {round(abs(before), 1):.10g}, and {round(abs(after), 1):.10g} without"
            if field == "time":
                words = f"proof in {before:.2f} s, and {after:.2f} without"
            return (after - before) / abs(before or 1), words
    return None


def commands(graphs: Path) -> Iterator[list[str]]:
    for verb, flags, stems in SAMPLE:
        yield from ([verb, str(min(graphs.glob(f"{stem}.*"))), *flags] for stem in stems.split())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path)
    parser.add_argument("--limit", type=float, default=0.7, metavar="SECONDS")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", default="", metavar="REGEX", help="on the searches' names")
    parser.add_argument("--jobs", type=int, default=1, help="solves to run at the same time")
    arguments = parser.parse_args()
    # For each search, the graphs that it ran on, and what its removal changed there.
    trials: dict[str, list[tuple[str, tuple[float, str] | None]]] = defaultdict(list)

    def try_graph(command: list[str]) -> None:
        def runs(without: str) -> list[Outcome]:
            return [run(command, arguments.limit, seed, without) for seed in range(arguments.seeds)]

        whole, name = runs(""), Path(command[1].removesuffix(".gz")).stem
        for switch in set.union(*(outcome.switches for outcome in whole)):
            if re.search(arguments.only, switch):
                trials[switch].append((name, change(whole, runs(switch))))

    with ThreadPoolExecutor(arguments.jobs) as pool:
        list(pool.map(try_graph, commands(arguments.graphs)))

    def row(switch: str) -> list[object]:
        changes = [(*found, name) for name, found in trials[switch] if found]
        losses = [entry for entry in changes if entry[0] > 0]
        worst = "{2}: {1}".format(*max(losses)) if losses else ""
        return [f"`{switch}`", len(trials[switch]), len(losses), len(changes) - len(losses), worst]

    header = ["Search", "Runs on", "Worse without it", "Better without it", "Its largest gain"]
    print_table(header, map(row, sorted(trials)))


if __name__ == "__main__":
    main()
