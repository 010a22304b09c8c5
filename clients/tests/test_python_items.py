"""Items in no pair count, and a result filters the user's frame."""

import networkx as nx
import pandas as pd
import pytest

import nearopt

pytestmark = pytest.mark.filterwarnings("error::nearopt.DataWarning")


@pytest.mark.parametrize("kind", ["pairs", "frame", "networkx", "file"])
@pytest.mark.parametrize("ids", [["d", "c", "b", "a"], [9, 3, 2, 1], ["9", "3", "2", "1"]])
def test_a_mask_keeps_the_items_in_no_pair(kind, ids, tmp_path):
    items = pd.DataFrame({"id": ids})
    pairs = [(ids[1], ids[2]), (ids[2], ids[3])]
    frame = pd.DataFrame(pairs, columns=["from", "to"])
    frame.to_csv(tmp_path / "pairs.csv", index=False)
    sources = {"pairs": pairs, "frame": frame, "networkx": nx.Graph(pairs)}
    source = sources.get(kind, tmp_path / "pairs.csv")
    with nearopt.Daemon() as daemon:
        result = daemon.load(source, vertices=items.id).solve("independentSet")
        assert items[result.mask(items.id)].id.tolist() == [ids[0], ids[1], ids[3]]
        with pytest.raises((ValueError, nearopt.Error), match=f"names .?{ids[3]}"):
            daemon.load(source, vertices=ids[:3])


def test_tags_join_the_nodes_that_share_one():
    needs = {"a": ["db", "gpu"], "b": ["db"], "c": ["gpu"], "d": []}
    rows = [[node, *tags, None, None][:3] for node, tags in needs.items()]
    frame = pd.DataFrame(rows, columns=["t", "x", "y"])
    with nearopt.Daemon() as daemon:
        for source in (needs, pd.Series(needs), frame):
            assert daemon.load(source, layout="tags").solve("independentSet").vertices == set("bcd")
