"""An exam planner that keeps no copy of anything: python planner.py ENROLMENTS.csv SESSION

It reads one command a line, and saves the session after each:
    enrol STUDENT EXAM | withdraw STUDENT EXAM | pin EXAM DAY | where EXAM | show | undo
"""

import os
import shlex
import sys

import nearopt


def obey(exams: nearopt.Graph, earlier: list[nearopt.Graph], words: list[str]) -> None:
    match words:
        case ["enrol" | "withdraw" | "pin" as verb, first, second]:
            before = exams.fork()
            try:
                if verb == "pin":
                    exams.pin("coloring", first, color=int(second))
                else:
                    (exams.add_member if verb == "enrol" else exams.remove_member)(first, second)
                plan = exams.solve("coloring", repair="stable")
            except (nearopt.Error, ValueError) as refusal:
                exams.revert(before)
                before.drop()
                print("refused:", refusal)
            else:
                earlier.append(before)
                print(plan.value, "days,", plan.moved, "moved")
        case ["undo"] if earlier:
            exams.revert(earlier[-1])
            earlier.pop().drop()
            print("undone")
        case ["where", name]:
            exam = exams.vertex(name, "coloring")
            for day in exam.options:
                why_not = ", ".join(map(str, day.blocked_by)) if day.fits else "its pin"
                print(f"day {day.color}:", f"blocked by {why_not}" if why_not else "free")
        case ["show"]:
            print(exams.solve("coloring", repair="stable").colors)
            print("pinned:", {pin.vertex: pin.color for pin in exams.pins("coloring")})
        case _:
            print(__doc__)


enrolments, session = sys.argv[1:]
with nearopt.Daemon() as daemon:
    is_new = not os.path.exists(session)
    exams = daemon.load(enrolments, layout="memberships") if is_new else daemon.load(session)
    exams.solve("coloring", repair="stable")
    earlier: list[nearopt.Graph] = []
    for line in sys.stdin:
        try:
            obey(exams, earlier, shlex.split(line))
        except (nearopt.Error, ValueError) as error:
            print("error:", error)
        exams.save(session)
        print("saved", flush=True)
