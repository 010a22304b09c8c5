"""Times the diagnostics that follow a keystroke, beside a fresh load of the same enrolments."""

import argparse
import gzip
import json
import os
import random
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median, quantiles

from harness import Json, Pipe, print_table

JOB = """\
[[job]]
graph = "enrolments.csv"
layout = "memberships"
columns = ["student", "exam"]
weigh-by = "groups"
problem = "assignment"
colors-path = "periods.csv"
pins = "pins.csv"
output = "plan.csv"
"""
READING = {"layout": "memberships", "columns": ["student", "exam"], "weighBy": "groups"}
# A quick typist. The solves that one keystroke starts may still run at the next.
PAUSE_SECONDS = 0.1


class Document:
    """An open file, and the time from each change to its diagnostics."""

    def __init__(self, daemon: Pipe, path: Path) -> None:
        self.daemon, self.uri, self.version = daemon, path.as_uri(), 0
        self.lines = path.read_text().splitlines()
        item = {"uri": self.uri, "languageId": "csv", "version": 0, "text": path.read_text()}
        self.timed("textDocument/didOpen", textDocument=item)

    def timed(self, method: str, **params: object) -> tuple[float, list[Json]]:
        began = time.perf_counter()
        self.daemon.send(method, True, **params)
        while True:
            line = self.daemon.receive()
            seconds = time.perf_counter() - began
            sent = json.loads(line).get("params", {})
            if (sent.get("uri"), sent.get("version")) == (self.uri, self.version):
                return seconds, sent["diagnostics"]

    def type_last(self, number: int, letter: str) -> tuple[float, list[Json]]:
        """Types `letter` over the last character of a line."""
        time.sleep(PAUSE_SECONDS)
        end = len(self.lines[number])
        start, stop = ({"line": number, "character": at} for at in (end - 1, end))
        self.version += 1
        return self.timed(
            "textDocument/didChange",
            textDocument={"uri": self.uri, "version": self.version},
            contentChanges=[{"range": {"start": start, "end": stop}, "text": letter}],
        )

    def keystrokes(self, rounds: int, rng: random.Random) -> tuple[list[float], int]:
        """Changes the last digit of a row, and back. Also counts the changes that show a fault."""
        seconds, faulty = [], 0
        for number in rng.sample(range(1, len(self.lines)), rounds):
            old = self.lines[number][-1]
            taken, diagnostics = self.type_last(number, rng.choice("123456789".replace(old, "")))
            faulty += bool(diagnostics)
            back, diagnostics = self.type_last(number, old)
            assert not diagnostics, diagnostics
            seconds += [taken, back]
        return seconds, faulty


def fresh_loads(path: Path, count: int) -> list[float]:
    seconds = []
    with Pipe() as daemon:
        for _ in range(count):
            time.sleep(PAUSE_SECONDS)
            seconds.append(daemon.timed_call("graph/load", graph="g", path=str(path), **READING)[0])
            daemon.call("graph/drop", graph="g")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, help="a folder with plans/itc2007-1-*")
    parser.add_argument("--rounds", type=int, default=50, help="rows to change in each file")
    arguments = parser.parse_args()
    source, rng = f"{arguments.graphs}/plans/itc2007-1", random.Random(0)
    with tempfile.TemporaryDirectory() as name, Pipe() as daemon:
        folder = Path(name)
        enrolments = folder / "enrolments.csv"
        enrolments.write_bytes(gzip.decompress(Path(f"{source}-enrolments.csv.gz").read_bytes()))
        for table in "periods.csv", "pins.csv":
            shutil.copy(f"{source}-{table}", folder / table)
        (folder / "nearopt.toml").write_text(JOB)
        run = [os.environ["NEAROPT_BIN"], "run"]
        subprocess.run(run, cwd=folder, check=True, capture_output=True)
        loads = fresh_loads(enrolments, 2 * arguments.rounds)
        documents = [Document(daemon, path) for path in (enrolments, folder / "plan.csv")]
        typed = [document.keystrokes(arguments.rounds, rng) for document in documents]
    labels = ["Fresh load", "Keystroke in the enrolments", "Keystroke in the plan"]
    print_table(
        ["Step", "Count", "With faults", "Median ms", "9th decile ms", "Fresh loads"],
        (
            [
                label,
                len(seconds),
                faulty,
                f"{median(seconds) * 1e3:.1f}",
                f"{quantiles(seconds, n=10)[-1] * 1e3:.1f}",
                f"{median(seconds) / median(loads):.2f}",
            ]
            for label, (seconds, faulty) in zip(labels, [(loads, 0), *typed], strict=True)
        ),
    )


if __name__ == "__main__":
    main()
