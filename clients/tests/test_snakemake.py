import csv
import json
import subprocess

import networkx as nx
import pytest

from support import follow_readme, least_colors, least_cover, run


def test_readme_and_reruns(clone):
    folder = clone / "clients/snakemake"
    times = {}

    def newly_solved():
        before = times.copy()
        times.update({path: path.stat().st_mtime_ns for path in folder.glob("results/*/*.json")})
        return sorted(path.stem for path in times if times[path] != before.get(path))

    steps = follow_readme("snakemake", folder)
    next(steps)
    assert len(newly_solved()) == 6
    next(steps)
    assert newly_solved() == ["routers.csv"] * 2
    links = (folder / "graphs/routers.csv").read_text().splitlines()[1:]
    routers = nx.parse_edgelist(links, delimiter=",")
    assert values(folder)["routers.csv", "vertex-cover"] == least_cover(routers)
    assert values(folder)["routers.csv", "coloring"] == least_colors(routers)

    [_] = steps
    assert newly_solved() == ["enrolments.csv"] * 2

    (folder / "graphs/enrolments.csv").unlink()
    (folder / "graphs/masts.col").unlink()
    nx.write_gml(nx.petersen_graph(), folder / "graphs/=Petersen's graph.gml")
    run("snakemake", "--cores", "2", cwd=folder)
    assert newly_solved() == ["=Petersen's graph.gml"] * 2
    assert values(folder)["'=Petersen's graph.gml", "vertex-cover"] == 6
    assert ("masts.col", "coloring") not in values(folder)


def values(folder):
    with open(folder / "results/table.csv", newline="") as file:
        return {(row["graph"], row["problem"]): int(row["value"]) for row in csv.DictReader(file)}


def test_any_name_of_a_file_or_folder_will_do(clone):
    folder = clone / "clients/snakemake"
    names = ["g{1}.txt", "g%7B1%7D.txt", "{graph}", "a}b{", "a $b;'c\" *.txt", "a\nb", "a\\b é"]

    def solve(graphs, sizes):
        run("snakemake", "-c2", "--config", f"folder={graphs}", "problems=coloring", cwd=folder)
        assert values(folder) == {(name, "coloring"): size for name, size in sizes.items()}

    def write(graphs, name, size):
        (folder / graphs).mkdir(exist_ok=True)
        nx.write_gml(nx.complete_graph(size), folder / graphs / name)

    sizes = {name: size for size, name in enumerate(names, 2)}
    for name, size in sizes.items():
        write("2024", name, size)
    solve("2024", sizes)
    untouched = folder / "results/coloring/%7Bgraph%7D.json"
    solved_at = untouched.stat().st_mtime_ns
    write("2024", "g{1}.txt", 12)
    solve("2024", {**sizes, "g{1}.txt": 12})
    assert untouched.stat().st_mtime_ns == solved_at
    write("run{x}", "g{1}.txt", 3)
    solve("run{x}", {"g{1}.txt": 3})


@pytest.mark.parametrize("problems", ["coloring,vertex-cover", "[coloring, vertex-cover]"])
def test_problems_can_be_listed_on_the_command_line(clone, problems):
    folder = clone / "clients/snakemake"
    (folder / "one").mkdir()
    nx.write_gml(nx.petersen_graph(), folder / "one/p.gml")
    run("snakemake", "-c2", "--config", "folder=one", f"problems={problems}", cwd=folder)
    assert values(folder) == {("p.gml", "coloring"): 3, ("p.gml", "vertex-cover"): 6}


def test_options_reach_their_graph_and_time_is_limited_only_on_request(clone):
    folder = clone / "clients/snakemake"
    (folder / "one").mkdir()
    (folder / "one/g.csv").write_text("from,to,value\na,b,9\nb,c,9\nc,d,1\n")

    def snakemake(options, *more):
        config = {"folder": "one", "problems": ["vertex-cover"], "options": options}
        (folder / "own.json").write_text(json.dumps(config))
        command = ["snakemake", "-c1", "--printshellcmds", "--configfile", "own.json", *more]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        return done.returncode, done.stdout + done.stderr

    options = {"g.csv": "--where 'value > 5' --weights-path=costs.csv"}
    for cost, best in (3, 3), (9, 4):
        (folder / "costs.csv").write_text(f"id,weight\na,2\nb,{cost}\nc,2\nd,2\n")
        status, log = snakemake(options)
        assert status == 0, log
        assert "nearopt solve" in log
        assert "--time-limit" not in log
        assert values(folder) == {("g.csv", "vertex-cover"): best}
    assert "--time-limit 60s" in snakemake(options, "--config", "seconds=60")[1]
    status, log = snakemake({"G.csv": "--complement"})
    assert status != 0
    assert "G.csv" in log
