"""Other programs read what nearopt writes, and nearopt reads what they write, unaided."""

import csv
import json

import igraph
import networkit
import networkx as nx
import pytest
import scipy.io

from support import run

NAMES = ["New York", "Zürich", "007", "7", "C#", "a,b;c", "<i>&amp;", "東京", "it's", "node"]


def sample(first=None, weighted=True):
    """A graph with isolated vertices in the middle and at the end, named or numbered."""
    graph = nx.gnm_random_graph(70, 200, seed=3)
    graph.remove_edges_from(list(graph.edges([30, 69])))
    for node in graph:
        graph.nodes[node]["weight"] = 1 + node % 7 if weighted else 1
    if first is None:
        return nx.relabel_nodes(graph, lambda v: NAMES[v] if v < len(NAMES) else f"v{v}")
    return nx.relabel_nodes(graph, lambda v: v + first)


def without_isolated(graph):
    return graph.subgraph(node for node in graph if graph.degree(node))


def picture(graph):
    weights = {str(node): float(weight) for node, weight in graph.nodes(data="weight", default=1)}
    return weights, {frozenset(map(str, edge)) for edge in graph.edges()}


def write_node_link(graph, path, edges="edges"):
    path.write_text(json.dumps(nx.node_link_data(graph, edges=edges)))


def read_node_link(path):
    return nx.node_link_graph(json.loads(path.read_text()))


def from_one(graph):
    return nx.relabel_nodes(graph, lambda v: v + 1)


def from_igraph(graph, name):
    return nx.relabel_nodes(graph.to_networkx(), dict(enumerate(graph.vs[name])))


def read_dimacs(path):
    graph = igraph.GraphBase.Read_DIMACS(str(path), False)[0]
    peer = nx.empty_graph(graph.vcount())
    peer.add_edges_from(graph.get_edgelist())
    return from_one(peer)


def read_pace(path):
    """No library knows the header, but the rest is an edge list."""
    graph = nx.read_edgelist(path, comments="p", nodetype=int)
    vertices, edges = map(int, path.read_text().split()[2:4])
    graph.add_nodes_from(range(1, vertices + 1))
    assert graph.number_of_edges() == edges
    return graph


def read_metis(path):
    graph = networkit.graphio.METISGraphReader().read(str(path))
    peer = nx.empty_graph(graph.numberOfNodes())
    peer.add_edges_from(graph.iterEdges())
    return from_one(peer)


def read_table(path, dialect):
    with path.open(newline="") as file:
        return nx.Graph(
            (row["Source"], row["Target"]) for row in csv.DictReader(file, dialect=dialect)
        )


NAMED, FROM_0, FROM_1 = sample(), sample(0, weighted=False), sample(1, weighted=False)
UNWEIGHTED = sample(weighted=False)
# The other readers of Pajek decode no entities, and NetworkX drops a DOT vertex called "node".
NO_ENTITY = nx.relabel_nodes(UNWEIGHTED, {"<i>&amp;": "<i>&"})
NO_KEYWORD = nx.relabel_nodes(NAMED, {"node": "a node"})

# The format, what is exported, and the reader.
READERS = [
    ("dimacs", FROM_1, read_dimacs),
    ("pace", FROM_1, read_pace),
    ("metis", FROM_1, read_metis),
    ("mtx", FROM_1, lambda path: from_one(nx.Graph(scipy.io.mmread(path)))),
    ("edgelist", without_isolated(FROM_1), nx.read_edgelist),
    ("csv", without_isolated(UNWEIGHTED), lambda path: read_table(path, "excel")),
    ("tsv", without_isolated(UNWEIGHTED), lambda path: read_table(path, "excel-tab")),
    ("graphml", NAMED, nx.read_graphml),
    ("graphml", sample(0), lambda path: from_igraph(igraph.Graph.Read_GraphML(str(path)), "id")),
    ("gml", NAMED, nx.read_gml),
    ("gml", sample(0), lambda path: from_igraph(igraph.Graph.Read_GML(str(path)), "label")),
    ("dot", NO_KEYWORD, nx.nx_pydot.read_dot),
    ("pajek", NO_ENTITY, nx.read_pajek),
    ("pajek", NO_ENTITY, lambda path: from_igraph(igraph.Graph.Read_Pajek(str(path)), "name")),
    ("nodelink", NAMED, read_node_link),
    ("graph6", FROM_0, nx.read_graph6),
    ("sparse6", FROM_0, nx.read_sparse6),
]


@pytest.mark.filterwarnings("ignore:.*setParseAction")
@pytest.mark.parametrize(("format", "graph", "read"), READERS, ids=[row[0] for row in READERS])
def test_another_program_reads_our_export(format, graph, read, tmp_path):
    write_node_link(graph, tmp_path / "source")
    run("nearopt", "convert", "source", "export", "--to", format, cwd=tmp_path)
    assert picture(read(tmp_path / "export")) == picture(graph)


def by_igraph(format):
    def write(graph, path):
        peer = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
        peer.vs["name"] = peer.vs["label"] = peer.vs["id"] = list(map(str, graph))
        peer.write(str(path), format=format)

    return write


def write_metis(graph, path):
    peer = networkit.Graph(len(graph))
    for u, v in graph.edges():
        peer.addEdge(u - 1, v - 1)
    networkit.graphio.METISGraphWriter().write(peer, str(path))


def write_mtx(graph, path):
    with path.open("wb") as file:
        scipy.io.mmwrite(file, nx.to_scipy_sparse_array(graph))


def write_table(graph, path, dialect):
    with path.open("w", newline="") as file:
        csv.writer(file, dialect).writerows([("source", "target"), *graph.edges()])


# The format, what is saved, and the writer.
WRITERS = [
    ("metis", FROM_1, write_metis),
    ("mtx", FROM_1, write_mtx),
    ("edgelist", without_isolated(FROM_0), nx.write_edgelist),
    ("edgelist", without_isolated(FROM_0), by_igraph("ncol")),
    ("csv", without_isolated(UNWEIGHTED), lambda graph, path: write_table(graph, path, "excel")),
    ("tsv", without_isolated(UNWEIGHTED), lambda g, path: write_table(g, path, "excel-tab")),
    ("graphml", NAMED, nx.write_graphml),
    ("gml", NAMED, nx.write_gml),
    ("gml", sample(0), by_igraph("gml")),
    ("dot", nx.relabel_nodes(NO_KEYWORD, {"<i>&amp;": "i"}), nx.nx_pydot.write_dot),
    ("dot", sample(0), by_igraph("dot")),
    ("pajek", NO_ENTITY, nx.write_pajek),
    ("pajek", NO_ENTITY, by_igraph("pajek")),
    ("nodelink", NAMED, lambda graph, path: write_node_link(graph, path, "links")),
    ("graph6", FROM_0, nx.write_graph6),
    ("sparse6", FROM_0, nx.write_sparse6),
]


@pytest.mark.filterwarnings("ignore:.*attribute")
@pytest.mark.parametrize(("format", "graph", "write"), WRITERS, ids=[row[0] for row in WRITERS])
def test_we_read_another_programs_file_with_no_hint(format, graph, write, tmp_path):
    write(graph, tmp_path / "saved")
    run("nearopt", "convert", "saved", "copy", "--to", "nodelink", cwd=tmp_path)
    assert picture(read_node_link(tmp_path / "copy")) == picture(graph)
