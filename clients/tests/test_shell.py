import itertools
import json
import re
import subprocess

import networkx as nx

from support import ROOT, follow_readme, is_cover, least_cover

FOLDER = ROOT / "clients/shell"


def test_readme(clone):
    _, monitors = follow_readme("shell", clone)
    network = json.loads((FOLDER / "network.json").read_text())
    graph = nx.Graph(network["links"])
    nx.set_node_attributes(graph, network["costs"], "cost")
    cheapest, connected = (set(sites.split(", ")) for sites in re.findall(r"\) at (.*)", monitors))

    def is_connected_cover(sites):
        return is_cover(graph, set(sites)) and nx.is_connected(graph.subgraph(sites))

    assert is_cover(graph, cheapest)
    assert sum(map(network["costs"].get, cheapest)) == least_cover(graph, "cost")
    assert is_connected_cover(connected)
    assert not any(map(is_connected_cover, itertools.combinations(graph, len(connected) - 1)))


def test_a_refusal_fails_with_its_reason(tmp_path):
    (tmp_path / "bad.json").write_text('{"costs": {"a": -1}, "links": [["a", "b"]]}')
    command = [FOLDER / "monitors.sh", tmp_path / "bad.json"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, "")
    assert "weight" in done.stderr
