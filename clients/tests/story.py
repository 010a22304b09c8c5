"""The story that each editor is taken through: Zoë enrols for Law, which clashes with her Art."""

import csv
import itertools

FILES = {
    "nearopt.toml": """\
[[job]]
graph = "enrolments.csv"
layout = "memberships"
columns = ["student", "exam"]
problem = "coloring"
output = "periods.csv"
""",
    "enrolments.csv": """\
student,exam
Ada,Art
Ada,Biology
Ada,Chemistry
Ben,Biology
Ben,Law
Cara,Chemistry
Cara,Drama
Dev,Drama
Dev,French
Eli,French
Eli,Art
Zoë,Art
""",
    "periods.csv": "vertex,color\nArt,0\nBiology,1\nChemistry,2\nDrama,0\nFrench,1\nLaw,0\n",
}


def begin(folder):
    for name, text in FILES.items():
        (folder / name).write_text(text)


def check_mended(folder):
    """The saved plan has no clash, and differs in one row."""
    enrolments = list(csv.reader((folder / "enrolments.csv").read_text().splitlines()[1:]))
    before, after = FILES["periods.csv"], (folder / "periods.csv").read_text()
    periods = dict(csv.reader(after.splitlines()))
    assert ["Zoë", "Law"] in enrolments
    for (student, exam), (other_student, other_exam) in itertools.combinations(enrolments, 2):
        assert student != other_student or periods[exam] != periods[other_exam]
    assert sum(a != b for a, b in zip(before.splitlines(), after.splitlines(), strict=True)) == 1
