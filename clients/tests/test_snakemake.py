import csv

import networkx as nx

from support import follow_readme, least_colors, least_cover, run


def test_readme_and_reruns(clone):
    folder = clone / "clients/snakemake"
    times = {}

    def newly_solved():
        before = times.copy()
        times.update({path: path.stat().st_mtime_ns for path in folder.glob("results/*/*.json")})
        return sorted(path.stem for path in times if times[path] != before.get(path))

    def table():
        with open(folder / "results/table.csv") as file:
            return {
                (row["graph"], row["problem"]): int(row["value"]) for row in csv.DictReader(file)
            }

    steps = follow_readme("snakemake", folder)
    next(steps)
    assert len(newly_solved()) == 6
    [_] = steps
    assert newly_solved() == ["routers.csv"] * 2
    links = (folder / "graphs/routers.csv").read_text().splitlines()[1:]
    routers = nx.parse_edgelist(links, delimiter=",")
    assert table()["routers.csv", "vertex-cover"] == least_cover(routers)
    assert table()["routers.csv", "coloring"] == least_colors(routers)

    (folder / "graphs/masts.col").unlink()
    nx.write_gml(nx.petersen_graph(), folder / "graphs/=Petersen's graph.gml")
    run("snakemake", "--cores", "2", cwd=folder)
    assert newly_solved() == ["=Petersen's graph.gml"] * 2
    assert table()["'=Petersen's graph.gml", "vertex-cover"] == 6
    assert ("masts.col", "coloring") not in table()
