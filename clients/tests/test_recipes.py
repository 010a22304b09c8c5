import csv
import itertools
import subprocess

import networkx as nx

from support import ROOT, blocks_of, follow_page, is_coloring, least_colors, run


def test_every_recipe_prints_what_the_page_shows(clone):
    page = ROOT / "docs/recipes.md"
    assert len(list(follow_page(page, clone))) == page.read_text().count("\n## ")

    enrolments = list(csv.reader((clone / "examples/enrolments.csv").read_text().splitlines()))
    pairs = itertools.combinations(enrolments[1:], 2)
    clashes = nx.Graph((one[1], other[1]) for one, other in pairs if one[0] == other[0])
    periods = dict(csv.reader((clone / "periods.csv").read_text().splitlines()[1:]))
    assert is_coloring(clashes, periods)
    assert len(set(periods.values())) == least_colors(clashes)

    late = [*enrolments[1:], ["Ben", "Biology"]]
    timetable = dict(csv.reader((clone / "timetable.csv").read_text().splitlines()[1:]))
    sittings = [(student, timetable[exam]) for student, exam in late]
    assert len(set(sittings)) == len(sittings)
    for period, seats in csv.reader((clone / "examples/periods.csv").read_text().splitlines()[1:]):
        assert sum(own == period for _, own in sittings) <= int(seats)

    def ids_from_plink(*flags, written):
        run("plink2", *flags, "--out", "kept", cwd=clone)
        return [line.split() for line in (clone / written).read_text().splitlines()]

    samples = ["--psam", "study.psam", "--keep", "unrelated.psam", "--write-samples"]
    unrelated = [["#FID", "IID"], ["F1", "mother"], ["F2", "child"], ["F3", "visitor"]]
    assert ids_from_plink(*samples, written="kept.id") == unrelated
    variants = ["--pvar", "study.pvar", "--extract", "pruned.pvar", "--write-snplist"]
    assert ids_from_plink(*variants, written="kept.snplist") == [["rs1"], ["rs3"], ["rs4"]]


def test_plink_finds_no_relatives_among_the_samples_kept_from_its_own_table(tmp_path):
    def related(*flags):
        table = ["--make-king-table", "--king-table-filter", "0.1", "--out", "pairs"]
        run("plink2", "--pfile", "all", *flags, *table, cwd=tmp_path)
        rows = (tmp_path / "pairs.kin0").read_text().splitlines()[1:]
        return nx.Graph(row.split()[:2] for row in rows)

    # With so few variants, some samples look related by chance.
    dummy = ["--dummy", "40", "100", "--seed", "1", "--threads", "1"]
    run("plink2", *dummy, "--make-pgen", "--out", "all", cwd=tmp_path)
    pairs = related()
    flags = "--vertices all.psam -p independent-set --output-format rows -o kept.psam"
    run("nearopt", "solve", "pairs.kin0", *flags.split(), cwd=tmp_path)
    _, most = nx.max_weight_clique(nx.complement(pairs), weight=None)
    kept = (tmp_path / "kept.psam").read_text().splitlines()[1:]
    assert len(kept) == 40 - len(pairs) + most < 40
    assert not related("--keep", "kept.psam")


def test_the_readme_opens_with_an_example_that_prints_what_it_shows_and_no_warning(clone):
    (_, command), (_, shown), *_ = blocks_of(ROOT / "README.md")
    command = command.replace("cargo run --", "nearopt")
    done = subprocess.run(["bash", "-ec", command], cwd=clone, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == (shown, "")
