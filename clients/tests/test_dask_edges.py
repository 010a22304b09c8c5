import random

import dask
import dask.dataframe as dd
import networkx as nx
import pandas as pd
import pytest
from distributed import Client
from nearopt_dask import Daemons
from nearopt_dask_components import component_sizes, into_batches, label_components
from nearopt_dask_edges import Combined, combine, rows_that_fit, solve_edges

import nearopt
from brute_force import MAXIMIZED, is_closer, optimum, weight_of
from support import is_coloring, is_cover, is_packing

PROBLEMS = ["vertexCover", "independentSet", "connectedVertexCover", "coloring", "trianglePacking"]
PROBLEMS += ["clique"]
LOCAL = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}


@pytest.fixture
def small_cluster():
    """Workers as threads, which start much sooner than processes."""
    options = {"n_workers": 2, "threads_per_worker": 1, "memory_limit": "4GB"}
    with Client(processes=False, protocol="tcp://", **options, **LOCAL) as client:
        client.register_plugin(Daemons())
        yield client


def scattered(rows, columns, partitions=3):
    """A Dask frame of the rows in random order, so that each component is in many partitions."""
    rows = list(rows)
    random.Random(0).shuffle(rows)
    return dd.from_pandas(pd.DataFrame(rows, columns=columns), npartitions=partitions)


def edge_frame(graph, partitions=3):
    return scattered(graph.edges, ["left", "right"], partitions)


def small_graphs(count, seed=0):
    graphs = (nx.gnp_random_graph(3 + n % 6, 0.6, seed=seed + n) for n in range(count))
    return nx.disjoint_union_all(graphs)


def parts_of(graph):
    return [graph.subgraph(part).copy() for part in nx.connected_components(graph)]


def checked_value(graph, problem, frame):
    """The value of the solution in `frame`, which must be valid and list each vertex once."""
    frame = frame.compute().set_index("vertex")
    assert sorted(frame.index) == sorted(graph)
    if problem == "coloring":
        assert is_coloring(graph, frame["color"].to_dict())
        return frame["color"].nunique()
    if problem == "trianglePacking":
        triangles = [tuple(corners) for corners in frame.groupby("triangle").groups.values()]
        assert is_packing(graph, triangles)
        assert set(frame["triangle"].dropna()) == set(range(len(triangles)))
        return len(triangles)
    chosen = set(frame.index[frame["chosen"]])
    if problem == "clique":
        assert nx.complement(graph.subgraph(chosen)).size() == 0
        return weight_of(graph, problem, chosen)
    assert is_cover(graph, set(graph) - chosen if problem == "independentSet" else chosen)
    if problem == "connectedVertexCover":
        assert all(nx.number_connected_components(p.subgraph(chosen)) <= 1 for p in parts_of(graph))
    return weight_of(graph, problem, chosen)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_batches_give_the_optimum_as_one_daemon_does(small_cluster, daemon, problem):
    graph = nx.relabel_nodes(small_graphs(14), lambda n: f"é {n}" if n % 2 else f"{n:03}")
    graph.add_nodes_from(["NA", "", "a\0b", "a\0c"])
    weights = {name: (3 + n % 7) / 4 for n, name in enumerate(graph)}
    nx.set_node_attributes(graph, weights, "weight")
    pairs = [*graph.edges, *((v, u) for u, v in list(graph.edges)[::3]), ("NA", "NA")]
    options = {"per_component": True} if problem == "connectedVertexCover" else {}
    result = solve_edges(
        scattered([(0.5, *pair) for pair in pairs], ["score", "left", "right"]),
        problem,
        columns=["left", "right"],
        vertices=scattered([(w, name) for name, w in weights.items()], ["length", "id"], 2),
        id_column="id",
        weight="length",
        batch_size=60,
        **options,
    )
    optima = [optimum(part, problem) for part in parts_of(graph)]
    best = max(optima) if problem in ("coloring", "clique") else sum(optima)
    assert result.frame.npartitions > 3
    assert checked_value(graph, problem, result.frame) == result.value == result.bound == best
    assert result.optimal
    assert daemon.load(graph, weight="weight").solve(problem, **options).value == best


def test_components_are_those_of_networkx(small_cluster):
    graph = nx.disjoint_union_all([nx.path_graph(400), nx.star_graph(200), small_graphs(40)])
    rows = [(u, u, v) for u, v in graph.edges]
    edges = scattered(rows, ["u", "a", "b"], 4).astype("uint64")
    labelled = label_components(edges, batch_size=50).persist()
    found = labelled.compute().groupby("a")["u"].agg(frozenset)
    parts = [part for part in parts_of(graph) if part.edges]
    assert set(found) == {frozenset(part).intersection(u for u, _, _ in rows) for part in parts}
    batches = into_batches(labelled, component_sizes(labelled).persist(), 50)
    contents = dask.compute(*batches["u"].to_delayed())
    assert sum(map(len, contents)) == len(rows)
    for batch in filter(len, contents):
        inside = [len(part.edges) for part in parts if set(batch) & set(part)]
        assert sum(inside) == len(batch) < 50 + max(inside)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_combined_guarantees_hold_by_brute_force(daemon, problem):
    """Uses each guarantee's own algorithm, which often misses the optimum."""
    options = {"per_component": True} if problem == "connectedVertexCover" else {}
    sign = -1 if problem in MAXIMIZED else 1
    for seed in range(8):
        parts = [nx.gnp_random_graph(7, 0.45, seed=seed), nx.gnp_random_graph(4, 0.7, seed=seed)]
        weights = {v: 1 + v * seed % 3 for v in parts[0]}
        nx.set_node_attributes(parts[0], weights, "weight")
        whole = nx.disjoint_union_all(parts)
        best = optimum(whole, problem)
        graphs = [daemon.load(parts[0], weight="weight"), daemon.load(parts[1])]
        for listed in graphs[0].solve(problem, **options).guarantees:
            own = {"algorithm": "epa", "graph_class": listed.graph_class, **options}
            result = combine(problem, [graph.solve(problem, **own) for graph in graphs])
            assert sign * result.bound <= sign * best <= sign * result.value
            assert result.optimal == (result.value == result.bound)
            [claim] = result.guarantees
            needed = (sign * (result.value - claim.ratio * best) - claim.constant) / claim.factor
            assert not is_closer(whole, problem, claim.graph_class, needed)


def test_only_guarantees_that_survive_are_claimed():
    def batch(value, bound, *guarantees, rounding=None):
        return Combined(value, bound, value == bound, list(guarantees), rounding)

    def guarantee(name, factor=1, constant=0):
        return nearopt.Guarantee(name, "", 1, factor, constant)

    equal, unequal, forest = guarantee("split"), guarantee("split", 2), guarantee("forest")
    added = guarantee("cluster", constant=1)
    batches = [
        batch(0.1, 0.1, equal, forest, added, rounding=nearopt.Rounding(9, 0.1)),
        batch(0.2, 0.1, unequal, added, rounding=nearopt.Rounding(7, 0.2)),
    ]
    rounding = nearopt.Rounding(7, 0.3)
    # Uploading the module to a cluster reloads it here too, so fields are compared and not classes.
    assert vars(combine("vertexCover", batches)) == vars(
        batch(0.3, 0.2, unequal, rounding=rounding)
    )
    batches = [batch(3, 2, forest), batch(4, 3, added)]
    assert vars(combine("coloring", batches)) == vars(batch(4, 3, added))
    assert combine("coloring", [batch(3, 2), batch(4, 4)]).optimal


def test_a_component_too_large_is_an_error_with_its_size(small_cluster):
    edges = edge_frame(nx.disjoint_union(nx.cycle_graph(31), small_graphs(5)))
    with pytest.raises(nearopt.Error, match="has 31 rows, and a worker can take 30") as caught:
        solve_edges(edges, "vertexCover", max_component_size=30)
    assert (caught.value.kind, caught.value.data["size"]) == ("limit", 31)
    assert caught.value.data["vertex"] in range(31)
    assert solve_edges(edges, "coloring", max_component_size=31).optimal
    assert rows_that_fit(small_cluster) == 4_000_000


def test_ids_of_other_types_and_empty_partitions(small_cluster):
    def solved(edges):
        result = solve_edges(edges, "vertexCover")
        return result.value, result.frame.query("chosen")["vertex"].compute().tolist()

    def star(centre, leaves, **dtypes):
        return scattered([(centre, leaf) for leaf in leaves], ["u", "v"], 2).astype(dtypes)

    assert solved(star(-1, [1, 2**62], u="int8")) == (1, [-1])
    assert solved(star(2**64 - 1, [1, 2], v="uint64")) == (1, [2**64 - 1])
    assert solved(star("7", ["07", "7.0"], u="category")) == (1, ["7"])
    edges = star(0, range(1, 9)).repartition(npartitions=4)
    assert solved(edges[edges["v"] < 3]) == (1, [0])
    assert solved(edges[edges["v"] < 0]) == (0, [])


def test_bad_tables_are_refused_with_the_cause(small_cluster):
    edges = scattered([("a", "b"), ("b", "c")], ["u", "v"], 1)

    def items(*rows):
        return {"vertices": scattered(rows, ["id", "w"], 1), "weight": "w"}

    for table, options, cause in [
        (edges.compute(), {}, "edges must be a Dask data frame"),
        (edges.assign(score=1), {}, "set columns"),
        (edges, {"columns": ["u", "w"]}, "no column 'w'"),
        (edges.assign(v=1), {}, "all text or all integers"),
        (scattered([("a", "b"), ("b", None)], ["u", "v"], 1), {}, "missing in the column 'v'"),
        (edges, {"weight": "w"}, "vertices, which is not given"),
        (edges, {"problem": "connectedVertexCover"}, "per_component=True"),
        (edges, {"algorithm": "fast"}, "fast"),
        (edges, items(("a", 1), ("b", 1)), "names 'c', which is not in vertices"),
        (edges, items(("a", 1), ("b", 1), ("c", 1), ("b", 2)), "more than one row for 'b'"),
        (edges, items(("a", 1), ("b", None), ("c", 1)), "'b' weighs nan"),
        (edges, items(("a", 1), ("b", 1), ("c", -1)), "'c' weighs -1"),
    ]:
        with pytest.raises((TypeError, ValueError, nearopt.Error), match=cause):
            solve_edges(table, **{"problem": "vertexCover", **options})
