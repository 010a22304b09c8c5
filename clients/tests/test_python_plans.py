"""Plans through the Python package, and their certificates."""

import copy
import itertools
import json
import random

import networkx as nx
import pandas as pd
import pytest
from test_certificates import check  # noqa: F401

import nearopt

STUDENTS = {"ann": ["Algebra", ("Lab", 1), "Drama"], "bob": ["Algebra", ("Lab", 1)]}


def test_a_timetable_keeps_its_names_from_a_frame_of_periods_to_a_frame_of_exams():
    periods = pd.DataFrame({"period": ["Mon", "Tue"], "seats": [2, None]})
    with nearopt.Daemon() as daemon:
        graph = daemon.load(groups=STUDENTS, weigh_by="groups")
        graph.pin("assignment", "Algebra", only="Tue", after=[("Lab", 1)])
        [pin] = graph.pins()
        assert (pin.only, pin.after, pin.with_) == (["Tue"], [("Lab", 1)], None)
        plan = graph.solve("assignment", colors=periods)
        assert plan.named_colors == {"Algebra": "Tue", ("Lab", 1): "Mon"}
        assert (plan.value, plan.omitted, plan.loads) == (1, ["Drama"], [2, 2])
        assert graph.verify(plan)
        frame = plan.to_frame()
        assert frame["color"].isna().tolist() == [False, False, True]
        assert graph.verify("assignment", frame, colors=periods).value == 1
        monday, tuesday = graph.vertex("Drama", "assignment", colors=periods).options
        assert (monday.name, monday.fits, tuesday.blocked_by) == ("Mon", False, ["Algebra"])

        longer = ["Sun", "Mon", "Tue"]
        kept = graph.solve("assignment", colors=longer, start=plan, repair="stable")
        assert (kept.named_colors, kept.moved) == (plan.named_colors, 0)
        with graph.watch("assignment", colors={"Mon": 9, "Tue": 9}, overflow="clash") as watch:
            assert [cost for *_, cost in watch.result().clashes] == [1]
            graph.remove_member("ann", "Drama")
            assert watch.result().clashes == []
        with pytest.warns(nearopt.DataWarning, match="ignores the weights"):
            graph.solve("coloring")
        with pytest.raises(TypeError, match="capacty"):
            graph.solve("coloring", capacty=3)


def least_value(graph, options):
    """By brute force, for a graph with no pins. None if there is no plan."""
    weights = dict(graph.nodes(data="weight"))
    clashes_allowed = options.get("overflow") == "clash"
    choices = [
        *range(options.get("colors", len(graph))),
        *[None] * (options.get("overflow") == "omit"),
    ]

    def value(colors):
        loads = [sum(w for v, w in weights.items() if colors[v] == c) for c in set(colors) - {None}]
        costs = [c for u, v, c in graph.edges(data="cost") if colors[u] == colors[v] is not None]
        if max(loads, default=0) > options["capacity"] or (costs and not clashes_allowed):
            return None
        if "colors" not in options:
            return len(loads)
        return sum(costs) + sum(w for v, w in weights.items() if colors[v] is None)

    values = map(value, itertools.product(choices, repeat=len(graph)))
    return min((it for it in values if it is not None), default=None)


def test_certificates_of_plans_hold_and_no_damage_makes_one_prove_too_much(check):  # noqa: F811
    rng, kinds, proofs = random.Random(1), set(), 0
    with nearopt.Daemon() as daemon:
        for case in range(90):
            graph = nx.gnp_random_graph(5, rng.choice([0.3, 0.7, 0.9]), seed=case)
            nx.set_node_attributes(graph, {v: rng.randint(1, 8) / 2 for v in graph}, "weight")
            nx.set_edge_attributes(
                graph, {edge: rng.randint(1, 6) / 2 for edge in graph.edges}, "cost"
            )
            options = {"capacity": rng.choice([3, 4.2, 6, 99])}
            if overflow := [None, "omit", "clash"][case % 3]:
                options |= {"colors": rng.randint(1, 3), "overflow": overflow}
            if (best := least_value(graph, options)) is None:
                continue
            stored = daemon.load(graph, weight="weight")
            for u, v, cost in graph.edges(data="cost"):
                stored.add_edge(u, v, cost)
            certified = stored.certify("assignment" if overflow else "coloring", **options)
            certificate = certified.certificate
            printed = check(graph, certificate)
            assert printed, check.message
            assert certified.certified_bound <= printed["bound"] <= best == printed["value"]
            kinds |= certificate["steps"][-1].keys()
            proofs += printed["bound"] == best
            assert not check(graph, certificate | {"bound": best + 0.5})
            for _ in range(12):
                damaged = copy.deepcopy(certificate) | {"bound": 0}
                if rng.random() < 0.5 and damaged["solution"]["colors"]:
                    rng.choice(damaged["solution"]["colors"])[1] = rng.randrange(3)
                    damaged["value"] = rng.choice([best - 1, best - 0.5])
                    assert not check(graph, damaged)
                    continue
                cliques = [
                    rng.sample(range(5), rng.randint(1, 5)) for _ in range(rng.randint(1, 4))
                ]
                steps = [
                    {"overfull": cliques},
                    {"totalCapacity": None},
                    {"weights": rng.randrange(40)},
                ]
                damaged["steps"][-1] = rng.choice(steps)
                printed = check(graph, damaged)
                assert not printed or printed["bound"] <= best, json.dumps(damaged)
    assert kinds == {"overfull", "totalCapacity", "weights"}
    assert proofs > 40


def test_the_checker_holds_an_assignment_to_its_pins(check):  # noqa: F811
    graph = nx.path_graph(3)
    with nearopt.Daemon() as daemon:
        stored = daemon.load(graph)
        stored.pin("assignment", 0, color="Tue", with_=[2], after=[1])
        certificate = stored.certify("assignment", colors=["Mon", "Tue"]).certificate
    assert check(graph, certificate)["pins"] == [
        {"id": 0, "color": "Tue", "with": [2], "after": [1]}
    ]
    for broken in ({"color": 0}, {"only": ["Mon"]}, {"avoid": [1]}, {"with": [1]}, {"after": [2]}):
        assert not check(graph, certificate | {"pins": [{"id": 0, **broken}]})
        assert "a pin is broken" in check.message
