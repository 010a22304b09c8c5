"""A table of near-duplicates on a local Dask cluster with small workers, against one daemon."""

import argparse
import logging
import os
from pathlib import Path
from typing import Any, Final

import dask.dataframe as dd
import nearopt_dask
import numpy
import pandas
import pyarrow.csv
from distributed import Client, LocalCluster
from harness import WORK, Pipe, peak_megabytes, print_table, timed
from nearopt_dask_edges import solve_edges
from scipy.spatial import KDTree

PROBLEM: Final = "independentSet"
PARTITION_ROWS = 1_000_000
TOLERANCE = 1e-4


def near_duplicates(pairs: int) -> Any:
    """The similar pairs among noisy copies of many originals, in random order.

    An original has 2 to 100 copies, mostly few. They are points around it in three dimensions, and
    about two in five of their pairs are near enough to be listed.
    """
    random = numpy.random.default_rng(1)
    copies = numpy.minimum(random.zipf(2.0, pairs // 20) + 1, 100)
    points = random.normal(size=(copies.sum(), 3))
    points[:, 0] += 100 * numpy.repeat(numpy.arange(len(copies)), copies)
    near = KDTree(points, balanced_tree=False).query_pairs(2, output_type="ndarray")
    first = numpy.argpartition(near[:, 0], pairs)[:pairs]
    ids = random.permutation(len(points))
    return pandas.DataFrame(ids[near[random.permutation(first)]], columns=["u", "v"])


def files(pairs: int) -> tuple[Path, Path]:
    """The same table as Parquet and as CSV. They are generated once, and kept."""
    parquet, csv = (WORK / f"duplicates{pairs}.{ending}" for ending in ("parquet", "csv"))
    if not parquet.exists():
        WORK.mkdir(parents=True, exist_ok=True)
        table, partial = near_duplicates(pairs), parquet.with_suffix(".partial")
        pyarrow.csv.write_csv(pyarrow.table(table), csv)
        table.to_parquet(partial, row_group_size=PARTITION_ROWS)
        partial.rename(parquet)
    return parquet, csv


def on_one_daemon(csv: Path) -> tuple[int, int, float]:
    """The value, the bound, and the peak megabytes."""
    with Pipe() as daemon:
        loaded = daemon.call("graph/load", graph="g", path=str(csv))
        print(f"{loaded['vertices']:,} vertices, {loaded['edges']:,} edges", flush=True)
        result = daemon.call("graph/solve", graph="g", problem=PROBLEM)
        return result["value"], result["bound"], daemon.peak_megabytes()


def worker_peak(dask_worker: Any) -> float:
    daemon = dask_worker.plugins["nearopt"].running()
    return peak_megabytes(os.getpid()) + peak_megabytes(daemon.pid)


def on_cluster(parquet: Path, workers: int, megabytes: int) -> tuple[float, float, float]:
    """The value, the bound, and the greatest sum of a worker's peak and its daemon's."""
    cluster = LocalCluster(
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        n_workers=workers,
        threads_per_worker=1,
        silence_logs=logging.ERROR,
        memory_limit=f"{megabytes}MB",
    )
    with cluster, Client(cluster) as client:
        client.register_plugin(nearopt_dask.Daemons())
        started = client.run(os.getpid)
        result = solve_edges(dd.read_parquet(parquet, split_row_groups=True), PROBLEM)
        assert result.frame["chosen"].sum().compute() == result.value
        assert client.run(os.getpid) == started, "a worker passed its limit, and was restarted"
        return result.value, result.bound, max(client.run(worker_peak).values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=20_000_000)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--megabytes", type=int, default=1000, help="each worker's memory limit")
    args = parser.parse_args()
    parquet, csv = files(args.pairs)
    runs = {
        "One daemon": timed(lambda: on_one_daemon(csv)),
        f"{args.workers} workers of {args.megabytes} MB": timed(
            lambda: on_cluster(parquet, args.workers, args.megabytes)
        ),
    }
    print_table(
        ["Where", "Value", "Bound", "Seconds", "Peak MB"],
        (
            [name, f"{value:,}", f"{bound:,}", f"{seconds:.0f}", f"{peak:.0f}"]
            for name, (seconds, (value, bound, peak)) in runs.items()
        ),
    )
    (_, (expected, _, needed)), (_, (value, _, _)) = runs.values()
    difference = abs(value - expected) / expected
    print(f"\nThe values differ by {difference:.4%}.")
    if difference > TOLERANCE:
        raise SystemExit(f"that is more than {TOLERANCE:.2%}")
    if needed <= args.megabytes:
        raise SystemExit("this graph fits in one worker: raise --pairs, or lower --megabytes")


if __name__ == "__main__":
    main()
