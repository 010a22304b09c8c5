import pickle
import random
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import networkx as nx
import pytest

import nearopt
from support import (
    ROOT,
    follow_readme,
    hard_graph,
    is_coloring,
    is_cover,
    is_packing,
    least_colors,
    least_cover,
    most_triangles,
)

AWKWARD_NODES = [
    *(7, "7", "7 (2)", "007", -1, "-1", "", " ", 2**70, str(2**70), 1.5, "1.5", False, "False"),
    *((1, 2), "(1, 2)", frozenset([3]), b"x", '"\\\n%d', "é😀", "\udc80", "\\udc80", object()),
]


def test_readme(clone):
    assert len(list(follow_readme("python", clone))) == 6
    assert least_cover(nx.karate_club_graph()) == 14
    exams = nx.read_edgelist(ROOT / "examples/exams.txt")
    assert least_colors(exams) == 3
    exams.add_edge("Algebra", "Optics")
    exams.remove_node("Latin")
    assert (least_colors(exams), len(exams)) == (4, 14)


@pytest.mark.parametrize(
    "nodes",
    [
        AWKWARD_NODES,
        AWKWARD_NODES[::-1],
        [*range(-5, 15), 2**70],
        [node for node in AWKWARD_NODES if isinstance(node, str)],
        [node for node in AWKWARD_NODES if isinstance(node, str) and node.isascii()],
    ],
    ids=["mixed", "reversed", "integers", "strings", "ascii"],
)
@pytest.mark.parametrize("form", [nx.Graph, nx.MultiGraph, nx.DiGraph, list])
@pytest.mark.filterwarnings("ignore::nearopt.DataWarning")
def test_any_hashable_is_a_node(daemon, nodes, form):
    graph = nx.relabel_nodes(nx.gnp_random_graph(len(nodes), 0.3, seed=2), dict(enumerate(nodes)))
    weights = {node: 1 + place % 4 for place, node in enumerate(nodes)}
    nx.set_node_attributes(graph, weights, "cost")
    if form is list:
        loaded = daemon.load(iter(graph.edges), weight=weights)
    else:
        source = form([(v, u) for u, v in graph.edges])
        source.add_nodes_from(graph.nodes(data=True))
        loaded = daemon.load(source, weight="cost")
    assert (loaded.info()["vertices"], loaded.info()["edges"]) == (len(graph), graph.size())
    cover = loaded.solve("vertexCover", algorithm="exact")
    assert is_cover(graph, cover.vertices)
    assert sum(map(weights.get, cover.vertices)) == cover.bound == least_cover(graph, "cost")
    assert is_coloring(graph, loaded.solve("coloring").colors)
    triangles = loaded.solve("trianglePacking", algorithm="exact").triangles
    assert is_packing(graph, triangles)
    assert len(triangles) == most_triangles(graph)


def test_nodes_are_equal_as_python_sees_them(daemon):
    graph = nx.empty_graph(3)
    graph.add_edges_from([(0, 1.0), (True, 2)])
    loaded = daemon.load(graph, weight={1: Fraction(1, 2)})
    loaded.add_edge("1", "2")
    loaded.set_weight("1", 3)
    cover = loaded.solve("vertexCover")
    assert (cover.vertices, cover.value) == ({1, "2"}, 1.5)


@pytest.mark.filterwarnings("ignore::nearopt.DataWarning")
def test_files_take_options_and_follow_the_working_folder(daemon, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "links.csv").write_text("when,p,q\nMay,hub,7\nJune,hub,b\n")
    (tmp_path / "costs.csv").write_text("id,cost\nhub,9\n7,1\nb,2\n")
    graph = daemon.load(
        "links.csv", columns=["p", "q"], header=True, weights_path="costs.csv", weight="cost"
    )
    assert graph.solve("vertexCover").vertices == {7, "b"}
    graph.export("graphml", "out.graphml", problem="vertexCover")
    marked = nx.read_graphml("out.graphml").nodes(data="chosen")
    assert {node for node, chosen in marked if chosen} == {"7", "b"}
    assert "<svg" in graph.export("svg")


@pytest.mark.parametrize("node", [1, "a", (1, 2)])
def test_a_dropped_loop_is_warned_of(daemon, node):
    with pytest.warns(nearopt.DataWarning) as caught:
        daemon.load(nx.Graph([(node, node)]))
    assert [(w.message.kind, w.filename) for w in caught] == [("selfLoops", __file__)]


def test_plain_graphs_load_without_warnings(daemon):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for source in (
            nx.Graph(),
            [],
            nx.empty_graph(3),
            nx.path_graph("abc"),
            nx.grid_2d_graph(2, 2),
        ):
            assert daemon.load(source).solve("trianglePacking").triangles == []


def refusal(action, *arguments, **options):
    with pytest.raises(nearopt.Error) as caught:
        action(*arguments, **options)
    # Dask and multiprocessing carry errors between processes.
    return pickle.loads(pickle.dumps(caught.value))


def test_errors_carry_their_kind(daemon, tmp_path):
    graph = daemon.load([(1, 2), (3, 4)])
    assert refusal(graph.remove_vertex, "x").data["vertex"] == "x"
    assert refusal(graph.remove_edge, 1, 3).kind == "unknownEdge"
    assert refusal(graph.solve, "connectedVertexCover").kind == "infeasible"
    assert refusal(graph.solve, "colouring").kind == "invalidParams"
    assert refusal(daemon.load, tmp_path / "missing").kind == "io"
    assert refusal(daemon.request, "graph/guess").kind == "unknownMethod"
    (tmp_path / "bad.col").write_text("p edge 2 1\ne 1 x\n")
    assert refusal(daemon.load, tmp_path / "bad.col").data == {"kind": "parse", "line": 2}
    with pytest.raises(ValueError, match="no node has the attribute 'cots'"):
        daemon.load(nx.path_graph(2), weight="cots")
    with pytest.raises(AttributeError, match=r"has \.colors"):
        _ = graph.solve("coloring").vertices
    graph.drop()
    assert refusal(graph.info).kind == "unknownGraph"
    assert refusal(nearopt.Daemon, tmp_path / "missing").kind == "noDaemon"


def test_a_message_over_the_limit_is_refused():
    with nearopt.Daemon(args=["--max-message-bytes", "4096"]) as daemon:
        assert refusal(daemon.load, nx.path_graph(100_000)).kind == "limit"
        assert daemon.load([(1, 2)]).solve("vertexCover").value == 1


def test_a_batch_is_whole_or_nothing_and_a_fork_is_apart(daemon):
    graph = daemon.load([(1, 2)])
    before = graph.fork()

    def edit(*removed, **options):
        with graph.batch(**options) as batch:
            batch.add_vertex(3, weight=2)
            batch.remove_edge(*removed)

    assert refusal(edit, 1, 3).data["index"] == 1
    assert refusal(edit, 1, 2, if_version=5).kind == "versionMismatch"
    edit(1, 2, if_version=1)
    sizes = [
        (g.info()["version"], g.info()["edges"], g.info()["totalWeight"]) for g in (before, graph)
    ]
    assert sizes == [(1, 1, 2), (2, 0, 4)]


def test_analysis_and_guarantees_name_our_nodes(daemon):
    graph = nx.grid_2d_graph(2, 3)
    loaded = daemon.load(graph)
    found = loaded.analyze(["forest", "bipartite"])
    assert (found["bipartite"].member, found["forest"].member) == (True, False)
    assert nx.is_forest(graph.subgraph(set(graph) - found["forest"].modulator))
    assert not nx.is_forest(graph.subgraph(found["forest"].obstruction))
    rounded = loaded.solve(
        "vertexCover", algorithm="structuralRounding", graph_class="forest", modulator=[(0, 1)]
    )
    assert rounded.modulator == {(0, 1)}
    [guarantee] = loaded.solve("vertexCover", algorithm="epa", graph_class="forest").guarantees
    assert (guarantee.graph_class, guarantee.ratio) == ("forest", 1)
    assert loaded.solve("coloring", max_colors=1).outcome == "impossible"


def test_watches_follow_random_edits(daemon):
    graph, chance = nx.Graph(), random.Random(3)
    loaded = daemon.load(graph)
    cover, coloring, packing = map(loaded.watch, ["vertexCover", "coloring", "trianglePacking"])
    for _ in range(300):
        u, v = chance.sample(AWKWARD_NODES[:10], 2)
        if graph.has_edge(u, v):
            graph.remove_edge(u, v)
            loaded.remove_edge(u, v)
        elif u in graph and chance.random() < 0.1:
            graph.remove_node(u)
            loaded.remove_vertex(u)
        else:
            graph.add_edge(u, v)
            loaded.add_edge(u, v)
        found = cover.result()
        assert is_cover(graph, found.vertices)
        assert found.bound <= least_cover(graph) <= found.value == len(found.vertices)
        assert is_coloring(graph, coloring.result().colors)
        found = packing.result()
        assert is_packing(graph, found.triangles)
        assert len(found.triangles) == found.value


def test_a_watch_outlasts_infeasibility_and_ends_with_its_graph(daemon):
    graph = daemon.load([(1, 2)])
    with graph.watch("connectedVertexCover"), pytest.raises(ValueError, match="watched already"):
        graph.watch("connectedVertexCover")
    assert graph.info()["watched"] == []
    watch = graph.watch("connectedVertexCover")
    results = iter(watch)
    assert next(results).value == 1
    graph.add_edge(3, 4)
    assert refusal(watch.result).kind == "infeasible"
    graph.add_edge(2, 3)
    assert next(results).version == 3
    graph.drop()
    assert list(results) == []


def test_progress_rises_to_the_result(daemon):
    def stop(report):
        raise InterruptedError(report)

    graph = daemon.load(hard_graph())
    # Only a solve that outlasts the test is sure to report before its time is up.
    with pytest.raises(InterruptedError) as stopped:
        graph.solve("coloring", time_limit=3600, progress=stop)
    assert stopped.value.args[0].percentage < 100
    reports = []
    result = graph.solve("coloring", time_limit=1, progress=reports.append)
    percentages = [report.percentage for report in reports]
    assert percentages == sorted(percentages)
    assert percentages[-1] == 100
    assert (reports[-1].best, reports[-1].bound) == (result.value, result.bound)


def test_threads_share_a_daemon(daemon):
    def cover_of_path(length):
        return daemon.load(nx.path_graph(length)).solve("vertexCover").value

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(cover_of_path, range(100))) == [n // 2 for n in range(100)]
