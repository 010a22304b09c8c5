#!/usr/bin/env python3
"""Checks a nearopt certificate: python3 check.py GRAPH CERTIFICATE

GRAPH is DIMACS or node-link JSON. If every step holds, this prints the value, bound and guarantees
that it has worked out, and exits with 0. Otherwise it names the step that fails, and exits with 1.
certificates.md defines the steps, and says why each is sound.
"""

from __future__ import annotations

import gzip
import json
import re
import sys
from collections import deque
from collections.abc import Container, Iterable, Iterator
from fractions import Fraction
from itertools import combinations, product
from typing import Any

Graph = dict[int, set[int]]
Steps = Iterator[tuple[str, Any]]

MINIMIZES = {"vertexCover": True, "connectedVertexCover": True, "coloring": True}
MINIMIZES |= {
    "independentSet": False,
    "trianglePacking": False,
    "clique": False,
    "assignment": True,
}
CLASSES = {"cluster", "cocluster", "cograph", "forest", "bipartite", "chordal", "cochordal"}
CLASSES |= {"interval", "split", "planar", "p3k1Free"}
# A double holds every whole number up to this, and so any sum of weights.
MAX_TOTAL = 2**53
DIMACS_HEADER = r"p (edges?|col|sp|clq|graph|band|mat|td|tw|vc|ds|cep|tww|tdp) ([0-9]+) [0-9]+"
NUMBER = r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?"


class Invalid(Exception):
    pass


class Progress:
    """What is being checked, for messages, and the work left, so that no file can cause a hang."""

    place = "the arguments"
    work_left = 20_000_000


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Invalid(fault)


def spend(work: int) -> None:
    Progress.work_left -= work
    require(Progress.work_left >= 0, "it takes more work than files of this size can need")


def whole(number: Any) -> int:
    require(type(number) is int and 0 <= number < 2**100, f"{number!r:.40} is no whole number")
    return int(number)


def exact(number: Any) -> Fraction:
    """The shortest decimal that is the same double as `number`."""
    require(not isinstance(number, bool) and 0 <= float(number) < 1e300, "a number is out of range")
    return Fraction(repr(float(number)))


def distinct(vertices: Any, among: Container[int]) -> set[int]:
    found = {v for v in vertices if type(v) is int and v in among}
    require(len(found) == len(vertices), "a vertex is repeated, or is not there")
    return found


# Graphs.


def read_file(path: str) -> str:
    with gzip.open(path) if path.endswith(".gz") else open(path, "rb") as file:
        data = file.read()
    Progress.work_left += 500 * len(data)
    return data.decode("utf-8-sig", errors="surrogateescape")


def without_repeats(members: list[tuple[str, Any]]) -> dict[str, Any]:
    """Readers of JSON differ on which of two equal keys counts."""
    require(len(dict(members)) == len(members), "an object repeats a key")
    return dict(members)


class Numeral(str):
    """A JSON number, as it is written."""


def node_id(value: Any) -> str:
    """Ids are text, so 7, 7.0 and "7" are one vertex."""
    require(isinstance(value, str), f"the id {value!r:.40} is neither a string nor a number")
    return value.removesuffix(".0") if isinstance(value, Numeral) else str(value)


def plain(item: dict[str, Any], keys: set[str]) -> dict[str, Any]:
    """`item`, unless nearopt could find one of `keys` in it where this script does not."""
    for key, value in item.items():
        require(key in keys or key.lower() not in keys, f"write the key {key!r} in lower case")
        if key.lower() in ("data", "attributes") and isinstance(value, dict):
            hidden = {inner.lower() for inner in value} & keys
            require(not hidden, f"move {sorted(hidden)} out of {key!r}")
    return item


def read_node_link(text: str) -> tuple[dict[str, str], list[tuple[str, str]]]:
    data = json.loads(
        text, object_pairs_hook=without_repeats, parse_int=Numeral, parse_float=Numeral
    )
    all_lists = ("nodes", "vertices", "links", "edges", "adjacency", "elements")
    lists = sorted(key for key in data if key.lower() in all_lists)
    is_plain = lists in (["edges", "nodes"], ["links", "nodes"])
    require(is_plain, f"it needs `nodes`, and one of `links` and `edges`, but has {lists}")
    weights = {}
    for node in (plain(node, {"id", "weight"}) for node in data["nodes"]):
        weights[node_id(node["id"])] = node.get("weight", "1")
    require(len(weights) == len(data["nodes"]), "two nodes have the same id")
    links = (plain(link, {"source", "target"}) for link in data[lists[0]])
    return weights, [(node_id(link["source"]), node_id(link["target"])) for link in links]


def read_dimacs(text: str, vertex_count: int) -> tuple[dict[str, str], list[tuple[str, str]]]:
    # Programs differ on whether these end a line, and so a comment.
    stray = re.search(r"[\x00\x0b\x0c\x1c-\x1e\x85\u2028\u2029]", text)
    require(not stray, f"remove the control character {stray and stray[0]!r}")
    lines = (words for words in map(str.split, text.splitlines()) if words and words[0][0] != "c")
    header = re.fullmatch(DIMACS_HEADER, " ".join(next(lines, [])), re.IGNORECASE | re.ASCII)
    if not header:
        raise Invalid("it is not JSON, and does not start with `p edge VERTICES EDGES`")
    require(int(header[2]) == vertex_count, "the certificate is for another graph")
    weights, edges = {str(v + 1): "1" for v in range(vertex_count)}, []
    for words in lines:
        if words[0] == "n" and len(words) == 3 and words[1] in weights:
            weights[words[1]] = words[2]
        elif words[0] == "e" and len(words) >= 3:
            edges.append((words[1], words[2]))
        else:
            require(len(words) == 2 and words[0].isdigit(), f"{' '.join(words):.40} is not DIMACS")
            edges.append((words[0], words[1]))
    return weights, edges


def read_graph(text: str, vertex_count: int) -> tuple[dict[str, str], list[tuple[str, str]]]:
    """Each vertex's weight as written, and the edges. A file with two readings is refused."""
    return read_node_link(text) if text.lstrip()[:1] == "{" else read_dimacs(text, vertex_count)


def rounding_errors(given: list[str], weights: list[int], decimals: int) -> dict[int, Fraction]:
    """By how many units each rounded weight falls short of the one given."""
    errors = {}
    for v, (text, weight) in enumerate(zip(given, weights, strict=True)):
        if decimals == 0 and text == str(weight):
            continue
        require(isinstance(text, str) and re.fullmatch(NUMBER, text), f"{text!r:.40} is no number")
        if error := exact(text) * 10**decimals - weight:
            # Rounding in double precision can pass half a unit, by a little.
            most = min(1, Fraction(1, 2) + Fraction(weight, 2**50))
            require(abs(error) <= most, f"vertex {v} differs from the graph's, at {text:.40}")
            errors[v] = error
    require(sum(weights) <= MAX_TOTAL, "their sum is too large")
    is_finest = decimals == 300 or 10 * (sum(weights) + 2 * len(weights)) > MAX_TOTAL
    require(not errors or (decimals >= 3 and is_finest), "they are rounded more than they need be")
    return errors


def induced(graph: Graph, vertices: set[int]) -> Graph:
    subgraph = {v: graph[v] & vertices for v in vertices}
    spend(len(subgraph) + sum(min(len(graph[v]), len(vertices)) for v in vertices))
    return subgraph


def components(graph: Graph, vertices: set[int]) -> list[set[int]]:
    unseen, found = set(vertices), []
    while unseen:
        queue = [unseen.pop()]
        for v in queue:
            queue.extend(reached := graph[v] & unseen)
            unseen -= reached
        found.append(set(queue))
    return found


def is_clique(graph: Graph, vertices: set[int]) -> bool:
    spend(len(vertices) ** 2 // 8)
    return all(len(graph[v] & vertices) == len(vertices) - 1 for v in vertices)


def cut_vertices(graph: Graph) -> set[int]:
    """By depth-first search. `low` is the least depth that an edge from a subtree reaches."""
    depth: dict[int, int] = {}
    low, cuts = {}, set()
    for root in graph:
        path, children = [] if root in depth else [(root, iter(graph[root]))], 0
        depth.setdefault(root, 0)
        while path:
            v, unread = path[-1]
            u = next((u for u in unread if u not in depth), None)
            if u is not None:
                depth[u] = low[u] = len(path)
                path.append((u, iter(graph[u])))
                continue
            path.pop()
            if len(path) == 1:
                children += 1
            elif path:
                parent, lowest = path[-1][0], min(low[v], *(depth[x] for x in graph[v]))
                low[parent] = min(low[parent], lowest)
                if lowest >= depth[parent]:
                    cuts.add(parent)
        if children > 1:
            cuts.add(root)
    return cuts


# Upper bounds on an independent set, on a packing and on a clique.


class Sets:
    """A graph whose heaviest independent set is to be bounded, and the weight `secured` so far."""

    def __init__(self, graph: Graph, weights: dict[int, int], vertices: set[int]):
        self.graph, self.weights = induced(graph, vertices), {v: weights[v] for v in vertices}
        self.secured = 0
        # For a connected cover, until a reduction: the whole graph, and what is out of the cover.
        self.whole: Graph | None = None
        self.taken: frozenset[int] = frozenset()

    def weight(self, vertices: Iterable[int]) -> int:
        return sum(self.weights[v] for v in vertices)

    def remove(self, vertices: Iterable[int]) -> None:
        for v in list(vertices):
            for u in self.graph.pop(v):
                self.graph[u].remove(v)

    def take(self, v: int) -> None:
        self.secured += self.weights[v]
        self.taken |= {v} if self.whole else set()
        self.remove(self.graph[v] | {v})

    def pinned(self, is_in: dict[int, bool]) -> Sets:
        self.remove(v for v, inside in is_in.items() if not inside)
        for v in (v for v, inside in is_in.items() if inside):
            self.take(v)
        return self

    def copy(self, vertices: set[int]) -> Sets:
        other = Sets(self.graph, self.weights, vertices)
        other.whole, other.taken = self.whole, self.taken
        return other

    def split(self, vertices: Any) -> Sets:
        part = self.copy(distinct(vertices, self.graph))
        self.remove(vertices)
        return part

    def branch(self, vertices: Any) -> Sets:
        [v] = distinct(vertices, self.graph)
        with_v = self.copy(set(self.graph))
        with_v.secured = self.secured
        with_v.take(v)
        self.remove([v])
        return with_v

    def apply(self, kind: str, content: Any) -> int | None:
        """Returns the bound if the step ends the proof for this graph."""
        if kind == "cliques":
            return self.secured + self.cover_by_cliques(content)
        if kind == "connect" and self.whole is not None:
            rest = induced(self.whole, set(self.whole) - self.taken)
            self.remove(cut_vertices(rest) & self.graph.keys())
            return None
        require(kind in ("exclude", "struction", "twin"), "no such step can stand here")
        getattr(self, kind)(*content)
        self.whole = None
        return None

    def exclude(self, v: int, *chain: int) -> None:
        distinct([*{v, *chain}], self.graph)
        require(len(chain) % 2 == 1 or (not chain and self.weights[v] == 0), "the chain is short")
        around = self.graph[v]
        for i in range(0, len(chain), 2):
            u, forced = chain[i], set(chain[i + 1 : i + 2])
            spend(len(self.graph[u]) + len(forced) * len(around))
            require(u in around and not forced & around, f"{u} cannot be swapped in")
            at_stake = self.graph[u] - around - forced
            require(self.weight(at_stake) <= self.weights[u], f"swapping {u} in can lose weight")
            for x in forced:
                around = around | self.graph[x]
        self.remove([v])

    def twin(self, v: int, u: int) -> None:
        distinct([v, u], self.graph)
        require(self.graph[v] == self.graph[u], "their neighbours differ")
        self.weights[u] += self.weights[v]
        self.remove([v])

    def struction(self, center: int, stand_ins: list[list[int]]) -> None:
        distinct([center], self.graph)
        around, limit = self.graph[center], self.weights[center]
        heavier: set[frozenset[int]] = set()
        stack = [(frozenset[int](), list(around))] if self.weight(around) > limit else []
        for count, (chosen, candidates) in enumerate(stack):
            spend(1 + len(candidates) ** 2)
            require(count < 10_000, "the neighbours have too many independent sets")
            heavier |= {chosen} if self.weight(chosen) > limit else set()
            for i, v in enumerate(candidates):
                stack.append((chosen | {v}, [u for u in candidates[:i] if u not in self.graph[v]]))
        sets = {whole(v): frozenset(distinct(members, around)) for v, *members in stand_ins}
        require(len(sets) == len(heavier) and set(sets.values()) == heavier, "the sets are wrong")
        require(all(v in own or v not in self.graph for v, own in sets.items()), "a name is in use")
        closed = around | {center}
        weights = {v: self.weight(own) - limit for v, own in sets.items()}
        links = {v: {x for u in own - {v} for x in self.graph[u]} for v, own in sets.items()}
        spend(sum(map(len, links.values())) + len(sets) ** 2)
        self.remove(closed - sets.keys())
        self.graph |= {v: set() for v in sets if v not in self.graph}
        for v in sets:
            for u in ((links[v] - closed) | sets.keys()) - {v}:
                self.graph[v].add(u)
                self.graph[u].add(v)
        self.weights |= weights
        self.secured += limit

    def cover_by_cliques(self, pieces: Any) -> int:
        bound, uncovered = 0, {v: self.weights[v] for v in self.graph}
        for amount, listed in pieces:
            cliques = [distinct(clique, self.graph) for clique in listed]
            require(all(is_clique(self.graph, c) for c in cliques), f"{listed!s:.60} is no clique")
            if len(cliques) != 1:
                require(all(self.misses_one(cliques, v) for v in cliques[0]), "it is no conflict")
            bound += whole(amount) * max(1, len(cliques) - 1)
            for v in (v for clique in cliques for v in clique):
                uncovered[v] -= amount
        return bound + sum(max(0, weight) for weight in uncovered.values())

    def misses_one(self, cliques: list[set[int]], v: int) -> bool:
        """Whether unit propagation shows that no independent set with `v` meets all `cliques`."""
        while True:
            spend(len(cliques))
            cliques = [clique - self.graph[v] for clique in cliques if v not in clique]
            smallest = min(cliques, key=len, default=None)
            if smallest is None or len(smallest) != 1:
                return smallest == set()
            [v] = smallest


class Triangles:
    """Triangles whose largest packing is to be bounded, and the number `secured` so far."""

    def __init__(self, triangles: list[tuple[int, ...]], secured: int):
        self.triangles, self.secured = triangles, secured

    def split(self, vertices: Any) -> Triangles:
        apart, old = set(map(whole, vertices)).isdisjoint, self.triangles
        spend(len(old))
        self.triangles = list(filter(apart, old))
        return Triangles([t for t in old if not apart(t)], 0)

    def branch(self, corners: Any) -> Triangles:
        triangle = tuple(sorted(map(whole, corners)))
        spend(len(self.triangles))
        self.triangles.remove(triangle)
        return Triangles(list(filter(set(triangle).isdisjoint, self.triangles)), self.secured + 1)

    def apply(self, kind: str, content: Any) -> int | None:
        require(kind == "duals", "no such step can stand here")
        one, duals = whole(content[0]), {whole(v): whole(dual) for v, dual in content[1]}
        get = duals.get
        is_covered = (get(a, 0) + get(b, 0) + get(c, 0) >= one for a, b, c in self.triangles)
        require(all(is_covered), "the duals of a triangle add up to less than one")
        return self.secured + sum(duals.values()) // one


def upper_bound(state: Sets | Triangles, steps: Steps) -> int:
    """Reads one proof. After `split` or `branch`, two proofs follow, one for each side."""
    waiting: list[tuple[str, Sets | Triangles | int]] = []
    for kind, content in steps:
        if kind in ("split", "branch"):
            waiting.append((kind, state))
            state = state.split(content) if kind == "split" else state.branch(content)
            continue
        bound = state.apply(kind, content)
        while bound is not None:
            if not waiting:
                return bound
            kind, other = waiting.pop()
            if isinstance(other, int):
                bound = other + bound if kind == "split" else max(other, bound)
            else:
                waiting.append((kind, bound))
                state, bound = other, None
    raise Invalid("the steps end before the proof does")


def connected_bound(graph: Graph, is_in: dict[int, bool], steps: Steps) -> int:
    """The most vertices that a connected cover can leave out."""
    kind, (worth, price) = next(steps)
    require(kind == "price" and whole(worth) > 0, "the first step must be a price")
    charge = {v: whole(price) * max(0, len(graph[v]) - 1) for v in graph}
    state = Sets(graph, {v: max(0, worth - charge[v]) for v in graph}, set(graph))
    state.whole = graph
    spare = sum(map(len, graph.values())) // 2 - len(graph) + len(components(graph, set(graph)))
    return int((upper_bound(state.pinned(is_in), steps) + price * spare) // worth)


def packing_bound(graph: Graph, steps: Steps) -> int:
    later = {v: {u for u in graph[v] if (len(graph[u]), u) > (len(graph[v]), v)} for v in graph}
    corners = ((a, b, c) for a in graph for b in later[a] for c in later[a] & later[b])
    triangles = [tuple(sorted(triangle)) for triangle in corners]
    Progress.work_left += 100 * len(triangles)
    return upper_bound(Triangles(triangles, 0), steps)


def clique_bound(graph: Graph, weights: dict[int, int], pins: dict[int, Any], steps: Steps) -> int:
    """Each step bounds the cliques that hold one of its vertices, and then deletes those."""
    taken = {v for v, pin in pins.items() if pin["in"]}
    left = Sets(graph, weights, {v for v in graph.keys() - pins.keys() if taken <= graph[v]})
    bound = 0
    for kind, content in steps if left.graph else ():
        require(kind in ("peel", "complement"), "no such step can stand here")
        roots = distinct(content, left.graph)
        for v in content if kind == "peel" else ():
            bound = max(bound, left.weight(left.graph[v] | {v}))
            left.remove([v])
        if kind == "complement":
            part = roots.union(*(left.graph[v] for v in roots))
            spend(len(part) ** 2 // 4)
            opposite = {v: part - left.graph[v] - {v} for v in part}
            bound = max(bound, upper_bound(Sets(opposite, weights, part), steps))
            left.remove(roots)
        if not left.graph:
            break
    require(not left.graph, "the steps end before the proof does")
    return bound + sum(weights[v] for v in taken)


# Lower bounds on the number of colours.


def refute(graph: Graph, pins: dict[int, Any], content: Any) -> set[int]:
    """Checks that `colors` are too few, and returns the vertices that this took."""
    k, used = whole(content["colors"]), distinct(content["clique"], graph)
    require(is_clique(graph, used) and not (used and pins), "the clique cannot be given colours")
    fixed = {v: color for color, v in enumerate(content["clique"])}
    fixed |= {v: pin["color"] for v, pin in pins.items() if "color" in pin}
    clauses: list[list[int]] = []
    for literals, source in content["clauses"]:
        require(all(whole(abs(literal)) for literal in literals), "0 is no literal")
        if isinstance(source, list):
            false = set(literals)
            for hint in source:
                spend(len(clauses[whole(hint)]))
                open_literals = [x for x in clauses[hint] if x not in false]
                require(len(open_literals) <= 1, f"a hint of clause {len(clauses)} forces nothing")
                false.update(-x for x in open_literals)
            require(source and not open_literals, f"clause {len(clauses)} does not follow")
        elif source is None:
            (u, color), (v, same) = (divmod(-literal - 1, k) for literal in literals)
            require(color == same and v in graph[u], f"clause {len(clauses)} is about no edge")
            used |= {u, v}
        else:
            v = whole(source)
            spend(k + len(graph[v]))
            allowed = {fixed[v]} & set(range(k)) if v in fixed else set(range(k))
            allowed -= {*pins.get(v, {}).get("avoid", ()), *(fixed.get(u) for u in graph[v])}
            needed = {v * k + color + 1 for color in allowed}
            require(needed <= set(literals), f"clause {len(clauses)} leaves out a colour")
            used.add(v)
        clauses.append(literals)
    require(clauses[-1] == [], "the last clause is not empty")
    return used


def coloring_bound(graph: Graph, pins: dict[int, Any], steps: Steps) -> tuple[int, int]:
    """The colours that the graph needs without its pins, and with them."""
    pinned = max((pin["color"] + 1 for pin in pins.values() if "color" in pin), default=0)
    stack: list[tuple[set[int], int]] = []
    for kind, content in steps:
        if kind == "clique":
            require(is_clique(graph, clique := distinct(content, graph)), "it is no clique")
            stack.append((clique, len(clique)))
        elif kind == "mycielski":
            (inner, needed), apex, shadows = stack.pop(), whole(content[0]), dict(content[1])
            for v, around in induced(graph, inner).items():
                require(around | {apex} <= graph[shadows[v]], f"{v} has no shadow")
            stack.append((inner | {shadows[v] for v in inner} | {apex}, needed + 1))
            require(apex in graph, "the apex is not there")
        elif kind == "join":
            (one, needed), (other, more) = stack.pop(), stack.pop()
            spend(len(one) * len(other) // 8 + len(one) + len(other))
            require(all(other <= graph[v] for v in one), "the two are not fully joined")
            stack.append((one | other, needed + more))
        elif kind == "independence":
            part = distinct(content, graph)
            largest = upper_bound(Sets(graph, dict.fromkeys(part, 1), part), steps)
            stack.append((part, -(-len(part) // largest)))
        elif kind == "refute":
            stack.append((refute(graph, {}, content), content["colors"] + 1))
        else:
            require(kind == "refutePinned", "no such step can stand here")
            refute(graph, pins, content)
            pinned = max(pinned, content["colors"] + 1)
    free = max((needed for _, needed in stack), default=0)
    return free, max(free, pinned)


# Plans.

Costs = dict[frozenset[int], Fraction]


def colors_for_weights(weights: dict[int, int], capacity: int, small: Any) -> int:
    require(2 * whole(small) <= capacity + 1, "its threshold is above half of the capacity")
    counted = (capacity if w > capacity - small else w for w in weights.values() if w >= small)
    return -(-sum(counted) // max(capacity, 1))


def read_colors(claim: Any, units: int) -> tuple[dict[str, int], list[Fraction | None]]:
    """The number of each name, and each colour's capacity in units."""
    listed = claim["colors"]
    count = len(listed) if isinstance(listed, list) else whole(listed)
    require(1 <= count <= 65536, "there are too few or too many")
    colors = listed if isinstance(listed, list) else [{"name": None}] * count
    names = {color["name"]: c for c, color in enumerate(colors) if color["name"] is not None}
    require(len(names) == count or listed == count, "two have one name")
    limits = ([exact(it["capacity"]) for it in (own, claim) if "capacity" in it] for own in colors)
    return names, [min(own) * units if own else None for own in limits]


def check_rules(
    pin: dict[str, Any], index: dict[str, int], names: dict[str, int], colors: dict[int, int]
) -> None:
    def number(color: Any) -> int:
        return names[color] if isinstance(color, str) else whole(color)

    def color_of(name: Any) -> int | None:
        return colors.get(index[str(name)])

    require(pin.keys() <= {"id", "color", "only", "avoid", "with", "after"}, "it is malformed")
    own = color_of(pin["id"])
    is_kept = "color" not in pin or own == number(pin["color"])
    is_kept &= all(color_of(name) == own for name in pin.get("with", ()))
    if own is not None:
        earlier = (color_of(name) for name in pin.get("after", ()))
        is_kept &= own in map(number, pin.get("only", [own]))
        is_kept &= own not in map(number, pin.get("avoid", ()))
        is_kept &= all(color is None or color < own for color in earlier)
    require(is_kept, "a pin is broken")


def cost_of_cliques(graph: Graph, left: Costs, size: int, count: int, cliques: Any) -> Fraction:
    """What the cliques must lose with `count` colours. `left` has what each vertex is worth or, if
    `size` is 2, each edge."""
    total = Fraction(0)
    for listed in cliques:
        clique = distinct(listed, graph)
        require(is_clique(graph, clique) and len(clique) > count, "it is no overfull clique")
        each, larger = divmod(len(clique), count)
        lost = len(clique) - count if size == 1 else larger * each + count * each * (each - 1) // 2
        spend(4 * len(clique) ** size)
        parts = list(map(frozenset, combinations(clique, size)))
        cheapest = sorted(left.get(part, Fraction(1)) for part in parts)[:lost]
        total += sum(cheapest)
        for part in parts:
            left[part] = max(Fraction(0), left.get(part, Fraction(1)) - cheapest[-1])
    return total


def check_assignment(
    claim: Any, index: dict[str, int], graph: Graph, weights: dict[int, int], units: int
) -> dict[str, Any]:
    Progress.place = "the colours"
    names, capacities = read_colors(claim, units)
    size = {"omit": 1, "clash": 2}[claim["overflow"]]
    worth = {frozenset([v]): Fraction(weight, units) for v, weight in weights.items()}
    for u, v, cost in claim.get("costs", ()):
        require(whole(v) in graph[whole(u)], "a cost is for no edge")
        worth[frozenset([u, v])] = exact(cost)

    Progress.place = "the solution"
    entries = claim["solution"]["colors"]
    colors = {index[str(name)]: whole(color) for name, color in entries}
    require(len(colors) == len(entries), "a vertex is repeated")
    loads = [0] * len(capacities)
    for v, color in colors.items():
        loads[color] += weights[v]
    fits = (most is None or load <= most for load, most in zip(loads, capacities, strict=True))
    require(all(fits), "a colour is over its capacity")
    for pin in claim["pins"]:
        check_rules(pin, index, names, colors)
    omitted = {frozenset([v]) for v in graph.keys() - colors.keys()}
    clashes = {frozenset([u, v]) for v in colors for u in graph[v] if colors.get(u) == colors[v]}
    require(not (clashes if size == 1 else omitted), "two colours clash, or a vertex has none")
    value = sum(worth.get(part, 1) for part in omitted | clashes)

    [(kind, content)] = numbered(claim["steps"])
    if kind == "totalCapacity" and size == 1:
        held = [most // 1 for most in capacities if most is not None]
        require(len(held) == len(capacities), "a colour has no capacity")
        largest = max(held)
        light = sum(weight for weight in weights.values() if weight <= largest)
        bound = Fraction(sum(weights.values()) - min(light, sum(held)), units)
    else:
        require(kind == "overfull", "no such step can stand here")
        bound = cost_of_cliques(graph, worth, size, len(capacities), content)

    Progress.place = "the claims"
    require({type(claim["value"]), type(claim["bound"])} <= {int, float}, "one is no number")
    require(claim["value"] == float(value), "the solution has another value")
    require(claim["bound"] <= float(bound), "the steps prove only a weaker bound")
    require(claim["guarantees"] == [], "an assignment has no guarantees")
    figures = {"value": value, "bound": bound}
    printed = {key: int(it) if it % 1 == 0 else float(it) for key, it in figures.items()}
    keys = ("pins", "colors", "capacity", "overflow", "costs")
    assumed = {key: claim[key] for key in keys if key in claim}
    return {"problem": "assignment", **printed, "guarantees": [], **assumed}


# Guarantees.


def is_hole(graph: Graph) -> bool:
    is_cycle = all(len(around) == 2 for around in graph.values())
    return is_cycle and len(graph) > 3 and len(components(graph, set(graph))) == 1


def is_asteroidal(graph: Graph, triple: tuple[int, ...]) -> bool:
    far = ((set(triple) - {v}, set(graph) - graph[v] - {v}) for v in triple)
    return all(any(pair <= part for part in components(graph, rest)) for pair, rest in far)


def is_outside(graph_class: str, whole_graph: Graph, parts: list[set[int]]) -> bool:
    """Whether `parts` are an obstruction: one set of vertices or, for `planar`, a minor."""
    graph = induced(whole_graph, set().union(*parts))
    if graph_class == "planar":
        pairs = {5: combinations(parts, 2), 6: product(parts[:3], parts[3:])}[len(parts)]
        is_joined = all(any(graph[v] & other for v in one) for one, other in pairs)
        return is_joined and all(len(components(graph, part)) == 1 for part in parts)
    degrees = sorted(map(len, graph.values()))
    patterns = {"cluster": [1, 1, 2], "cocluster": [0, 1, 1], "cograph": [1, 1, 2, 2]}
    patterns["p3k1Free"] = [0, 1, 1, 2]
    if graph_class in patterns:
        return degrees == patterns[graph_class]
    if graph_class == "forest":
        return sum(degrees) >= 2 * len(graph) > 0
    if graph_class == "bipartite":
        # A component has an odd cycle exactly if its bipartite double cover is connected.
        double = {2 * v + s: {2 * u + 1 - s for u in graph[v]} for v in graph for s in (0, 1)}
        return len(components(double, set(double))) < 2 * len(components(graph, set(graph)))
    if graph_class in ("chordal", "interval", "split") and is_hole(graph):
        return True
    if len(graph) > 7:
        return False
    if graph_class == "interval":
        return any(is_asteroidal(graph, triple) for triple in combinations(graph, 3))
    complement = {v: set(graph) - graph[v] - {v} for v in graph}
    return graph_class in ("cochordal", "split") and is_hole(complement)


def packed(graph_class: str, graph: Graph, weights: dict[int, int], obstructions: Any) -> int:
    """A lower bound on k, from a fractional packing of obstructions."""
    loads: dict[int, int] = {}
    total, largest_clique = (
        0,
        {"forest": 2, "bipartite": 2, "planar": 4}.get(graph_class, len(graph)),
    )
    for amount, listed in obstructions:
        vertices = distinct([v for part in listed for v in part], graph)
        if len(vertices) > largest_clique and is_clique(graph, vertices):
            total += whole(amount) * (len(vertices) - largest_clique)
        else:
            require(is_outside(graph_class, graph, list(map(set, listed))), "it is no obstruction")
            total += whole(amount)
        loads |= {v: loads.get(v, 0) + amount for v in vertices}
    require(all(load <= weights[v] for v, load in loads.items()), "a vertex is used too often")
    return total


def formula_of(ratio: Fraction, factor: int, constant: int, sign: int) -> str:
    """A guarantee's right-hand side, as nearopt writes it."""
    worse, better = ("+", "-") if sign > 0 else ("-", "+")
    distance = f" {worse} {factor if factor > 1 else ''}k" if factor else ""
    if ratio == 0:
        return f"{sign * constant}{distance}"
    times = "" if ratio == 1 else f"{float(ratio)!r}".removesuffix(".0") + " "
    rest = f" {worse if constant > 0 else better} {abs(constant)}" if constant else ""
    return f"{times}OPT{distance}{rest}"


# The solution, and the certificate as a whole.


def check_solution(
    problem: str, graph: Graph, pins: dict[int, Any], entries: list[Any], per_component: bool
) -> set[int]:
    """Returns what the value counts or weighs: vertices, colours, or a corner of each triangle."""
    if problem == "coloring":
        colors = {v: whole(color) for v, color in entries}
        require(len(colors) == len(entries) == len(graph), "not every vertex has one colour")
        require(all(colors[u] != colors[v] for v in graph for u in graph[v]), "two colours clash")
        for v, pin in pins.items():
            is_kept = colors[v] == pin.get("color", colors[v])
            require(is_kept and colors[v] not in pin.get("avoid", ()), "a pin is broken")
        return set(colors.values())
    is_packing = problem == "trianglePacking"
    chosen = distinct([v for entry in entries for v in entry] if is_packing else entries, graph)
    require(all(pin["in"] is (v in chosen) for v, pin in pins.items()), "a pin is broken")
    if is_packing:
        require(not any(pin["in"] for pin in pins.values()), "a packing cannot pin a vertex in")
        require(all(len(t) == 3 and is_clique(graph, set(t)) for t in entries), "no triangle")
        return {corners[0] for corners in entries}
    if problem == "clique":
        require(is_clique(graph, chosen), "it is no clique")
        return chosen
    apart = chosen if problem == "independentSet" else set(graph) - chosen
    require(all(graph[v].isdisjoint(apart) for v in apart), "an edge makes it invalid")
    if problem == "connectedVertexCover":
        parts = components(graph, set(graph)) if per_component else [set(graph)]
        require(all(len(components(graph, part & chosen)) <= 1 for part in parts), "disconnected")
    return chosen


def numbered(steps: list[Any]) -> Steps:
    for number, step in enumerate(steps):
        Progress.place = f"step {number}"
        [(kind, content)] = step.items()
        Progress.place = f"step {number} ({kind:.20})"
        yield kind, content


def check(graph_path: str, certificate_path: str) -> dict[str, Any]:
    Progress.place = "the certificate"
    claim = json.loads(read_file(certificate_path), object_pairs_hook=without_repeats)
    require(claim["format"] == "nearopt certificate", "it is no certificate")
    require(whole(claim["version"]) == 1, "its version needs a newer checker")
    problem, per_component = claim["problem"], claim["perComponent"]
    sign = 1 if MINIMIZES[problem] else -1
    require(isinstance(per_component, bool), "`perComponent` must be true or false")
    index = {str(name): v for v, name in enumerate(claim["vertices"])}

    Progress.place = "the graph"
    given_weights, edges = read_graph(read_file(graph_path), len(claim["vertices"]))
    require(given_weights.keys() == index.keys(), "the certificate has other vertices")
    require(len(index) == len(claim["vertices"]), "the certificate repeats a vertex")
    graph: Graph = {v: set() for v in index.values()}
    for u, v in ((index[a], index[b]) for a, b in edges if a != b):
        graph[u].add(v)
        graph[v].add(u)
    require(sum(map(len, graph.values())) == 2 * claim["edges"], "the certificate has other edges")

    Progress.place = "the weights"
    weights, errors, units = dict.fromkeys(graph, 1), dict[int, Fraction](), 1
    has_capacity = problem == "coloring" and "capacity" in claim
    if has_capacity or problem in ("assignment", "vertexCover", "independentSet", "clique"):
        require(whole(claim["decimals"]) <= 300, "there are too many decimals")
        units = 10 ** claim["decimals"]
        weights = dict(zip(graph, map(whole, claim.get("weights", [1] * len(graph))), strict=True))
        given = [given_weights[name] for name in index]
        errors = rounding_errors(given, list(weights.values()), claim["decimals"])
    if problem == "assignment":
        return check_assignment(claim, index, graph, weights, units)
    if has_capacity:
        # Only the capacity is about weights. The value counts colours.
        sizes, capacity = weights, exact(claim["capacity"]) * units // 1
        weights, errors, units = dict.fromkeys(graph, 1), {}, 1
    too_light = sum(error for error in errors.values() if error > 0)
    too_heavy = too_light - sum(errors.values())

    Progress.place = "the pins"
    pins = {index[str(pin["id"])]: pin for pin in claim["pins"]}
    fields = [{"id", "color"}, {"id", "avoid"}] if problem == "coloring" else [{"id", "in"}]
    require(len(pins) == len(claim["pins"]), "a vertex has two")
    for pin in pins.values():
        require(set(pin) in fields, "a pin does not suit the problem")
        list(map(whole, [pin.get("color", 0), *pin.get("avoid", ())]))

    Progress.place = "the solution"
    entries: list[Any]
    if problem == "coloring":
        entries = [(index[str(name)], color) for name, color in claim["solution"]["colors"]]
    elif problem == "trianglePacking":
        entries = [[index[str(name)] for name in t] for t in claim["solution"]["triangles"]]
    else:
        entries = [index[str(name)] for name in claim["solution"]["vertices"]]
    counted = check_solution(problem, graph, pins, entries, per_component)
    if has_capacity:
        loads = dict.fromkeys(counted, 0)
        for v, color in entries:
            loads[color] += sizes[v]
        require(all(load <= capacity for load in loads.values()), "a colour is over its capacity")
    rounded_value = sum(weights.get(v, 1) for v in counted)
    if problem == "coloring" and pins:
        rounded_value = max(counted) + 1
    value = Fraction(rounded_value + sum(errors.get(v, 0) for v in counted))

    steps, colors_needed = numbered(claim["steps"]), 0
    is_in = {v: pin.get("in") is (sign < 0) for v, pin in pins.items()}
    bound: int | Fraction
    if has_capacity:
        colors_needed, bound = coloring_bound(graph, pins, numbered(claim["steps"][:-1]))
        [(kind, small)] = deque(steps, maxlen=1)
        require(kind == "weights", "no such step can stand here")
        bound = max(bound, colors_for_weights(sizes, capacity, small))
    elif problem == "coloring":
        colors_needed, bound = coloring_bound(graph, pins, steps)
    elif problem == "trianglePacking":
        bound = packing_bound(induced(graph, graph.keys() - pins.keys()), steps)
    elif problem == "clique":
        bound = clique_bound(graph, weights, pins, steps) + too_light
    elif problem == "connectedVertexCover":
        bound = max(0, len(graph) - connected_bound(graph, is_in, steps))
    else:
        most = upper_bound(Sets(graph, weights, set(graph)).pinned(is_in), steps)
        bound = most + too_light if sign < 0 else max(0, sum(weights.values()) - most - too_heavy)
    require(next(steps, None) is None, "it comes after the end of the proof")

    Progress.place = "the claims"

    def printed(amount: int | Fraction) -> float:
        """The nearest double, which is all that a claim in JSON can be held to."""
        return int(amount // units) if amount % units == 0 else float(Fraction(amount, units))

    require({type(claim["value"]), type(claim["bound"])} <= {int, float}, "one is no number")
    is_value = claim["value"] in (printed(value), printed(rounded_value))
    require(is_value, "the solution has another value")
    require(sign * claim["bound"] <= sign * printed(bound), "the steps prove only a weaker bound")
    guarantees = []
    for number, row in enumerate(claim["guarantees"]):
        Progress.place = f"guarantee {number}"
        name, ratio, factor = row["class"], exact(row["ratio"]), whole(row["factor"])
        require(name in CLASSES and whole(abs(row["constant"])) < 2**53, "it is malformed")
        formula = formula_of(ratio, factor, row["constant"], sign)
        require(row.get("formula", formula) == formula, f"its formula should read {formula}")
        k = max(0, packed(name, graph, weights, row["obstructions"]) - too_heavy)
        k = max(k, colors_needed - {"bipartite": 2, "planar": 4}.get(name, colors_needed))
        holds = sign * (value - ratio * bound) <= factor * k + row["constant"] * units
        require(holds, "the bound and the obstructions do not prove it")
        guarantees.append({key: row[key] for key in ("class", "ratio", "factor", "constant")})

    figures = {"problem": problem, "value": printed(value), "bound": printed(bound)}
    assumed = {"pins": claim["pins"], "perComponent": per_component}
    assumed |= {"capacity": claim["capacity"]} if has_capacity else {}
    return {**figures, "guarantees": guarantees, **assumed}


def main() -> int:
    try:
        require(len(sys.argv) == 3, "usage: check.py GRAPH CERTIFICATE")
        print(json.dumps(check(*sys.argv[1:])))
    except Exception as error:
        # Whatever else goes wrong, such as a missing member or a wrong type, is a malformed file.
        fault = (
            error if isinstance(error, Invalid | OSError) else f"it is malformed ({error!r:.200})"
        )
        print(f"not valid: {Progress.place}: {fault}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
