"""The best so far, saving and reverting, through the Python package."""

import networkx as nx

import nearopt
from support import hard_graph, is_coloring


def test_a_callback_sees_whole_solutions_and_finishes_the_solve(daemon):
    network, seen, reports = hard_graph(), [], []
    graph = daemon.load(network)

    def look(result):
        seen.append(result)
        if len(seen) == 2:
            graph.finish()

    last = graph.solve("coloring", time_limit=30, on_solution=look, progress=reports.append)
    assert reports
    assert all(is_coloring(network, result.colors) for result in [*seen, last])
    assert last.value <= seen[-1].value


def test_finishing_ends_a_solve_that_has_no_limit(daemon):
    graph = daemon.load(hard_graph())
    result = graph.solve("coloring", algorithm="exact", on_solution=lambda _: graph.finish())
    assert graph.verify(result)
    assert not result.optimal


def test_a_saved_plan_comes_back_in_another_process(tmp_path):
    with nearopt.Daemon() as daemon:
        graph = daemon.load(nx.les_miserables_graph())
        graph.pin("coloring", "Valjean", color=12)
        plan = graph.solve("coloring")
        graph.save(tmp_path / "plan.nearopt")
    with nearopt.Daemon() as daemon:
        graph = daemon.load(tmp_path / "plan.nearopt")
        assert graph.solve("coloring", repair="stable").colors == plan.colors
        assert graph.solve("coloring", fresh=True).colors["Valjean"] == 12


def test_a_revert_undoes_edits_for_a_watch(daemon):
    grid = daemon.load(nx.grid_2d_graph(3, 3))
    with grid.watch("coloring", repair="stable") as watch:
        before, earlier = watch.result().colors, grid.fork()
        grid.add_edge((0, 0), (1, 1))
        assert watch.result().colors != before
        grid.revert(earlier)
        assert watch.result().colors == before
    grid.revert(daemon.load([((5, 5), (6, 6))]))
    assert set(grid.solve("coloring").colors) == {(5, 5), (6, 6)}
