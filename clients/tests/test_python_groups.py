"""Groups, questions and updates, through the Python package."""

import numpy as np
import pandas as pd
import pytest

import nearopt

ROWS = [("ann", "Algebra"), ("ann", "Physics"), ("bob", "Algebra"), ("bob", "Physics")]
SOURCES = {
    "groups": {"groups": {"ann": ["Algebra", "Physics"], "bob": ["Algebra", "Physics"]}},
    "rows": {"source": ROWS, "layout": "memberships"},
    "frame": {"source": pd.DataFrame(ROWS, columns=["student", "exam"]), "layout": "memberships"},
}


@pytest.mark.parametrize("source", SOURCES)
def test_a_clash_lasts_as_long_as_a_student_needs_it(source):
    with nearopt.Daemon() as daemon:
        graph = daemon.load(**SOURCES[source], weigh_by="groups")
        verdict = graph.verify("coloring", {"Algebra": 0, "Physics": 0})
        assert [found.groups for found in verdict.violations] == [["ann", "bob"]]
        assert graph.solve("coloring", explain=True).reason.shared_groups == ["ann", "bob"]
        graph.remove_member("ann", "Physics")
        physics = graph.vertex("Physics")
        assert (physics.weight, physics.neighbors, physics.groups) == (1, ["Algebra"], ["bob"])
        graph.remove_group("bob")
        assert graph.vertex("Physics").neighbors == []
        with pytest.raises(nearopt.Error) as refusal:
            graph.remove_group("bob")
        assert refusal.value.kind == "unknownGroup"


def test_groups_keep_their_python_names():
    with nearopt.Daemon() as daemon:
        graph = daemon.load(groups={1: ["a", "b"], "1": ["a", "c"], (2, 3): ["a", "d"]})
        assert graph.info()["edges"] == 3
        graph.add_member((2, 3), "e")
        assert set(graph.vertex("a").groups) == {1, "1", (2, 3)}
        assert graph.vertex("e").neighbors == ["a", "d"]
        matrix = daemon.load(np.array([[0, 0, 0], [1, 1, 0], [0, 1, 1]]), layout="groups")
        assert matrix.vertex(1).groups == [2, 3]


def test_an_update_keeps_the_pins_and_the_watch():
    with nearopt.Daemon() as daemon:
        graph = daemon.load([((0, 0), "b"), ("b", "c")])
        graph.pin("coloring", (0, 0), color=1)
        with graph.watch("coloring", repair="stable") as watch:
            assert watch.result().colors == {(0, 0): 1, "b": 0, "c": 1}
            graph.update([((0, 0), "b"), ("b", (1, 1))])
            assert watch.result().colors == {(0, 0): 1, "b": 0, (1, 1): 1}
        assert graph.pins() == [nearopt.Pin("coloring", (0, 0), None, 1, None)]
        pinned = graph.vertex((0, 0), "coloring")
        assert (pinned.color, pinned.pin) == (1, graph.pins()[0])
        assert pinned.options == [nearopt.ColorOption(0, ["b"], False)]
