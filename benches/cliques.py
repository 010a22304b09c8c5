"""Cliques: networks beside igraph and cliquer, and weighted graphs beside the best known values."""

import argparse
import csv
import multiprocessing
import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean, median

from harness import WORK, Json, Pipe, plc, print_table, timed
from instances import Instance

# cliquer keeps a matrix of bits, which takes over a gigabyte beyond this.
MAX_CLIQUER_VERTICES = 90_000
# The seconds after which a peer is stopped. igraph then counts as having taken this long.
PATIENCE = 60


def solve(path: Path, instance: Instance, **options: object) -> tuple[float, float, float, Json]:
    """The seconds to load and to solve, the peak megabytes, and the checked result."""
    with Pipe() as daemon:
        load, _ = daemon.timed_call("graph/load", graph="g", path=str(path))
        daemon.call("graph/mutate", graph="g", changes=[])
        seconds, result = daemon.timed_call(
            "graph/solve", graph="g", problem="clique", threads=1, **options
        )
        assert instance.value("clique", instance.from_wire(result["solution"])) == result["value"]
        return load, seconds, daemon.peak_megabytes(), result


def clique_number(instance: Instance) -> tuple[float, int]:
    return timed(instance.as_igraph().clique_number)


def igraph(instance: Instance) -> tuple[float, int] | None:
    """Its seconds once the graph is built, and its answer, unless it takes too long."""
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(clique_number, [instance]).get(PATIENCE)
        except multiprocessing.TimeoutError:
            return None


def cliquer(instance: Instance, size: int) -> float | None:
    """The seconds of its process, which reads a DIMACS file, unless it cannot finish."""
    if instance.size > MAX_CLIQUER_VERTICES or not shutil.which("cliquer"):
        return None
    path = WORK / "cliquer.clq"
    path.parent.mkdir(parents=True, exist_ok=True)
    lines = (f"e {u + 1} {v + 1}\n" for u, v in instance.edges)
    path.write_text(f"p edge {instance.size} {len(instance.edges)}\n" + "".join(lines))
    command = ["cliquer", "--unweighted", "-q", "-q", str(path)]
    try:
        seconds, output = timed(lambda: subprocess.check_output(command, timeout=PATIENCE))
    except subprocess.TimeoutExpired:
        return None
    assert output.startswith(f"size={size},".encode()), output
    return seconds


def networks(paths: list[Path], peers: bool) -> Iterator[list[object]]:
    ratios = []
    for path in paths:
        instance = Instance.read(path)
        *figures, results = zip(*(solve(path, instance) for _ in range(5)), strict=True)
        load, seconds, peak = map(median, figures)
        result = results[0]
        row = [path.name, f"{result['value']} / {result['bound']}", f"{load * 1000:.1f}"]
        row += [f"{seconds * 1000:.2f}", f"{peak:.0f}"]
        if peers:
            by_igraph, size = igraph(instance) or (PATIENCE, result["value"])
            assert result["value"] <= size <= result["bound"], path
            ratios.append(by_igraph / seconds)
            by_cliquer = cliquer(instance, size)
            row += [f"{by_igraph * 1000:.1f}", f"{ratios[-1]:.1f}"]
            row += [f"{by_cliquer * 1000:.1f}" if by_cliquer else "-"]
        yield [*row]
    if ratios:
        yield ["Geometric mean", "", "", "", "", "", f"{geometric_mean(ratios):.1f}", ""]


def weighted(
    folder: Path, rows: list[dict[str, str]], limits: list[float]
) -> Iterator[list[object]]:
    for row in rows:
        path, best = folder / row["file"], int(row["best"])
        instance, cells = Instance.read(path), []
        for options in [{}, *({"timeLimitMs": round(limit * 1000)} for limit in limits)]:
            _, seconds, _, result = solve(path, instance, **options)
            assert result["bound"] >= best, f"a false bound: {path}"
            short, gap = 1 - result["value"] / best, result["bound"] / best - 1
            proof = "proved" if result["optimal"] else f"bound +{gap:.1%}"
            cells.append(f"{short:.2%}, {proof}, {seconds:.2f} s")
        peer = re.search(r"TSM-MWC \d+: (\d+) bound \1 \(cpu ([\d.]+) s", row["peers"])
        yield [path.name, *cells, f"{peer[2]} s" if peer else "-"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, help="a folder with networks/ and more/index.tsv")
    parser.add_argument("--only", default="", help="the files whose path matches this pattern")
    parser.add_argument("--limits", type=float, nargs="*", default=[1, 3], help="in seconds")
    parser.add_argument("--no-peers", action="store_true", help="without igraph and cliquer")
    options = parser.parse_args()
    more = options.graphs / "more"
    with (more / "index.tsv").open() as index:
        rows = [row for row in csv.DictReader(index, delimiter="\t") if row["problem"] == "clique"]
    plain = [more / row["file"] for row in rows if ".wclq" not in row["file"]]
    paths = [*sorted((options.graphs / "networks").iterdir()), *plain, plc()]
    header = ["Graph", "Value / bound", "Load, ms", "Solve, ms", "Peak MB"]
    header += [] if options.no_peers else ["igraph, ms", "Times the solve", "cliquer, ms"]
    paths = [path for path in paths if re.search(options.only, str(path))]
    print_table(header, networks(paths, not options.no_peers))
    rows = [row for row in rows if ".wclq" in row["file"] and re.search(options.only, row["file"])]
    header = ["Short of the best known", "Default", *(f"{limit:g} s" for limit in options.limits)]
    print_table([*header, "Proof by TSM-MWC"], weighted(more, rows, options.limits))


if __name__ == "__main__":
    main()
