"""Optima under pins, and distances from the classes, by trying everything."""

import itertools

import networkx as nx

from support import least_cover, most_triangles

MAXIMIZED = {"independentSet", "trianglePacking", "clique"}


def subsets(items):
    items = list(items)
    return (set(c) for size in range(len(items) + 1) for c in itertools.combinations(items, size))


def weight_of(graph, problem, vertices):
    is_weighted = problem in ("vertexCover", "independentSet", "clique")
    return sum(graph.nodes[v].get("weight", 1) if is_weighted else 1 for v in vertices)


def optimum(graph, problem, pins=(), per_component=True):
    """None if there is no solution. Without pins, covers and packings may be of 60 vertices."""
    if problem == "clique":
        opposite = nx.complement(graph)
        opposite.add_nodes_from(graph.nodes(data=True))
        return optimum(opposite, "independentSet", pins)
    pins = {pin["id"]: pin for pin in pins}
    if problem == "coloring":
        return least_pinned_colors(graph, pins)
    if problem == "trianglePacking":
        return most_triangles(graph.subgraph(set(graph) - set(pins)))
    total = weight_of(graph, problem, graph)
    if problem != "connectedVertexCover" and not pins:
        weighted = graph.copy()
        for _, data in weighted.nodes(data=True):
            data["cost"] = round(4 * data.get("weight", 1))
        cover = least_cover(weighted, "cost") / 4
        return total - cover if problem in MAXIMIZED else cover
    parts = list(nx.connected_components(graph)) if per_component else [set(graph)]
    weights = []
    for cover in subsets(graph):
        chosen = set(graph) - cover if problem in MAXIMIZED else cover
        pieces = (nx.number_connected_components(graph.subgraph(part & cover)) for part in parts)
        if (
            all(u in cover or v in cover for u, v in graph.edges)
            and all(pin["in"] == (v in chosen) for v, pin in pins.items())
            and (problem != "connectedVertexCover" or all(count <= 1 for count in pieces))
        ):
            weights.append(weight_of(graph, problem, chosen))
    return (max if problem in MAXIMIZED else min)(weights, default=None)


def least_pinned_colors(graph, pins):
    fixed = {v: pin["color"] for v, pin in pins.items() if "color" in pin}
    if any(fixed.get(u, -1) == fixed.get(v) for u, v in graph.edges):
        return None

    def extends(colors, count):
        def allowed(v):
            avoided = {*pins.get(v, {}).get("avoid", ()), *map(colors.get, graph[v])}
            return (
                set(range(count if pins else min(count, len(set(colors.values())) + 1))) - avoided
            )

        v = min(set(graph) - set(colors), key=lambda v: len(allowed(v)), default=None)
        return v is None or any(extends({**colors, v: color}, count) for color in allowed(v))

    return next(
        k for k in itertools.count(max(fixed.values(), default=-1) + 1) if extends(fixed, k)
    )


def is_member(graph, graph_class):
    def lacks(degrees):
        parts = map(graph.subgraph, itertools.combinations(graph, len(degrees)))
        return all(sorted(d for _, d in part.degree) != degrees for part in parts)

    return {
        "cluster": lambda: lacks([1, 1, 2]),
        "cocluster": lambda: lacks([0, 1, 1]),
        "cograph": lambda: lacks([1, 1, 2, 2]),
        "p3k1Free": lambda: lacks([0, 1, 1, 2]),
        "forest": lambda: not nx.cycle_basis(graph),
        "bipartite": lambda: nx.is_bipartite(graph),
        "chordal": lambda: nx.is_chordal(graph),
        "cochordal": lambda: nx.is_chordal(nx.complement(graph)),
        "split": lambda: nx.is_chordal(graph) and nx.is_chordal(nx.complement(graph)),
        "interval": lambda: nx.is_chordal(graph) and nx.is_at_free(graph),
        "planar": lambda: nx.is_planar(graph),
    }[graph_class]()


def is_closer(graph, problem, graph_class, k):
    """Whether deleting less weight than `k` can leave a graph of the class."""
    lighter = (gone for gone in subsets(graph) if weight_of(graph, problem, gone) < k)
    return k > 0 and any(
        len(gone) == len(graph) or is_member(graph.subgraph(set(graph) - gone).copy(), graph_class)
        for gone in lighter
    )
