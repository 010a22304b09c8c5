"""How a result looks in Jupyter: a summary, and a picture if its graph is small.

The picture is drawn here because `graph/export` cannot do it: a result is usually shown after its
daemon has closed, and need not be the solution that the daemon has kept.
"""

from __future__ import annotations

import cmath
import html
import itertools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._results import Result

MAX_DRAWN_VERTICES = 50
MAX_DRAWN_EDGES = 300
MAX_LISTED = 10
LAYOUT_ROUNDS = 100
# Okabe and Ito's palette for colour-blind readers, as in the daemon's pictures.
FILLS = ["#E69F00", "#56B4E9", "#009E73", "#F0E442", "#0072B2", "#D55E00", "#CC79A7", "#999999"]
TITLES = {
    "vertexCover": "Vertex cover",
    "independentSet": "Independent set",
    "connectedVertexCover": "Connected vertex cover",
    "coloring": "Colouring",
    "assignment": "Assignment",
    "trianglePacking": "Triangle packing",
    "clique": "Clique",
}


@dataclass(frozen=True)
class SmallGraph:
    """One version of a graph that is small enough to draw. Edges are positions in `nodes`."""

    version: int
    nodes: list[Any]
    edges: list[tuple[int, int]]


def as_html(result: Result) -> str:
    proof = "optimal" if result.optimal else f"the optimum is no better than {result.bound}"
    title = TITLES.get(result.problem, result.problem)
    lines = [f"<b>{title}: {result.value}</b> ({proof})"]
    if result.rounding:
        lines.append(f"Weights are rounded, for an error of at most {result.rounding.max_error}")
    heading, marks = result._marks()
    is_set = heading == "chosen"
    spelt = result.named_colors if result.color_names else marks
    shown = [
        short(node) if is_set else f"{short(node)}: {short(mark)}"
        for node, mark in itertools.islice(spelt.items(), MAX_LISTED)
    ]
    if len(marks) > MAX_LISTED:
        shown.append(f"and {len(marks) - MAX_LISTED:,} more")
    lines.append(", ".join(shown))
    picture = as_svg(result._graph, marks, is_set) if result._graph and result._graph.nodes else ""
    return f"<div><p>{'<br>'.join(lines)}</p>{picture}</div>"


def short(node: Any) -> str:
    text = "".join(character if character.isprintable() else "?" for character in str(node))
    return html.escape(text if len(text) <= 22 else f"{text[:21]}…")


def as_svg(graph: SmallGraph, marks: dict[Any, int], is_set: bool) -> str:
    points = spring_layout(graph)
    left, top = min(p.real for p in points), min(p.imag for p in points)
    width, height = max(p.real for p in points) - left, max(p.imag for p in points) - top
    scale = min(90, 520 / max(width, height, 1))
    xs = [round(70 + (point.real - left) * scale) for point in points]
    ys = [round(20 + (point.imag - top) * scale) for point in points]
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{max(xs) + 70}" height="{max(ys) + 35}"'
        ' font-size="11" font-family="sans-serif" text-anchor="middle">'
        '<rect width="100%" height="100%" fill="white"/>'
    ]
    for u, v in graph.edges:
        parts.append(f'<line x1="{xs[u]}" y1="{ys[u]}" x2="{xs[v]}" y2="{ys[v]}" stroke="#bbb"/>')
    for node, x, y in zip(graph.nodes, xs, ys, strict=True):
        mark = marks.get(node)
        fill = "white" if mark is None else FILLS[0 if is_set else mark % len(FILLS)]
        parts.append(f'<circle cx="{x}" cy="{y}" r="9" fill="{fill}" stroke="black"/>')
        if mark is not None and not is_set:
            parts.append(f'<text x="{x}" y="{y + 4}">{mark}</text>')
        parts.append(f'<text x="{x}" y="{y + 21}">{short(node)}</text>')
    return "".join(parts) + "</svg>"


def spring_layout(graph: SmallGraph) -> list[complex]:
    """Fruchterman and Reingold's layout, with a pull to the centre that keeps components near."""
    count = len(graph.nodes)
    # Starting on a spiral avoids the symmetries in which the forces cancel.
    points = [cmath.rect((place + 0.5) ** 0.5, 2.4 * place) for place in range(count)]
    for rounds_left in range(LAYOUT_ROUNDS, 0, -1):
        forces = [-0.3 * point for point in points]
        for u, v in itertools.combinations(range(count), 2):
            push = 1 / ((points[u] - points[v]).conjugate() or 0.01)
            forces[u] += push
            forces[v] -= push
        for u, v in graph.edges:
            pull = 0.3 * (points[v] - points[u]) * abs(points[v] - points[u])
            forces[u] += pull
            forces[v] -= pull
        step = rounds_left / LAYOUT_ROUNDS
        points = [p + f * step / max(abs(f), 1) for p, f in zip(points, forces, strict=True)]
    return points
