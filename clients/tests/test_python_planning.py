"""Pins, stable repairs and resuming, through the Python package."""

import networkx as nx
import pandas as pd
import pytest

import nearopt

PROBLEMS = ["vertexCover", "independentSet", "connectedVertexCover", "coloring", "trianglePacking"]
PROBLEMS += ["clique"]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_saved_frame_resumes_in_another_process(problem, tmp_path):
    network = nx.les_miserables_graph()
    with nearopt.Daemon() as daemon:
        first = daemon.load(network).solve(problem, seed=5)
    first.to_frame(network).to_csv(tmp_path / "plan.csv")
    with nearopt.Daemon() as daemon:
        graph = daemon.load(network)
        for start in (first, pd.read_csv(tmp_path / "plan.csv")):
            again = graph.solve(problem, start=start, repair="stable")
            assert (again.moved, again.value) == (0, first.value)
            assert graph.verify(problem, start)


def test_a_result_is_no_start_for_its_complement():
    with nearopt.Daemon() as daemon:
        graph = daemon.load(nx.path_graph(3))
        with pytest.raises(ValueError, match="solves vertexCover"):
            graph.solve("independentSet", start=graph.solve("vertexCover"))


def test_a_stable_watch_respects_pins_and_names_the_nodes_of_a_conflict():
    with nearopt.Daemon() as daemon:
        grid = daemon.load(nx.grid_2d_graph(3, 3))
        with grid.watch("coloring", repair="stable") as watch:
            before = watch.result().colors
            grid.pin("coloring", (1, 1), avoid={0, 1})
            after = watch.result()
            assert after.colors == {**before, (1, 1): 2}
            with grid.batch() as batch:
                batch.pin("coloring", (0, 0), color=1)
                batch.pin("coloring", (0, 1), color=1)
            with pytest.raises(nearopt.Error) as refusal:
                watch.result()
            assert sorted(refusal.value.data["vertices"]) == [(0, 0), (0, 1)]
            grid.unpin("coloring", (0, 0))
            assert watch.result().colors[0, 1] == 1
        grid.pin("independentSet", (0, 1), True)
        assert grid.solve("independentSet").value == 4
