import csv
import itertools
import subprocess

import networkx as nx

from support import ROOT, blocks_of, follow_page, is_coloring, least_colors


def test_every_recipe_prints_what_the_page_shows(clone):
    page = ROOT / "docs/recipes.md"
    assert len(list(follow_page(page, clone))) == page.read_text().count("\n## ")

    enrolments = list(csv.reader((clone / "examples/enrolments.csv").read_text().splitlines()))
    pairs = itertools.combinations(enrolments[1:], 2)
    clashes = nx.Graph((one[1], other[1]) for one, other in pairs if one[0] == other[0])
    periods = dict(csv.reader((clone / "periods.csv").read_text().splitlines()[1:]))
    assert is_coloring(clashes, periods)
    assert len(set(periods.values())) == least_colors(clashes)


def test_the_readme_opens_with_an_example_that_prints_what_it_shows_and_no_warning(clone):
    (_, command), (_, shown), *_ = blocks_of(ROOT / "README.md")
    command = command.replace("cargo run --", "nearopt")
    done = subprocess.run(["bash", "-ec", command], cwd=clone, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == (shown, "")
