"""The other solvers, each on one thread. A peer's clock starts once its graph is in memory."""

import multiprocessing
import os
import time
from collections.abc import Callable
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

import chszlablib
import networkx
import numpy
from instances import Instance, Solution
from ortools.sat.python import cp_model

# A peer that takes longer to build its model counts as giving no answer.
PREPARATION_SECONDS = 5

# A peer prepares its input, and returns the call that is timed.
Run = Callable[[], Solution | None]
Peer = Callable[[Instance, float], Run]


def whole_weights(instance: Instance) -> list[int]:
    """Weights with fractions keep four decimal places."""
    scale = 1 if all(weight == int(weight) for weight in instance.weights) else 10_000
    return [max(1, round(weight * scale)) for weight in instance.weights]


def independent_set(search: Callable[[Any, float], Any], instance: Instance, limit: float) -> Run:
    rows = instance.as_igraph().get_adjlist()
    offsets = numpy.cumsum([0, *map(len, rows)])
    targets = numpy.array([u for row in rows for u in sorted(row)])
    graph = chszlablib.Graph.from_csr(offsets, targets, numpy.array(whole_weights(instance)))
    return lambda: list(set(range(instance.size)) - set(search(graph, limit).vertices.tolist()))


def online_mis(graph: Any, limit: float) -> Any:
    return chszlablib.IndependenceProblems.online_mis(graph, limit, ils_iterations=2**30)


def chils(graph: Any, limit: float) -> Any:
    return chszlablib.IndependenceProblems.chils(graph, limit, num_concurrent=1)


def learn_and_reduce(graph: Any, limit: float) -> Any:
    return chszlablib.IndependenceProblems.learn_and_reduce(
        graph, time_limit=0.6 * limit, solver_time_limit=0.4 * limit, num_concurrent=1
    )


def as_networkx(instance: Instance) -> Any:
    graph = networkx.Graph()
    graph.add_nodes_from((v, {"weight": weight}) for v, weight in enumerate(instance.weights))
    graph.add_edges_from(instance.edges)
    return graph


def networkx_cover(instance: Instance, _: float) -> Run:
    graph = as_networkx(instance)
    return lambda: list(networkx.approximation.min_weighted_vertex_cover(graph, "weight"))


def networkx_coloring(instance: Instance, _: float) -> Run:
    graph = as_networkx(instance)
    return lambda: [c for _, c in sorted(networkx.greedy_color(graph, "smallest_last").items())]


def igraph_coloring(instance: Instance, _: float) -> Run:
    graph = instance.as_igraph()
    return lambda: list(graph.vertex_coloring_greedy(method="dsatur"))


def cp_sat(model: Any, limit: float, read: Callable[[Any], Solution]) -> Run:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = limit
    found = (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return lambda: read(solver) if solver.solve(model) in found else None


def cp_sat_cover(connected: bool, instance: Instance, limit: float) -> Run:
    model = cp_model.CpModel()
    taken = [model.new_bool_var("") for _ in instance.ids]
    for u, v in instance.edges:
        model.add_bool_or(taken[u], taken[v])
    if connected:
        require_connected(model, instance, taken)
    weights = [1] * instance.size if connected else whole_weights(instance)
    model.minimize(cp_model.LinearExpr.weighted_sum(taken, weights))
    return cp_sat(model, limit, lambda s: [v for v, x in enumerate(taken) if s.value(x)])


def require_connected(model: Any, instance: Instance, taken: list[Any]) -> None:
    """Each taken vertex but one root has a taken neighbour of smaller depth."""
    depths = [model.new_int_var(0, instance.size, "") for _ in taken]
    roots = [model.new_bool_var("") for _ in taken]
    model.add_exactly_one(roots)
    for v, row in enumerate(instance.as_igraph().get_adjlist()):
        parents = [model.new_bool_var("") for _ in row]
        model.add_bool_or(~taken[v], roots[v], *parents)
        for u, is_parent in zip(row, parents, strict=True):
            model.add_implication(is_parent, taken[u])
            model.add(depths[u] < depths[v]).only_enforce_if(is_parent)


def cp_sat_coloring(instance: Instance, limit: float) -> Run:
    model = cp_model.CpModel()
    greedy = instance.as_igraph().vertex_coloring_greedy(method="dsatur")
    colors = [model.new_int_var(0, max(greedy), "") for _ in greedy]
    highest = model.new_int_var(0, max(greedy), "")
    for u, v in instance.edges:
        model.add(colors[u] != colors[v])
    for color, hint in zip(colors, greedy, strict=True):
        model.add_hint(color, hint)
        model.add(color <= highest)
    model.minimize(highest)
    return cp_sat(model, limit, lambda solver: [solver.value(color) for color in colors])


def cp_sat_packing(instance: Instance, limit: float) -> Run:
    model = cp_model.CpModel()
    packed = {corners: model.new_bool_var("") for corners in instance.as_igraph().list_triangles()}
    at_vertex: list[list[Any]] = [[] for _ in instance.ids]
    for corners, is_packed in packed.items():
        for v in corners:
            at_vertex[v].append(is_packed)
    for rivals in at_vertex:
        model.add_at_most_one(rivals)
    model.maximize(sum(packed.values()))
    return cp_sat(model, limit, lambda s: [corners for corners, x in packed.items() if s.value(x)])


PEERS: dict[str, dict[str, Peer]] = {
    "vertexCover": {
        "KaMIS OnlineMIS": partial(independent_set, online_mis),
        "CHILS": partial(independent_set, chils),
        "LearnAndReduce": partial(independent_set, learn_and_reduce),
        "CP-SAT": partial(cp_sat_cover, False),
        "NetworkX": networkx_cover,
    },
    "coloring": {
        "CP-SAT": cp_sat_coloring,
        "NetworkX": networkx_coloring,
        "igraph": igraph_coloring,
    },
    "connectedVertexCover": {"CP-SAT": partial(cp_sat_cover, True)},
    "trianglePacking": {"CP-SAT": cp_sat_packing},
}


def run_capped(peer: Peer, instance: Instance, limit: float) -> tuple[float, Solution | None]:
    """Runs `peer` in a child, which is killed after 1.5 times the limit and one second more."""
    cap = 1.5 * limit + 1
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(
        target=serve, args=(peer, instance, limit, theirs)
    )
    child.start()
    theirs.close()
    try:
        if ours.poll(PREPARATION_SECONDS) and ours.recv() == "ready" and ours.poll(cap):
            seconds, solution = ours.recv()
            return seconds, solution
    except EOFError:
        pass  # The peer crashed, which counts as no answer.
    finally:
        child.kill()
        child.join()
    return cap, None


def serve(peer: Peer, instance: Instance, limit: float, parent: Connection) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    run = peer(instance, limit)
    parent.send("ready")
    began = time.perf_counter()
    solution = run()
    parent.send((time.perf_counter() - began, solution))
