"""What the tests of all clients share: READMEs to follow, and optima found independently."""

import itertools
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import networkx as nx
import psutil

ROOT = Path(__file__).resolve().parents[2]
TIMEOUT_SECONDS = 120
# This builds the binary, so .ci/packages runs it.
INSTALL = "pip install .\n"


def blocks(client):
    return blocks_of(ROOT / "clients" / client / "README.md")


def blocks_of(page):
    """The fenced blocks of a page, as (language, text)."""
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


def follow_readme(client, folder):
    return follow_page(ROOT / "clients" / client / "README.md", folder)


def follow_page(page, folder):
    """Do as a page says, yielding after each `text` block, which must be the last step's output.

    A block that opens with a file's name in a comment is saved under it. Any other is run.
    """
    output = None
    for language, text in blocks_of(page):
        if language == "text":
            assert output == text
            yield output
        elif name := re.match(r"(?://|#) (\w+\.\w+)\n", text):
            (folder / name[1]).write_text(text)
        elif text != INSTALL:
            shell = ["bash", "-e", "-o", "pipefail"]
            hosts = {"sh": shell, "python": [sys.executable], "r": ["Rscript"]}
            output = run(*hosts[language], "-e" if language == "r" else "-c", text, cwd=folder)


def run(*command, **options):
    done = subprocess.run(
        command, capture_output=True, text=True, timeout=TIMEOUT_SECONDS, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def daemons():
    """The running daemons that the current test started, through however many other processes."""
    mark = os.environ["CLIENT_TEST_MARK"]
    return [
        process
        for process in psutil.process_iter(["name", "environ"])
        if process.info["name"] == "nearopt"
        and (process.info["environ"] or {}).get("CLIENT_TEST_MARK") == mark
    ]


def eventually(is_true, seconds=TIMEOUT_SECONDS):
    deadline = time.monotonic() + seconds
    while not (outcome := is_true()) and time.monotonic() < deadline:
        time.sleep(0.02)
    return outcome


def is_idle(process):
    before = process.cpu_times().user
    time.sleep(0.5)
    return process.cpu_times().user == before


def hard_graph():
    """A graph whose chromatic number no solver will prove."""
    return nx.gnp_random_graph(300, 0.5, seed=1)


def is_cover(graph, vertices):
    return vertices <= set(graph) and all(u in vertices or v in vertices for u, v in graph.edges)


def is_coloring(graph, colors):
    return set(colors) == set(graph) and all(colors[u] != colors[v] for u, v in graph.edges)


def is_packing(graph, triangles):
    sides = [side for triangle in triangles for side in itertools.combinations(triangle, 2)]
    corners = set(itertools.chain(*triangles))
    return len(corners) == 3 * len(triangles) and all(graph.has_edge(*side) for side in sides)


def least_cover(graph, weight=None):
    weights = {node: data[weight] if weight else 1 for node, data in graph.nodes(data=True)}
    complement = nx.complement(graph)
    nx.set_node_attributes(complement, weights, "weight")
    return sum(weights.values()) - nx.max_weight_clique(complement)[1]


def most_triangles(graph):
    triangles = [
        frozenset(clique) for clique in nx.enumerate_all_cliques(graph) if len(clique) == 3
    ]
    apart = nx.empty_graph(triangles)
    apart.add_edges_from((a, b) for a, b in itertools.combinations(triangles, 2) if not a & b)
    return nx.max_weight_clique(apart, weight=None)[1]


def least_colors(graph):
    order = list(nx.coloring.strategy_connected_sequential_bfs(graph, {}))

    def extends(colors, count):
        if len(colors) == len(order):
            return True
        node = order[len(colors)]
        opened = max(colors.values(), default=-1) + 2
        free = set(range(min(count, opened))) - {colors.get(other) for other in graph[node]}
        return any(extends({**colors, node: color}, count) for color in free)

    clique = nx.max_weight_clique(graph, weight=None)[1]
    return next(count for count in itertools.count(clique) if extends({}, count))
