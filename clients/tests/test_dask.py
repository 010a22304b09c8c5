import functools
import sys

import networkx as nx
import psutil
import pytest
from distributed import Client, LocalCluster, get_worker
from nearopt_dask import Daemons, solve

import nearopt
from support import (
    daemons,
    eventually,
    follow_readme,
    hard_graph,
    is_coloring,
    least_cover,
    most_triangles,
    run,
)


@pytest.fixture
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        client.register_plugin(Daemons())
        yield client


def test_readme(clone):
    [output, kept] = follow_readme("dask", clone / "clients/dask")
    optima = [most_triangles(nx.gnp_random_graph(30, 0.17, seed=seed)) for seed in range(6)]
    assert output == f"{[(teams, teams) for teams in optima]}\n"
    documents = nx.Graph(["ab", "bc", "de"])
    documents.add_node("f")
    words = dict(zip("abcdef", [40, 70, 50, 20, 30, 10], strict=True))
    nx.set_node_attributes(documents, words, "words")
    most = sum(words.values()) - least_cover(documents, "words")
    assert kept.startswith(f"{most} {most} ")


def start_endless(client, marker, **options):
    """Submits a solve whose first attempt never ends. Returns its future, and its busy daemon."""

    def attempt(graph):
        if marker.exists():
            return solve(graph, "coloring")
        pid = get_worker().plugins["nearopt"].running().pid
        return solve(graph, "coloring", time_limit=3600, progress=lambda _: report(pid))

    def report(pid):
        if not marker.exists():
            marker.write_text(str(pid))

    future = client.submit(attempt, hard_graph(), **options)
    return future, psutil.Process(int(eventually(lambda: marker.exists() and marker.read_text())))


def test_a_worker_lost_midway_costs_no_result(client, tmp_path):
    first = daemons()
    assert len({daemon.ppid() for daemon in first}) == len(first) == 2
    graph = hard_graph()
    endless, lost = start_endless(client, tmp_path / "pid")
    futures = [endless, *(client.submit(solve, graph, "coloring", seed=n) for n in range(3))]
    lost.parent().kill()
    assert all(is_coloring(graph, result.colors) for result in client.gather(futures))
    # The other worker kept its daemon throughout, and the new worker has its own.
    assert eventually(lambda: len(daemons()) == 2 and lost not in daemons())
    assert set(first) - {lost} < set(daemons())


def test_a_lost_daemon_is_replaced_and_errors_keep_their_kind(client, tmp_path):
    future, lost = start_endless(client, tmp_path / "pid", retries=1)
    lost.kill()
    assert is_coloring(hard_graph(), future.result().colors)
    with pytest.raises(nearopt.Error) as caught:
        client.submit(solve, [(1, 2), (3, 4)], "connectedVertexCover").result()
    assert caught.value.kind == "infeasible"


def test_the_recipe_for_a_real_cluster_can_be_run_again(clone):
    script = """
import distributed, nearopt_dask, sys
with distributed.Client(sys.argv[1]) as client:
    client.upload_file("nearopt_dask.py")
    client.register_plugin(nearopt_dask.Daemons())
    print(client.submit(nearopt_dask.solve, [(1, 2), (2, 3)], "independentSet").result().value)
"""
    with LocalCluster(n_workers=1, dashboard_address=None) as cluster:
        for _ in range(2):
            address = cluster.scheduler_address
            assert run(sys.executable, "-c", script, address, cwd=clone / "clients/dask") == "2\n"
            assert len(daemons()) == 1


def test_a_large_graph_can_be_solved_with_uploaded_files(clone):
    script = """
import dask.dataframe as dd, distributed, nearopt_dask, nearopt_dask_edges, sys
with distributed.Client(sys.argv[1]) as client:
    for name in "nearopt_dask", "nearopt_dask_components", "nearopt_dask_edges":
        client.upload_file(f"{name}.py")
    client.register_plugin(nearopt_dask.Daemons())
    edges = dd.from_dict({"u": [1, 2], "v": [2, 3]}, npartitions=2)
    print(nearopt_dask_edges.solve_edges(edges, "independentSet").value)
"""
    with LocalCluster(n_workers=1, dashboard_address=None) as cluster:
        address = cluster.scheduler_address
        assert run(sys.executable, "-c", script, address, cwd=clone / "clients/dask") == "2\n"


def test_a_changed_file_is_read_again(client, tmp_path):
    path, weights = tmp_path / "graph.txt", tmp_path / "weights.csv"
    options = {"problem": "vertexCover", "weights_path": weights}
    # Dask remembers a result only while a future refers to it.
    held = []
    for edges, weight, optimum in ("a b", 1, 1), ("a b\nc d", 1, 2), ("a b\nc d", 5, 10):
        path.write_text(edges)
        weights.write_text("id,weight\n" + "".join(f"{name},{weight}\n" for name in "abcd"))
        futures = [
            client.submit(solve, str(path), **options),
            client.submit(functools.partial(solve, **options), path),
            *client.map(solve, [path], **options),
        ]
        held += futures
        assert [result.value for result in client.gather(futures)] == [optimum] * 3
