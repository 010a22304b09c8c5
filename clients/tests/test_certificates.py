"""protocol/check.py against brute force: on true certificates, and on damaged ones."""

import copy
import gzip
import importlib.util
import itertools
import json
import random
import subprocess
import sys

import networkx as nx
import pytest

import nearopt
from brute_force import MAXIMIZED, is_closer, is_member, optimum
from support import ROOT, run

CHECKER = ROOT / "protocol/check.py"
STORED = ROOT / "clients/tests/certificates-version-1.json.gz"
PROBLEMS = ["vertexCover", "independentSet", "connectedVertexCover", "coloring", "trianglePacking"]
PROBLEMS += ["clique"]
KINDS = {"exclude", "struction", "twin", "split", "branch", "cliques", "price", "connect", "duals"}
KINDS |= {"clique", "join", "mycielski", "independence", "refute", "refutePinned"}

spec = importlib.util.spec_from_file_location("check", CHECKER)
checker = importlib.util.module_from_spec(spec)
spec.loader.exec_module(checker)


@pytest.fixture
def check(capsys, monkeypatch):
    """Runs the checker in this process. Returns what it prints, or None if it refuses."""

    def check(graph, certificate):
        files = {"graph": nx.node_link_data(graph, edges="edges"), "certificate": certificate}
        monkeypatch.setattr(checker, "read_file", lambda name: json.dumps(files[name]))
        monkeypatch.setattr(sys, "argv", ["check.py", *files])
        monkeypatch.setattr(checker.Progress, "work_left", 1_000_000)
        code, (out, err) = checker.main(), capsys.readouterr()
        assert (code, bool(out), bool(err)) in [(0, True, False), (1, False, True)]
        check.message = err
        return json.loads(out) if code == 0 else None

    return check


def assert_true(graph, printed):
    problem, value = printed["problem"], printed["value"]
    best = optimum(graph, problem, printed["pins"], printed["perComponent"])
    sign = -1 if problem in MAXIMIZED else 1
    assert sign * printed["bound"] <= sign * best <= sign * value
    for row in printed["guarantees"]:
        error = sign * (value - row["ratio"] * best) - row["constant"]
        assert error <= 0 or not is_closer(graph, problem, row["class"], error / row["factor"]), row


def random_graph(rng, size, is_weighted):
    graph = nx.gnp_random_graph(size, rng.choice([0.2, 0.35, 0.5, 0.8]), seed=rng.randrange(2**30))
    for _, data in graph.nodes(data=True):
        data["weight"] = rng.choice([0, 0.25, 1, 1, 2, 7.5]) if is_weighted else 1
    return graph


def random_pin(rng, problem):
    if problem == "coloring":
        return rng.choice([{"color": rng.randrange(4)}, {"avoid": rng.sample(range(4), 2)}])
    return {"in": problem != "trianglePacking" and rng.random() < 0.5}


@pytest.mark.parametrize("problem", PROBLEMS)
def test_edited_and_pinned_graphs_are_certified_optimal(problem, daemon, check):
    rng = random.Random(problem)
    for case in range(25):
        graph = random_graph(rng, rng.randrange(2, 10), is_weighted=case % 2)
        stored, per_component = daemon.load(graph, weight="weight"), case % 3 > 0
        pins = {}
        for _ in range(4):
            if optimum(graph, problem, pins.values(), per_component) is not None:
                stored.solve(problem, algorithm="exact", per_component=per_component)
                certified = stored.certify(problem, per_component=per_component)
                printed = check(graph, certified.certificate)
                assert printed, check.message
                assert_true(graph, printed)
                assert printed["bound"] == certified.certified_bound == certified.value
                assert len(printed["guarantees"]) == len(certified.guarantees) > 0
            u, v = rng.sample(list(graph), 2)
            edit = "remove_edge" if graph.has_edge(u, v) else "add_edge"
            for edited in (graph, stored):
                getattr(edited, edit)(u, v)
            if rng.random() < 0.6:
                pin = pins[u] = {"id": u, **random_pin(rng, problem)}
                stored.pin(
                    problem, u, pin.get("in"), color=pin.get("color"), avoid=pin.get("avoid")
                )


def poor_start(graph, problem, result):
    """The optimal `result`, made worse by one."""
    if problem == "coloring":
        return {**result.colors, 0: max(result.colors.values()) + 1}
    if problem == "trianglePacking":
        return result.triangles[1:]
    if problem in ("independentSet", "clique"):
        return sorted(result.vertices)[1:]
    return result.vertices | set(sorted(set(graph) - result.vertices)[:1])


@pytest.mark.parametrize("problem", PROBLEMS)
def test_guarantees_of_poor_solutions_are_proved_by_obstructions(problem, daemon, check):
    rng, packed = random.Random(problem), 0
    for case in range(30):
        graph = random_graph(rng, 8, is_weighted=case % 2)
        stored = daemon.load(graph, weight="weight")
        start = poor_start(graph, problem, stored.solve(problem, per_component=True))
        stored.solve(problem, start=start, repair="stable", per_component=True)
        certificate = stored.certify(problem, per_component=True).certificate
        printed = check(graph, certificate)
        assert printed, check.message
        assert_true(graph, printed)
        packed += sum(bool(row["obstructions"]) for row in certificate["guarantees"])
    assert packed >= 5


def test_larger_graphs_need_the_searches(daemon, check):
    rng = random.Random(1)
    for problem, _ in itertools.product(PROBLEMS, range(8)):
        graph = nx.gnm_random_graph(40, rng.choice([70, 100, 140]), seed=rng.randrange(2**30))
        nx.set_node_attributes(graph, {v: rng.choice([2, 3, 5]) for v in graph}, "weight")
        stored = daemon.load(graph, weight="weight")
        best = stored.solve(problem, algorithm="exact", per_component=True).value
        certificate = stored.certify(problem, per_component=True).certificate
        assert check(graph, certificate)["bound"] == best, problem


@pytest.mark.parametrize(("size", "density"), [(45, 0.5), (70, 0.93)])
def test_a_clique_is_certified_by_its_roots_or_by_its_complement(size, density, daemon, check):
    """No damage to a step proves less than the optimum, and no proof outlasts a larger clique."""
    rng, graph = random.Random(size), nx.gnp_random_graph(size, density, seed=1)
    certificate = daemon.load(graph).certify("clique").certificate
    members, best = nx.max_weight_clique(graph, weight=None)
    assert check(graph, certificate)["bound"] == best
    longest = max(len(step.get("complement", ())) for step in certificate["steps"])
    assert longest == (1 if density < 0.9 else size)
    for _ in range(20):
        damaged = {**copy.deepcopy(certificate), "guarantees": [], "bound": 10**6}
        damage(damaged, rng.choice(damaged["steps"]), rng)
        printed = check(graph, damaged)
        assert not printed or printed["bound"] >= best
    for v in rng.sample(sorted(set(graph) - set(members)), 5):
        larger = nx.Graph([*graph.edges, *((u, v) for u in members)])
        assert not check(larger, {**certificate, "edges": larger.size()})


def stored_cases():
    for graph, certificate in json.loads(gzip.decompress(STORED.read_bytes())):
        yield nx.node_link_graph(graph, edges="edges"), certificate


def test_version_1_is_still_accepted_with_every_kind_of_step(check):
    kinds = set()
    for graph, certificate in stored_cases():
        printed = check(graph, certificate)
        assert (printed["value"], printed["bound"]) == (certificate["value"], certificate["bound"])
        kinds.update(*certificate["steps"])
    assert kinds == KINDS


def places(value):
    """Every container in a JSON value, with each of its keys."""
    keys = (
        range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ()
    )
    for key in keys:
        yield value, key
        yield from places(value[key])


def damage(certificate, part, rng):
    container, key = rng.choice(list(places(part)))
    old = container[key]
    junk = [None, "x", [], {}, -1, 0, 1.5, True, 10**40, [old], rng.choice([*KINDS])]
    action = rng.randrange(6)
    if action == 0:
        del container[key]
    elif action == 1 and isinstance(container, list):
        container.insert(key, copy.deepcopy(old))
    elif action >= 3 and type(old) is int:
        container[key] = rng.choice(
            [old - 1, old + 1, -old, rng.randrange(len(certificate["vertices"]))]
        )
    else:
        container[key] = rng.choice(junk)


def test_no_damage_to_a_step_proves_more_than_the_optimum(check):
    rng = random.Random(2)
    for graph, certificate in stored_cases():
        if certificate["value"] != certificate["bound"]:
            continue
        sign = -1 if certificate["problem"] in MAXIMIZED else 1
        for kind in sorted(set().union(*certificate["steps"])):
            for _ in range(10):
                damaged = {**copy.deepcopy(certificate), "guarantees": []}
                # With the weakest claim, whatever the steps do prove is printed.
                damaged["bound"] = 0 if sign > 0 else 10**6
                damage(damaged, rng.choice([s for s in damaged["steps"] if kind in s]), rng)
                printed = check(graph, damaged)
                assert not printed or sign * printed["bound"] <= sign * certificate["value"], (
                    damaged
                )


def test_a_certificate_proves_nothing_false_of_a_changed_graph_or_after_any_damage(check):
    rng, outcomes = random.Random(3), set()
    for graph, certificate in stored_cases():
        for round_number in range(24 if len(graph) <= 12 else 0):
            changed, damaged = graph.copy(), copy.deepcopy(certificate)
            u, v = rng.sample(list(graph), 2)
            if round_number % 3 == 0:
                damage(damaged, damaged, rng)
            elif round_number % 3 == 1 and damaged["guarantees"]:
                damage(damaged, damaged["guarantees"], rng)
            else:
                (changed.remove_edge if changed.has_edge(u, v) else changed.add_edge)(u, v)
                damaged["edges"] = changed.size()
            printed = check(changed, damaged)
            outcomes.add(bool(printed))
            if printed and (changed.edges != graph.edges or printed != check(graph, certificate)):
                assert_true(changed, printed)
    assert outcomes == {True, False}


def test_a_proof_of_a_tight_bound_fails_once_an_edit_improves_the_optimum(daemon, check):
    rng, refused = random.Random(4), 0
    for graph, certificate in stored_cases():
        problem, pins = certificate["problem"], certificate["pins"]
        if certificate["value"] != certificate["bound"] or pins:
            continue
        edits = list(nx.non_edges(graph) if problem == "trianglePacking" else graph.edges)
        for u, v in rng.sample(edits, min(len(edits), 12)):
            changed = graph.copy()
            (changed.remove_edge if changed.has_edge(u, v) else changed.add_edge)(u, v)
            better = daemon.load(changed, weight="weight").solve(problem, per_component=True).value
            sign = -1 if problem in MAXIMIZED else 1
            if sign * better < sign * certificate["bound"]:
                assert not check(changed, {**certificate, "edges": changed.size()})
                refused += 1
    assert refused > 30


PATH, C4, TRIANGLE = [(0, 1), (1, 2)], [(0, 1), (1, 2), (2, 3), (3, 0)], [(0, 1), (1, 2), (0, 2)]
END = {"cliques": []}


def refutation(*clauses, clique=()):
    return {"refute": {"colors": 2, "clique": list(clique), "clauses": list(clauses)}}


@pytest.mark.parametrize(
    ("problem", "edges", "steps", "fault"),
    [
        ("vertexCover", PATH, [{"exclude": [0]}], "chain is short"),
        ("vertexCover", PATH, [{"exclude": [0, 1, 2]}], "chain is short"),
        ("vertexCover", PATH, [{"exclude": [0, 1]}], "can lose"),
        ("vertexCover", PATH, [{"exclude": [0, 2]}], "cannot be swapped"),
        ("vertexCover", PATH, [{"twin": [0, 1]}], "differ"),
        ("vertexCover", PATH, [{"twin": [0, 0]}], "repeated"),
        ("vertexCover", PATH, [{"struction": [1, []]}], "sets are wrong"),
        ("vertexCover", C4, [{"struction": [1, [[3, 0, 2]]]}], "in use"),
        ("vertexCover", PATH, [{"cliques": [[1, [[0, 1, 2]]]]}], "no clique"),
        ("vertexCover", PATH, [{"cliques": [[-1, [[0]]]]}], "whole number"),
        ("vertexCover", C4, [{"cliques": [[1, [[0, 1], [2, 3]]]]}], "no conflict"),
        ("vertexCover", PATH, [{"connect": None}], "no such step"),
        ("vertexCover", PATH, [{"branch": [1]}, END], "end before"),
        ("vertexCover", PATH, [END, END], "after the end"),
        ("connectedVertexCover", C4, [END], "malformed"),
        ("connectedVertexCover", C4, [{"price": [1, -1]}, END], "whole number"),
        (
            "connectedVertexCover",
            C4,
            [{"price": [1, 0]}, {"twin": [0, 2]}, {"connect": None}],
            "no such",
        ),
        ("trianglePacking", TRIANGLE, [{"duals": [4, [[0, 1], [1, 1], [2, 1]]]}], "less than one"),
        ("trianglePacking", TRIANGLE, [{"duals": [1, [[0, 1], [9, -1]]]}], "whole number"),
        ("clique", PATH, [{"peel": [0, 1]}], "end before"),
        ("clique", PATH, [{"peel": [0, 0, 1, 2]}], "repeated"),
        ("clique", PATH, [{"peel": [1, 0, 2]}], "weaker bound"),
        ("clique", PATH, [{"peel": [0, 1, 2]}, {"peel": []}], "after the end"),
        ("clique", PATH, [END], "no such step"),
        ("clique", PATH, [{"complement": [1]}, {"cliques": [[1, [[0, 1]]]]}], "no clique"),
        ("coloring", PATH, [{"clique": [0, 1, 2]}], "no clique"),
        ("coloring", PATH, [{"clique": [0, 1]}, {"clique": [2]}, {"join": None}], "not fully"),
        ("coloring", C4, [{"clique": [0, 1]}, {"mycielski": [2, [[0, 0], [1, 1]]]}], "no shadow"),
        ("coloring", PATH, [refutation([[], 0])], "leaves out"),
        ("coloring", PATH, [refutation([[], 1], clique=[0, 2])], "clique cannot"),
        ("coloring", PATH, [refutation([[-1, -5], None])], "no edge"),
        ("coloring", PATH, [refutation([[-1, -4], None])], "no edge"),
        ("coloring", PATH, [refutation([[1, 2], 0], [[], [0]])], "forces nothing"),
        ("coloring", PATH, [refutation([[1, 2], 0], [[1], [0]])], "does not follow"),
        ("coloring", PATH, [refutation([[], []])], "does not follow"),
        ("coloring", PATH, [refutation([[1, 2], 0])], "not empty"),
    ],
)
def test_each_unsound_step_is_refused(problem, edges, steps, fault, daemon, check):
    graph = nx.Graph(edges)
    assert not check(graph, {**daemon.load(graph).certify(problem).certificate, "steps": steps})
    assert fault in check.message


@pytest.mark.parametrize("graph_class", sorted(checker.CLASSES - {"planar"}))
def test_the_checker_takes_no_member_of_a_class_for_an_obstruction(graph_class):
    graphs = nx.graph_atlas_g()[1:209]
    found = [
        graph
        for graph in graphs
        if checker.is_outside(graph_class, {v: set(graph[v]) for v in graph}, [set(graph)])
    ]
    assert found
    assert not any(is_member(graph, graph_class) for graph in found)


@pytest.mark.parametrize(("graph_class", "k"), [("forest", 4), ("bipartite", 4), ("planar", 2)])
def test_a_clique_counts_for_all_that_it_must_lose(graph_class, k):
    clique = {v: set(range(6)) - {v} for v in range(6)}
    assert checker.packed(graph_class, clique, dict.fromkeys(clique, 1), [[1, [[*clique]]]]) == k


def test_the_checker_finds_the_cut_vertices():
    for graph in nx.graph_atlas_g():
        found = checker.cut_vertices({v: set(graph[v]) for v in graph})
        assert found == set(nx.articulation_points(graph))


def test_rounded_weights_weaken_the_certified_bound(daemon, check):
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, dict(enumerate([0.00014, 0.00006, 3e11, 3.1e11])), "weight")
    with pytest.warns(nearopt.DataWarning):
        stored = daemon.load(graph, weight="weight")
    for problem, sign, best in [
        ("vertexCover", 1, 3e11 + 0.00006),
        ("independentSet", -1, 3.1e11 + 0.00014),
    ]:
        certified = stored.certify(problem)
        printed = check(graph, certified.certificate)
        assert sign * certified.certified_bound <= sign * printed["bound"] <= sign * best


def test_the_manual_and_bad_files(clone):
    (clone / "protocol").symlink_to(ROOT / "protocol")
    commands = (ROOT / "protocol/certificates.md").read_text().split("```")[1].removeprefix("sh")
    assert json.loads(run("bash", "-ec", commands, cwd=clone).splitlines()[-1])["bound"] == 3
    (clone / "path.col").write_text("c weights\np edge 3 2\nn 2 2.5\ne 1 2\ne 2 3\n")
    run(
        "nearopt",
        "solve",
        "path.col",
        "-p",
        "vertex-cover",
        "--certificate",
        "path.proof",
        cwd=clone,
    )
    assert (
        json.loads(run(sys.executable, CHECKER, "path.col", "path.proof", cwd=clone))["bound"] == 2
    )
    proof = (clone / "path.proof").read_text()
    for graph, text, words in [
        ("exams.json", proof, "other vertices"),
        ("missing.col", proof, "No such file"),
        ("path.col", proof[:-9], "the certificate"),
        ("path.col", "[" * 100_000, "the certificate"),
        ("path.col", proof.replace('"version":1', '"version":2'), "newer"),
        ("path.col", proof.replace('"bound":2', '"bound":2.5'), "weaker bound"),
        ("path.col", proof.replace('"steps":[', '"steps":[{"twin":[0,1]},'), "step 0 (twin)"),
    ]:
        (clone / "bad").write_text(text)
        command = [sys.executable, CHECKER, graph, "bad"]
        done = subprocess.run(command, cwd=clone, capture_output=True, text=True, timeout=60)
        assert (done.returncode, done.stdout) == (1, "")
        assert words in done.stderr
        assert "Traceback" not in done.stderr
