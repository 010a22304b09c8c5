"""Assignments, capacities and even loads, beside CP-SAT and the best known values."""

import argparse
import gzip
import json
import os
import random
import subprocess
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from harness import Json, Pipe, plc, print_table, timed
from plan_models import Plan, Timetable, clashes_of

Rows = Iterator[list[object]]

FEWEST_BINS = {"1_6_8": 81, "2_2_2": 100, "4_1_9": 399, "5_1_3": 20, "6_5_8": 58}
EQUITABLE = {"DSJC125.5": 17, "DSJC250.1": 8, "DSJC250.5": 29, "DSJC500.1": 13}
# The periods, and the fewest clashes from three runs of 30 million steps of plain annealing.
TOO_FEW = {"hec-s-92": (15, 5), "yor-f-83": (15, 23), "car-f-92": (22, 71)}


def tables(graphs: Path, number: int) -> list[Path]:
    parts = ("enrolments.csv.gz", "periods.csv", "pins.csv")
    return [graphs / "plans" / f"itc2007-{number}-{part}" for part in parts]


def plan_in(result: Json) -> Plan:
    return {str(name): color for name, color in result["solution"]["colors"]}


def timetables(args: argparse.Namespace) -> Rows:
    yield ["ITC 2007 set", "Left out", "Loads", "Command ms", "CP-SAT ms", "Ratio"]
    for number in (1, 3, 4, 5, 7):
        enrolments, periods, pins = tables(args.graphs, number)
        command: list[str | Path] = [os.environ["NEAROPT_BIN"], "solve", enrolments, "--json"]
        command += ["--layout", "memberships", "--weigh-by", "groups", "--problem", "assignment"]
        command += ["--colors-path", periods, "--pins", pins]
        runs = [
            timed(lambda: subprocess.run([*command, f"--seed={seed}"], capture_output=True))  # noqa: B023
            for seed in range(args.seeds)
        ]
        timetable, results = Timetable.read(enrolments, periods, pins), []
        for _, ran in runs:
            results.append(json.loads(ran.stdout))
            timetable.check(plan_in(results[-1]))
        left_out = [len(timetable.sizes()) - len(plan_in(result)) for result in results]
        own, loads = median(seconds for seconds, _ in runs), results[0]["loads"]
        peer, found, _ = timetable.cp_sat(args.peer_limit) if args.peer_limit else (0, None, False)
        theirs = f"{peer * 1e3:.0f}" if found else f"none in {peer * 1e3:.0f}"
        spread = f"{min(loads)} to {max(loads)}"
        yield [number, left_out, spread, f"{own * 1e3:.0f}", theirs, f"{peer / own:.0f}"]


def bins(args: argparse.Namespace) -> Rows:
    yield ["BPPC", "Fewest bins", "Default", "1 s", "Bound"]
    for name, fewest in FEWEST_BINS.items():
        path = args.graphs / "plans" / f"BPPC_{name}.col.gz"
        capacity = int(gzip.decompress(path.read_bytes()).split()[2])
        cells = []
        for limit in (None, 1000):
            task = {"problem": "coloring", "capacity": capacity, "timeLimitMs": limit}
            runs = list(solves(path, args.seeds, task))
            assert all(max(loads) <= capacity for _, _, loads in runs)
            cells.append([len(loads) for _, _, loads in runs])
        yield [name, fewest, *cells, runs[0][1]["bound"]]


def solves(path: Path, seeds: int, task: Json) -> Iterator[tuple[float, Json, list[float]]]:
    """Each solve's seconds, its result, and its loads as they are worked out here. It must have no
    edge within a colour."""
    for seed in range(seeds):
        with Pipe() as daemon:
            daemon.load_fully(path)
            seconds, result = daemon.timed_call(
                "graph/solve", graph="g", seed=seed, threads=1, **task
            )
            graph = json.loads(daemon.call("graph/export", graph="g", format="nodelink")["text"])
        colors, loads = dict(result["solution"]["colors"]), Counter[int]()
        for edge in graph["edges"]:
            assert colors.get(edge["source"], -1) != colors.get(edge["target"], -2)
        for node in graph["nodes"]:
            assert node["id"] in colors or node["id"] in result["omitted"]
            loads[colors.get(node["id"], -1)] += node.get("weight", 1)
        yield seconds, result, [load for color, load in loads.items() if color >= 0]


def equitable(args: argparse.Namespace) -> Rows:
    yield ["Graph", "Colours", "Left out", "Difference in size", "Seconds"]
    for name, count in EQUITABLE.items():
        [path] = (args.graphs / "coloring").glob(f"{name}.col*")
        task = {"problem": "assignment", "colors": count, "timeLimitMs": 10_000}
        runs = list(solves(path, args.seeds, task))
        differences = [max(loads) - min(loads) for _, _, loads in runs]
        left_out = [len(result["omitted"]) for _, result, _ in runs]
        yield [name, count, left_out, differences, f"{median(run[0] for run in runs):.2f}"]


def too_few_periods(args: argparse.Namespace) -> Rows:
    yield ["Timetable", "Periods", "Annealing", "Default", "1 s", "Bound"]
    for name, (count, known) in TOO_FEW.items():
        lines = gzip.decompress((args.graphs / "jobs" / f"{name}.stu.gz").read_bytes())
        students = [line.split() for line in lines.decode().splitlines() if line.strip()]
        task = {"graph": "g", "problem": "assignment", "colors": count, "overflow": "clash"}
        cells = []
        for limit in (None, 1000):
            values = []
            for seed in range(args.seeds):
                with Pipe() as daemon:
                    daemon.call("graph/load", graph="g", groups=students)
                    result = daemon.call(
                        "graph/solve", **task, seed=seed, timeLimitMs=limit, threads=1
                    )
                assert clashes_of(students, plan_in(result)) == result["value"]
                values.append(result["value"])
            cells.append(values)
        yield [name, count, known, *cells, result["bound"]]


def balance(args: argparse.Namespace) -> Rows:
    yield ["Graph", "Colours", "With `balance`", "Sizes", "Plain ms", "Time ratio"]
    meshes = sorted((args.graphs / "networks").glob("delaunay*"))
    small = [next((args.graphs / "coloring").glob(f"{name}.col*")) for name in EQUITABLE]
    for path in [*meshes, plc(), *small]:
        plain = list(solves(path, args.seeds, {"problem": "coloring"}))
        even = list(solves(path, args.seeds, {"problem": "coloring", "balance": True}))
        colors = ([len(loads) for _, _, loads in runs] for runs in (plain, even))
        sizes = max((loads for _, _, loads in even), key=lambda loads: max(loads) - min(loads))
        before, after = (median(run[0] for run in runs) for runs in (plain, even))
        spread, name = f"{min(sizes)} to {max(sizes)}", path.name.split(".col")[0]
        yield [name, *colors, spread, f"{before * 1e3:.1f}", f"{after / before:.2f}"]


def late_enrolments(args: argparse.Namespace) -> Rows:
    """A student takes a further exam, in a period in which they have one already."""
    yield [
        "Enrolments",
        "Moves",
        "CP-SAT's",
        "Proved fewest",
        "Edit and repair ms",
        "Fresh ms",
        "Ratio",
        "Two empty requests, ms",
    ]
    enrolments, periods, pins = tables(args.graphs, 1)
    timetable, rng = Timetable.read(enrolments, periods, pins), random.Random(1)
    colors = [{"name": name, "capacity": seats} for name, seats in timetable.seats.items()]
    task = {"graph": "g", "problem": "assignment", "colors": colors}
    repairs, fresh, trips, moves, fewest, proofs = [], [], [], 0, 0, 0
    with Pipe() as daemon:
        daemon.call(
            "graph/load", graph="g", path=str(enrolments), layout="memberships", weighBy="groups"
        )
        pin = {"op": "pin", "problem": "assignment"}
        changes = [pin | {"id": exam, word: [other]} for exam, word, other in timetable.pins]
        daemon.call("graph/mutate", graph="g", changes=merged(changes))
        last = daemon.call("graph/solve", **task)
        for _ in range(args.enrolments):
            old, student = plan_in(last), rng.choice(sorted(timetable.students))
            busy = {old[exam] for exam in timetable.students[student]}
            joined = {
                exam
                for exam, word, other in timetable.pins
                if word == "with"
                for exam in (exam, other)
            }
            exam = rng.choice(
                sorted({e for e in old if old[e] in busy} - timetable.students[student] - joined)
            )
            timetable.students[student].add(exam)
            change = {"op": "addMember", "group": student, "id": exam}
            editing, _ = daemon.timed_call("graph/mutate", graph="g", changes=[change])
            since = {"previousResultId": last["resultId"], "repair": "stable"}
            solving, _ = daemon.timed_call("graph/solve", **task, **since)
            last = daemon.call("graph/solve", **task, repair="stable")
            timetable.check(plan := plan_in(last))
            assert plan.keys() == old.keys()
            # Like the edit, these find the daemon idle.
            trips.append(sum(daemon.timed_call("graph/list")[0] for _ in range(2)))
            repairs.append(editing + solving)
            moves += sum(plan[exam] != old[exam] for exam in old)
            daemon.call("graph/fork", graph="g", **{"as": "copy"}, replace=True)
            fresh.append(
                daemon.timed_call("graph/solve", **task | {"graph": "copy"}, fresh=True)[0]
            )
            daemon.call("graph/drop", graph="copy")
            if args.peer_limit:
                _, best, is_proved = timetable.cp_sat(args.peer_limit, old)
                fewest += sum(best[exam] != old[exam] for exam in old) if best else len(old)
                proofs += is_proved
    *times, floor = (f"{median(seconds) * 1e3:.2f}" for seconds in (repairs, fresh, trips))
    ratio = f"{median(repairs) / median(fresh):.2f}"
    yield [args.enrolments, moves, fewest, proofs, *times, ratio, floor]


def merged(changes: list[Json]) -> list[Json]:
    """One change for each vertex, since a later pin would replace an earlier one."""
    by_vertex: dict[str, Json] = {}
    for change in changes:
        own = by_vertex.setdefault(change["id"], {})
        own |= {k: own.get(k, []) + v if isinstance(v, list) else v for k, v in change.items()}
    return list(by_vertex.values())


def main() -> None:
    parts = {
        it.__name__: it
        for it in (timetables, bins, equitable, too_few_periods, balance, late_enrolments)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--enrolments", type=int, default=8)
    parser.add_argument("--peer-limit", type=float, default=60, help="CP-SAT's seconds; 0 skips it")
    args = parser.parse_args()
    for name in args.only:
        rows = parts[name](args)
        print_table(list(map(str, next(rows))), rows)


if __name__ == "__main__":
    main()
