"""A graph as the peers take it, and checks of solutions that owe nothing to nearopt's own."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import igraph
from harness import Json, Pipe

# A set of vertices, a colour for each vertex, or triangles; vertices are positions in `ids`.
Solution = list[Any]


@dataclass
class Instance:
    ids: list[int | str]
    weights: list[float]
    edges: list[tuple[int, int]]

    @classmethod
    def read(cls, path: Path) -> Self:
        with Pipe() as daemon:
            daemon.call("graph/load", graph="g", path=str(path))
            data = json.loads(daemon.call("graph/export", graph="g", format="nodelink")["text"])
        index = {node["id"]: i for i, node in enumerate(data["nodes"])}
        links = data.get("links", data.get("edges"))
        edges = [(index[link["source"]], index[link["target"]]) for link in links]
        return cls(list(index), [node.get("weight", 1) for node in data["nodes"]], edges)

    @property
    def size(self) -> int:
        return len(self.ids)

    def as_igraph(self) -> Any:
        return igraph.Graph(n=self.size, edges=self.edges)

    def from_wire(self, solution: Json) -> Solution:
        index = {vertex: i for i, vertex in enumerate(self.ids)}
        if "colors" in solution:
            colors = dict(solution["colors"])
            return [colors[vertex] for vertex in self.ids]
        if "triangles" in solution:
            return [[index[vertex] for vertex in corners] for corners in solution["triangles"]]
        return [index[vertex] for vertex in solution["vertices"]]

    def value(self, problem: str, solution: Solution) -> float | None:
        """The solution's value, or None if it is not valid."""
        if problem == "coloring":
            proper = all(solution[u] != solution[v] for u, v in self.edges)
            return len(set(solution)) if proper else None
        if problem == "trianglePacking":
            edges = set(map(frozenset, self.edges))
            sides = (frozenset((t[i], t[i - 1])) for t in solution for i in range(3))
            disjoint = len({v for triangle in solution for v in triangle}) == 3 * len(solution)
            return len(solution) if disjoint and edges.issuperset(sides) else None
        if problem == "independentSet":
            chosen = set(solution)
            independent = not any(u in chosen and v in chosen for u, v in self.edges)
            return sum(self.weights[v] for v in chosen) if independent else None
        if problem == "clique":
            chosen = set(solution)
            inside = sum(u in chosen and v in chosen for u, v in self.edges)
            is_clique = 2 * inside == len(chosen) * (len(chosen) - 1)
            return sum(self.weights[v] for v in chosen) if is_clique else None
        cover = set(solution)
        if not all(u in cover or v in cover for u, v in self.edges):
            return None
        if problem == "connectedVertexCover":
            return len(cover) if self.as_igraph().subgraph(cover).is_connected() else None
        return sum(self.weights[v] for v in cover)
