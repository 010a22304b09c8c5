"""The planner example, driven as a user would, and killed."""

import ast
import csv
import itertools
import subprocess
import sys

from support import ROOT

PLANNER = ROOT / "clients/python/planner.py"
ENROLMENTS = ROOT / "examples/enrolments.csv"


def start(session):
    command = [sys.executable, PLANNER, ENROLMENTS, session]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def ask(planner, command):
    print(command, file=planner.stdin, flush=True)
    return list(itertools.takewhile("saved".__ne__, (line.strip() for line in planner.stdout)))


def shown(planner):
    plan, pins = ask(planner, "show")
    return ast.literal_eval(plan), ast.literal_eval(pins.removeprefix("pinned: "))


def test_the_planner_plans_undoes_and_survives_a_kill(tmp_path):
    assert len(PLANNER.read_text().splitlines()) < 60
    enrolled = {tuple(row) for row in csv.reader(ENROLMENTS.read_text().splitlines()[1:])}

    def rivals(exam):
        return {other for s, other in enrolled if (s, exam) in enrolled and other != exam}

    def check_where(planner, exam):
        plan, _ = shown(planner)
        assert all(plan[one] != plan[other] for one in plan for other in rivals(one))
        answers = dict(line.split(": ") for line in ask(planner, f"where {exam}"))
        assert set(answers) >= {f"day {day}" for day in plan.values() if day != plan[exam]}
        for day, answer in answers.items():
            named = [] if answer == "free" else answer.removeprefix("blocked by ").split(", ")
            assert set(named) == {other for other in rivals(exam) if f"day {plan[other]}" == day}

    with start(tmp_path / "term.nearopt") as planner:
        for command in "enrol Ada Drama", "withdraw Ben Algebra", "withdraw Gus Drama":
            assert ask(planner, command)[0].endswith("moved")
            enrolled ^= {tuple(command.split()[1:])}
            check_where(planner, "Drama")
        ask(planner, "pin Algebra 4")
        before = shown(planner)
        assert (before[0]["Algebra"], before[1]) == (4, {"Algebra": 4})
        assert ask(planner, "pin Biology 4")[0].startswith("refused")
        ask(planner, "pin French 5")
        assert shown(planner) != before
        assert ask(planner, "undo") == ["undone"]
        assert shown(planner) == before
        planner.kill()

    with start(tmp_path / "term.nearopt") as planner:
        assert shown(planner) == before
        ask(planner, "withdraw Ada Drama")
        enrolled.remove(("Ada", "Drama"))
        check_where(planner, "Drama")
    assert planner.returncode == 0
