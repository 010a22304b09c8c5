"""Times enrolments, withdrawals and questions on a timetable, in round trips of the pipe."""

import random
from collections import defaultdict
from collections.abc import Iterator
from statistics import median

from harness import Pipe

HEADER = ["Request", "Count", "Median µs", "Round trips"]


def timings(students: list[list[int]], rounds: int, seed: int) -> Iterator[list[object]]:
    """A round trip is a `graph/list`, which does next to nothing."""
    rng, seconds = random.Random(seed), defaultdict[str, list[float]](list)
    exams = sorted({exam for own in students for exam in own})
    task = {"graph": "g", "problem": "coloring"}
    with Pipe() as daemon:
        daemon.call("graph/load", graph="g", groups=students, weighBy="groups")
        last = daemon.call("graph/solve", **task, repair="stable")["resultId"]
        for row in rng.sample(range(len(students)), rounds):
            others = [exam for exam in exams if exam not in students[row]]
            for label, op, exam in (
                ("Enrolment and stable repair", "addMember", rng.choice(others)),
                ("Withdrawal and stable repair", "removeMember", rng.choice(students[row])),
            ):
                change = {"op": op, "group": row + 1, "id": exam}
                editing, _ = daemon.timed_call("graph/mutate", graph="g", changes=[change])
                solving, result = daemon.timed_call(
                    "graph/solve", **task, repair="stable", previousResultId=last
                )
                last = result["resultId"]
                seconds[label].append(editing + solving)
            asking, _ = daemon.timed_call("graph/vertex", **task, id=rng.choice(exams))
            seconds["`graph/vertex`"].append(asking)
            seconds["Round trip"].append(daemon.timed_call("graph/list")[0])
    for label, times in seconds.items():
        trips = median(times) / median(seconds["Round trip"])
        yield [label, len(times), f"{median(times) * 1e6:.0f}", f"{trips:.1f}"]
