"""Each kind of source must load as the graph that it describes, with the user's own nodes."""

import itertools
import json
import pickle
import sys
import warnings
from xml.etree import ElementTree

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
from scipy import sparse

import nearopt
from support import least_cover, run

pytestmark = pytest.mark.filterwarnings("error::nearopt.DataWarning")


def assert_holds(loaded, edges, isolated=()):
    """The daemon has exactly this graph, and results hold these nodes with their types."""
    expected = nx.Graph(list(edges))
    expected.add_nodes_from(isolated)
    exported = nx.node_link_graph(json.loads(loaded.export("nodelink")))
    assert sorted(sorted(map(str, edge)) for edge in exported.edges) == sorted(
        sorted(map(str, edge)) for edge in expected.edges
    )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "a plain colouring ignores the weights")
        nodes = loaded.solve("coloring", algorithm="epa", graph_class="chordal").colors
    assert {(node, type(node)) for node in nodes} == {(node, type(node)) for node in expected}


def frame(*rows, columns):
    return pd.DataFrame(list(rows), columns=columns.split())


PATH = [("a", "b"), ("b", "c")]
CORRELATIONS = pd.DataFrame(
    [[1, -0.95, 0.1], [-0.95, 1, np.nan], [0.1, np.nan, 1]], index=[*"abc"], columns=[*"abc"]
)
STRONG = {"where": "abs(value) > 0.9"}
DAY, NIGHT = pd.Timestamp("2020-01-01"), pd.Timestamp("2020-01-02")
KINSHIP = frame(
    ("f", "a", "g", "b", 0.25), ("f", "a", "h", "c", 0.01), columns="#FID1 IID1 FID2 IID2 KINSHIP"
)
CYCLE = [*PATH, ("a", "c")]
TRIANGLE = pd.DataFrame(CYCLE, columns=["source", "target"]).assign(n=[5, 6, 7], k=[1, 2, 3])
SOURCES = {
    "ends in the index": (TRIANGLE.groupby(["source", "target"]).sum(), {}, CYCLE, ""),
    "one end in the index": (TRIANGLE.set_index("source"), {}, CYCLE, ""),
    "series of counts": (TRIANGLE.groupby(["source", "target"]).size(), {}, CYCLE, ""),
    "series of lists": (
        TRIANGLE.groupby("source").target.apply(list),
        {"layout": "adjacency"},
        CYCLE,
        "",
    ),
    "decimal comma": (KINSHIP, {"where": "KINSHIP > 0,1"}, PATH[:1], "c"),
    "NumPy's booleans": (
        nx.Graph([("a", "b", {"on": np.True_}), ("b", "c", {"on": np.False_})]),
        {"where": "on == true"},
        PATH[:1],
        "c",
    ),
    "names like syntax": (
        frame(("x", "y"), ("from", "to"), ("# a", "'=1"), ("7", 'a\n"'), columns="x y"),
        {},
        None,
        "",
    ),
    "incidence frame": (
        pd.DataFrame([[1, 1, 0], [0, 1, 1]], columns=["a", 7, "c"]),
        {"layout": "groups"},
        [("a", 7), (7, "c")],
        "",
    ),
    "two columns": (pd.DataFrame(PATH), {}, PATH, ""),
    "headings": (frame((5, "b", "a"), (6, "c", "b"), columns="n Target Source"), {}, PATH, ""),
    "names and numbers": (frame(("a", "b", 0.5), ("b", "c", 2), columns="x y w"), {}, PATH, ""),
    "saved index": (pd.DataFrame({"Unnamed: 0": [0], "x": [4], "y": [5]}), {}, [(4, 5)], ""),
    "columns": (frame((1, 2, 3), columns="x y z"), {"columns": ["x", "z"]}, [(1, 3)], ""),
    "kinship": (KINSHIP, {"where": "Kinship >= 0.0884"}, PATH[:1], "c"),
    "text condition": (
        frame(("a", "b", "clash"), ("b", "c", "ok"), ("a", "c", None), columns="x y type"),
        {"where": "type == clash"},
        PATH[:1],
        "c",
    ),
    "odd names": (frame(("NA", "007"), ("2.0", "a,b"), columns="x y"), {}, None, ""),
    "mixed types": (frame((1, "a"), (2, (3, 4)), columns="x y"), {}, None, ""),
    "dates": (frame((DAY, NIGHT), columns="x y"), {}, [(DAY, NIGHT)], ""),
    "categories": (pd.DataFrame(PATH).astype("category"), {}, PATH, ""),
    "large ids": (frame((2**60 + 1, -3), columns="x y").astype("Int64"), {}, None, ""),
    "no rows": (frame(columns="x y"), {}, [], ""),
    "correlations": (CORRELATIONS, STRONG, PATH[:1], "c"),
    "reordered columns": (CORRELATIONS[[*"cab"]], STRONG, PATH[:1], "c"),
    "labels in a column": (CORRELATIONS.reset_index(), STRONG, PATH[:1], "c"),
    "nullable matrix": (CORRELATIONS.astype("Float64"), STRONG, PATH[:1], "c"),
    "headings as text": (
        pd.DataFrame([[0, 1], [1, 0]], index=[5, 7], columns=["5", "7"]),
        {},
        [(5, 7)],
        "",
    ),
    "adjacency frame": (
        frame(("a", "b", None), ("b", "a", "c"), ("d", None, None), columns="v x y"),
        {"layout": "adjacency"},
        PATH,
        "d",
    ),
    "adjacency dict": ({"b": ["a", "c"], "d": []}, {"layout": "adjacency"}, PATH, "d"),
    "dict of edges": (dict.fromkeys(PATH, 1), {}, PATH, ""),
    "array of edges": (np.array([[5, 7], [7, 9], [9, 2]]), {}, [(5, 7), (7, 9), (9, 2)], ""),
    "array of names": (np.array(PATH), {"layout": "edges"}, PATH, ""),
    "2 by 2 matrix": (np.array([[0, 1], [1, 0]]), {"layout": "matrix"}, [(0, 1)], ""),
    "dense": (CORRELATIONS.to_numpy(), STRONG, [(0, 1)], [2]),
    "nested lists": ([[0, 1, 0], [0, 0, 0], [0, 0, 0]], {"layout": "matrix"}, [(0, 1)], [2]),
    "entries that cancel": (
        sparse.coo_array(([1, 1, -1], ([0, 1, 1], [1, 2, 2])), shape=(3, 3)),
        {"where": "value != 0"},
        [(0, 1)],
        [2],
    ),
}


@pytest.mark.parametrize("name", SOURCES)
def test_a_source_is_read_as_its_graph(daemon, name):
    source, options, edges, isolated = SOURCES[name]
    edges = source.astype(object).to_numpy().tolist() if edges is None else edges
    assert_holds(daemon.load(source, **options), edges, isolated)


@pytest.mark.parametrize(
    ("source", "kind", "edges", "isolated"),
    [
        (frame((1, 2), (3, None), columns="x y"), "missingEnds", [(1, 2)], [3]),
        (np.array([[0, 1], [2, 3]]), "layout", [(0, 1), (2, 3)], []),
        (np.array([[0, 1, 0], [0, 0, 0], [0, 1, 0]]), "directed", [(0, 1), (1, 2)], []),
        (np.diag([0.5, 0.5], 1), "edgeWeights", [(0, 1), (1, 2)], []),
        (np.diag([1, np.nan], 1), "missingValues", [(0, 1)], [2]),
        ([("x", None), ("y", np.nan), ("p", "q")], "missingEnds", [("p", "q")], "xy"),
        (
            frame(("A", 1, "A", 2), ("B", 2, "B", 3), columns="FID1 IID1 FID2 IID2"),
            "qualifiedNames",
            [("A:1", "A:2"), ("B:2", "B:3")],
            [],
        ),
        (np.eye(3), "selfLoops", [], [0, 1, 2]),
        (sparse.csr_array(([0], ([0], [1])), shape=(2, 2)), "storedZeros", [(0, 1)], []),
        (igraph.Graph([(0, 1)], vertex_attrs={"name": "aa"}), "labelsIgnored", [(0, 1)], []),
    ],
)
def test_a_guess_or_loss_is_warned_of(daemon, source, kind, edges, isolated):
    with pytest.warns(nearopt.DataWarning) as caught:
        loaded = daemon.load(source)
    assert [(w.message.kind, w.filename) for w in caught] == [(kind, __file__)]
    assert_holds(loaded, edges, isolated)


@pytest.mark.parametrize(
    ("source", "options", "advice"),
    [
        (frame((0, 1, 2), columns="x y z"), {}, "set columns"),
        (frame((0.5, 1.5), columns="x y"), {}, "fractions"),
        (pd.DataFrame([[0, 1], [1, 0]]), {}, "set layout"),
        (CORRELATIONS.rename(index={"a": "z"}), {"layout": "matrix"}, "same labels"),
        (KINSHIP, {"where": "kin > 0"}, '"IID2", "KINSHIP"'),
        (KINSHIP, {"where": "IID1 > 0"}, '"a" is not one'),
        (KINSHIP, {"where": "KINSHIP > 0 or KINSHIP < 1"}, "give a comparison"),
        (KINSHIP, {"where": "KINSHIP > high"}, "must be a number"),
        (KINSHIP, {"columns": ["a", "b"]}, "no column 'a'"),
        (np.ones((2, 3)), {}, 'layout="groups"'),
        (sparse.csr_array((3, 2)), {}, 'layout="groups"'),
        (np.array([[4, 5, 6]]), {"layout": "groups"}, "could be ids"),
        (np.zeros((3, 3)), {"weight": [1, 2]}, "list of 2 weights"),
        (PATH, {"where": "value > 0"}, "where does not apply"),
        (PATH, {"layout": "rows"}, "layout must be"),
        ({"US": ["CA", "MX"], "CA": ["MX"], "MX": []}, {}, "layout"),
        ({(0, 0): [(0, 1)], (0, 1): []}, {}, "layout"),
        (TRIANGLE.to_dict("records"), {}, "each row is a dict"),
        (TRIANGLE.groupby("source").target.apply(list), {}, "index"),
        (nx.Graph(PATH), {"weight": pd.Series([1, 9, 1])}, "keys of weight"),
        (pd.DataFrame(PATH), {"weight": pd.Series([1, 9, 1])}, "keys of weight"),
        (frame((2**60, 1), (None, 2), columns="x y"), {}, "rounded floats"),
        (["ab", "bc"], {"layout": "groups"}, "list of nodes"),
    ],
)
def test_an_unclear_source_is_refused_with_advice(daemon, source, options, advice):
    with pytest.raises((ValueError, TypeError), match=advice):
        daemon.load(source, **options)


# 256 and 4096 fill their bits exactly, and sparse6 writes a size from 258,048 on in another way.
@pytest.mark.parametrize("count", [200, 256, 257, 4096, 258_048])
def test_a_large_matrix_keeps_every_edge(daemon, count):
    ends = np.random.default_rng(count).integers(count - 1, size=(30_000, 2))
    edges = {(min(u, v), max(u, v)) for u, v in ends.tolist() if u != v}
    upper = sparse.coo_array(([1] * len(edges), tuple(zip(*edges, strict=True))), (count, count))
    for matrix in upper, (upper + upper.T).tocsc():
        loaded = daemon.load(matrix)
        assert loaded.info()["vertices"] == count
        text = daemon.request("graph/export", {"graph": loaded.name, "format": "edgelist"})["text"]
        rows = [line.split() for line in text.splitlines()]
        assert {tuple(sorted(map(int, row))) for row in rows} == edges


@pytest.mark.parametrize(
    "label", [lambda n: 499 - n, lambda n: n + 501, lambda n: 3 * n + 1, lambda n: -(n**5), str]
)
@pytest.mark.parametrize("isolated", [[], [500]])
def test_a_large_graph_keeps_its_nodes(daemon, label, isolated):
    graph = nx.relabel_nodes(nx.gnm_random_graph(500, 11_000, seed=1), label)
    assert_holds(daemon.load(np.array(graph.edges)), graph.edges)
    graph.add_nodes_from(isolated)
    assert_holds(daemon.load(graph), graph.edges, isolated)
    graph.add_edge(label(7), label(7))
    with pytest.warns(nearopt.DataWarning, match="loop"):
        daemon.load(graph)


def test_each_library_gives_names_weights_and_edge_attributes(daemon):
    graph = nx.gnp_random_graph(12, 0.5, seed=3)
    for node, data in graph.nodes(data=True):
        data.update(weight=1 + node % 5, label=f"n{node}")
    for u, v, data in graph.edges(data=True):
        data["score"] = (u * v) % 4
    strong = graph.copy()
    strong.remove_edges_from([(u, v) for u, v, score in graph.edges(data="score") if score < 2])
    named = nx.relabel_nodes(strong, "n{}".format)
    indexed = rustworkx.PyGraph()
    indexed.add_nodes_from([data for _, data in graph.nodes(data=True)])
    indexed.add_edges_from(list(graph.edges(data=True)))
    for source in graph, igraph.Graph.from_networkx(graph), indexed:
        with pytest.warns(nearopt.DataWarning, match='weight="weight"'):
            assert daemon.load(source).solve("vertexCover").value == least_cover(graph)
        assert_holds(daemon.load(source, weight=""), graph.edges)
        loaded = daemon.load(source, weight="weight", where="score >= 2", name_attribute="label")
        assert_holds(loaded, named.edges, named)
        assert loaded.solve("vertexCover").value == least_cover(strong, "weight")
    assert_holds(daemon.load(igraph.Graph.TupleList(PATH)), PATH)
    indexed.remove_node(0)
    graph.remove_node(0)
    assert_holds(daemon.load(indexed, weight=""), graph.edges)


def test_weights_may_be_a_series_or_a_list(daemon):
    weights = pd.Series({"c": 1, "b": 5, "a": 2})
    assert daemon.load(pd.DataFrame(PATH), weight=weights).solve("vertexCover").value == 3
    matrix = np.diag([1, 1], 1)
    assert daemon.load(matrix, weight=np.array([2, 5, 1])).solve("vertexCover").vertices == {0, 2}


@pytest.mark.parametrize("kind", [nx.Graph, pd.DataFrame, list])
def test_weights_for_other_nodes_are_warned_of(daemon, kind):
    with pytest.warns(nearopt.DataWarning, match="keys of weight, such as 'z'"):
        assert daemon.load(kind(PATH), weight={"b": 5, "z": 1}).solve("vertexCover").value == 2


@pytest.mark.parametrize("symbol", ["<", "<=", "==", "!=", ">=", ">"])
@pytest.mark.parametrize("column", ["value", "abs(value)"])
@pytest.mark.parametrize("dtype", [int, np.float32, float])
def test_where_chooses_the_entries_that_numpy_does(daemon, symbol, column, dtype):
    value = np.random.default_rng(1).integers(-20, 20, (12, 12))
    value = value + value.T if dtype is int else ((value + value.T) / 10).astype(dtype)
    for operand in 0.3, -1, 0:
        where = f"{column} {symbol} {operand}"
        expected = np.argwhere(np.triu(eval(where), 1)).tolist()
        assert_holds(daemon.load(value, where=where), expected, range(12))


def test_a_frame_keeps_nodes_that_a_table_cannot_spell(daemon):
    nodes = [7, "7", "", "a\r", "a\n", 2**70, "1e+05", 100_000]
    source = pd.DataFrame(itertools.pairwise(nodes), dtype=object)
    assert set(daemon.load(source).solve("coloring").colors) == set(nodes)


@pytest.mark.parametrize("size", [3, 100])
def test_a_frame_of_ids_that_the_graph_lacks_is_warned_of(daemon, tmp_path, size):
    nx.write_edgelist(nx.path_graph(size), tmp_path / "pairs", data=False)
    for source in nx.path_graph(size), tmp_path / "pairs":
        kept = daemon.load(source).solve("independentSet")
        assert kept.to_frame(range(size)).chosen.sum() == (size + 1) // 2
        for result in kept, pickle.loads(pickle.dumps(kept)):
            with pytest.warns(nearopt.DataWarning, match="least 5 of these ids are not in"):
                result.to_frame(range(size + 5))


def test_a_matrix_takes_further_nodes_of_any_type(daemon):
    graph = daemon.load(np.diag([1, 1], 1))
    graph.add_edge(0.0, np.int64(2))
    for other in "1", -1, 3, 2**61 - 1:
        graph.add_edge(True, other)
    assert graph.info()["edges"] == 7
    assert set(graph.solve("coloring").colors) == {0, 1, 2, "1", -1, 3, 2**61 - 1}


def test_no_library_is_required():
    script = """
import sys
sys.modules.update(dict.fromkeys(["numpy", "scipy", "pandas", "igraph", "rustworkx"]))
import nearopt, networkx as nx
print(nearopt.Daemon().load(nx.path_graph(9)).solve("vertexCover").value)
"""
    assert run(sys.executable, "-c", script) == "4\n"


def test_verify_takes_a_result_or_a_solution(daemon):
    graph = daemon.load(itertools.combinations([(0, 1), "b", 7], 2))
    for problem in "vertexCover", "independentSet", "coloring", "trianglePacking":
        result = graph.solve(problem)
        assert graph.verify(result) == nearopt.Verdict(True, result.value, None)
    verdict = graph.verify("vertexCover", ["b"])
    assert not verdict
    assert verdict.violation.kind == "uncoveredEdge"
    assert set(verdict.violation.vertices) == {(0, 1), 7}
    assert not graph.verify("coloring", {(0, 1): 0, "b": 1, 7: 1})


def test_a_result_converts_to_a_frame(daemon):
    graph = daemon.load(PATH)
    cover = graph.solve("vertexCover")
    assert cover.to_frame().to_dict("list") == {"vertex": ["b"], "chosen": [True]}
    assert cover.to_frame("cba").chosen.tolist() == [False, True, False]
    coloring = graph.solve("coloring")
    assert coloring.to_frame().set_index("vertex").color.to_dict() == coloring.colors
    graph.add_edge("a", "c")
    triangles = graph.solve("trianglePacking").to_frame("abcd").triangle
    assert triangles.fillna(-1).tolist() == [0, 0, 0, -1]


def test_a_notebook_shows_the_graph_that_was_solved():
    hub = "<b>&"
    with nearopt.Daemon() as daemon:
        graph = daemon.load([(hub, leaf) for leaf in range(4)])
        star = graph.solve("vertexCover")
        graph.add_edge(0, 1)
        later = graph.solve("coloring")
        large = daemon.load(nx.path_graph(2000)).solve("vertexCover")
    page = ElementTree.fromstring(
        pickle.loads(pickle.dumps(star))._repr_html_().replace("<br>", "")
    )
    assert "Vertex cover: 1 (optimal)" in "".join(page.itertext())
    circles, labels = page.findall(".//{*}circle"), page.findall(".//{*}text")
    fills = {label.text: c.get("fill") for label, c in zip(labels, circles, strict=True)}
    assert {name for name, fill in fills.items() if fill != "white"} == {hub}
    assert (len(page.findall(".//{*}line")), later._repr_html_().count("<line")) == (4, 5)
    assert "990 more" in large._repr_html_()
    assert len(large._repr_html_()) < 500


def test_groups_complements_and_self_loops_reach_the_daemon(daemon):
    assert_holds(daemon.load([("a", 1)], groups=[[1, (2, 3)], ["z"]]), [("a", 1), (1, (2, 3))], "z")
    enrolments = pd.DataFrame({"student": [1, 1, 2], "exam": ["art", "law", "maths"]})
    assert_holds(daemon.load(enrolments, layout="memberships"), [("art", "law")], ["maths"])
    graph = nx.gnp_random_graph(12, 0.6, seed=1)
    assert_holds(daemon.load(graph, complement=True), nx.complement(graph).edges)
    looped = [("a", "a"), ("b", "c")]
    assert "a" in daemon.load(looped, self_loops="cover").solve("vertexCover").vertices
    with pytest.raises(nearopt.Error, match="self-loop"):
        daemon.load(looped, self_loops="refuse")


@pytest.mark.filterwarnings("ignore::nearopt.DataWarning")
@pytest.mark.parametrize("separator", [",", "\t", ";"])
@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("name", [int, "S{}".format])
def test_a_saved_frame_loads_as_its_graph(daemon, tmp_path, separator, index, name):
    graph = nx.relabel_nodes(nx.petersen_graph(), lambda v: name(v + 1))
    adjacency, path = nx.to_pandas_adjacency(graph), tmp_path / "frame"
    for frame, where in (
        (nx.to_pandas_edgelist(graph), None),
        (adjacency, None),
        (adjacency * -0.75 + 0.25, "abs(value) > 0.3"),
    ):
        frame.to_csv(path, sep=separator, index=index, decimal="," if separator == ";" else ".")
        assert_holds(daemon.load(path, where=where), graph.edges)


@pytest.mark.parametrize("odd_name", ["NA", "source", "7", "two words"])
def test_a_large_graph_of_text_names_keeps_them(daemon, odd_name):
    graph = nx.relabel_nodes(nx.gnm_random_graph(2_500, 3_000, seed=1), "user{}".format)
    graph.add_edge(odd_name, "user1")
    assert_holds(daemon.load(graph), graph.edges, nx.isolates(graph))
