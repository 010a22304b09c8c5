"""A timetable as plain data: an independent check of a plan, and CP-SAT's model of it."""

import csv
import gzip
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Self

from harness import timed
from ortools.sat.python import cp_model

Plan = dict[str, int]


def rows_of(path: Path) -> list[list[str]]:
    with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as file:
        return list(csv.reader(file))[1:]


@dataclass
class Timetable:
    students: dict[str, set[str]]
    seats: dict[str, int]
    """By period, in order."""
    pins: list[tuple[str, str, str]]
    """An exam, `not`, `with` or `after`, and a period or an exam."""

    @classmethod
    def read(cls, enrolments: Path, periods: Path, pins: Path) -> Self:
        students = defaultdict[str, set[str]](set)
        for student, exam in rows_of(enrolments):
            students[student].add(exam)
        seats = {name: int(capacity) for name, capacity in rows_of(periods)}
        parts = ((exam, *pin.partition(" ")) for exam, pin in rows_of(pins))
        return cls(students, seats, [(exam, word, other) for exam, word, _, other in parts])

    def sizes(self) -> Counter[str]:
        return Counter(exam for exams in self.students.values() for exam in exams)

    def check(self, plan: Plan) -> None:
        """Fails unless `plan` keeps every rule. It may leave exams out."""
        periods, loads = list(self.seats), Counter[int]()
        for exams in self.students.values():
            taken = [plan[exam] for exam in exams if exam in plan]
            assert len(taken) == len(set(taken)), exams
            loads.update(taken)
        assert all(load <= self.seats[periods[period]] for period, load in loads.items())
        for exam, word, other in self.pins:
            if word == "with":
                assert plan.get(exam) == plan.get(other), exam
            elif word == "not":
                assert plan.get(exam) != periods.index(other), exam
            elif exam in plan and other in plan:
                assert plan[exam] > plan[other], exam

    def cp_sat(self, limit: float, old: Plan | None = None) -> tuple[float, Plan | None, bool]:
        """The solver's seconds to its first plan or, with `old`, to the one of the fewest moves;
        that plan; and whether it is proved best."""
        model, sizes, periods = cp_model.CpModel(), self.sizes(), range(len(self.seats))
        at = {exam: [model.new_bool_var("") for _ in periods] for exam in sorted(sizes)}
        period_of = {exam: sum(p * own[p] for p in periods) for exam, own in at.items()}
        for own in at.values():
            model.add_exactly_one(own)
        for p, seats in enumerate(self.seats.values()):
            model.add(sum(size * at[exam][p] for exam, size in sizes.items()) <= seats)
        for exams in sorted({tuple(sorted(own)) for own in self.students.values() if len(own) > 1}):
            for p in periods:
                model.add_at_most_one(at[exam][p] for exam in exams)
        for exam, word, other in self.pins:
            if word == "not":
                model.add(at[exam][list(self.seats).index(other)] == 0)
            elif word == "after":
                model.add(period_of[exam] > period_of[other])
            else:
                for p in periods:
                    model.add(at[exam][p] == at[other][p])
        if old:
            model.maximize(sum(at[exam][p] for exam, p in old.items()))
            for exam, p in old.items():
                model.add_hint(at[exam][p], 1)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.max_time_in_seconds = limit
        seconds, status = timed(lambda: solver.solve(model))
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return seconds, None, False
        plan = {exam: int(solver.value(period)) for exam, period in period_of.items()}
        self.check(plan)
        return seconds, plan, status == cp_model.OPTIMAL


def clashes_of(students: list[list[str]], plan: Plan) -> int:
    """The pairs of one student's exams that share a period."""
    return sum(plan[a] == plan[b] for exams in students for a, b in combinations(set(exams), 2))
