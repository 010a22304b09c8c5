"""protocol/check.py refuses files with two readings, and claims that are only nearly true."""

import json
import random
import subprocess
import sys

import pytest

from support import ROOT, run

PATH = "p edge 3 2\ne 1 2\ne 2 3\n"
NODES = '"nodes": [{"id": 1}, {"id": 2%s}, {"id": 3}]'
LINKS = '"links": [{"source": 1, "target": 2}, {"source": 2, "target": 3%s}]'


def path_as_json(node="", link="", more=""):
    return f"{{{NODES % node}, {LINKS % link}{more}}}"


def weighted_path(*weights):
    return PATH + "".join(f"n {v} {weight!r}\n" for v, weight in enumerate(weights, 1))


@pytest.fixture
def certify(tmp_path):
    def certify(graph, problem):
        (tmp_path / "honest").write_text(graph)
        command = ["solve", "honest", "-p", problem, "--certificate", "-"]
        return json.loads(run("nearopt", *command, cwd=tmp_path))

    return certify


@pytest.fixture
def refusal(tmp_path):
    """Runs the checker, and returns its complaint: an empty one if it accepts."""

    def refusal(graph, certificate):
        (tmp_path / "graph").write_bytes(graph.encode())
        text = certificate if isinstance(certificate, str) else json.dumps(certificate)
        (tmp_path / "proof").write_text(text)
        command = [sys.executable, ROOT / "protocol/check.py", "graph", "proof"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == bool(done.stderr)
        return done.stderr

    return refusal


@pytest.mark.parametrize(
    ("graph", "fault"),
    [
        (path_as_json(node=', "Weight": 9'), "lower case"),
        (path_as_json(node=', "weight": 9, "weight": 1'), "repeats a key"),
        (path_as_json(node=', "data": {"weight": 9}'), "out of 'data'"),
        (path_as_json(node=', "Attributes": {"WEIGHT": 9}'), "out of"),
        (path_as_json(node=', "weight": true'), "no number"),
        (path_as_json(node=', "weight": "0_1"'), "no number"),
        (path_as_json(link=', "Target": 1'), "lower case"),
        (path_as_json(link=', "target": 3'), "repeats a key"),
        (path_as_json(more=', "Links": [[1, 3]]'), "one of `links`"),
        (path_as_json(more=', "vertices": [4]'), "one of `links`"),
        (path_as_json(more=', "elements": {}'), "one of `links`"),
        (path_as_json().replace('"id": 1', '"id": true'), "neither a string"),
        *((PATH.replace("\ne 2", f"\nc note{end}e 2"), "control") for end in "\f\v\x1c\x85\u2028"),
        (PATH.replace("3 2", "5 3 2"), "does not start"),
        (PATH.replace("edge", "hs"), "does not start"),
        ("1 2\n" + PATH, "does not start"),
    ],
)
def test_a_graph_with_two_readings_is_refused(graph, fault, certify, refusal):
    assert fault in refusal(graph, certify(PATH, "independent-set"))


@pytest.mark.parametrize(
    "graph",
    [
        path_as_json(node=', "Label": "x", "label": "y", "data": {"x": 1}', link=', "Weight": 4'),
        path_as_json(node=', "weight": "2.5"').replace('"id": 1', '"id": 1.0'),
        "\ufeffc é\r\n" + PATH.replace("\n", "\r\n") + "n 2 1e1\r\n",
        "p td 3 2\n1 2\n2 3\n",
    ],
)
def test_a_graph_with_one_reading_is_accepted(graph, certify, refusal):
    assert not refusal(graph, certify(graph, "independent-set"))


def test_a_certificate_may_not_repeat_a_key(certify, refusal):
    text = json.dumps(certify(PATH, "coloring")).replace("{", '{"bound": 9, ', 1)
    assert "repeats a key" in refusal(PATH, text)


def test_rounding_hides_no_false_claim(certify, refusal):
    nothing = {"weights": [0, 0, 0], "steps": [{"cliques": []}], "guarantees": []}
    for weight, decimals in (0.4, 0), (0.0004, 3):
        graph = weighted_path(weight, weight, weight)
        forged = certify(graph, "independent-set") | nothing | {"decimals": decimals, "bound": 2}
        for value in 0, 2 * weight, 3 * weight:
            assert "rounded more" in refusal(graph, forged | {"value": value})

    graph = weighted_path(2**51, 2**51 + 2, 0)
    honest = certify(graph, "vertex-cover")
    assert not refusal(graph, honest)
    assert "weaker bound" in refusal(graph, honest | {"bound": honest["bound"] + 1})
    assert "another value" in refusal(graph, honest | {"value": honest["value"] - 1})
    assert "rounded more" in refusal(graph, honest | {"weights": [2**51 + 1, 2**51 + 2, 0]})
    assert "no number" in refusal(graph, honest | {"bound": "0"})


def test_honestly_rounded_weights_pass(certify, refusal):
    rng, rounded = random.Random(1), 0
    for case in range(24):
        weights = [rng.random() * 10.0 ** rng.choice([-20, -3, 0, 0, 5, 11]) for _ in range(3)]
        graph = weighted_path(*weights)
        honest = certify(graph, ["vertex-cover", "independent-set"][case % 2])
        assert not refusal(graph, honest), graph
        rounded += [units / 10 ** honest["decimals"] for units in honest["weights"]] != weights
    assert rounded > 12


@pytest.mark.parametrize("problem", ["vertex-cover", "independent-set", "coloring"])
def test_a_formula_must_say_what_was_proved(problem, certify, refusal):
    honest = certify(PATH, problem)
    assert not refusal(PATH, honest)
    for row in honest["guarantees"]:
        assert "formula" in refusal(PATH, honest | {"guarantees": [row | {"formula": "OPT"}]})
