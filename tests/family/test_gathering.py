import random
from itertools import combinations
from pathlib import Path

import pytest

from conftest import EXAMPLE
from generators import AMINO_ACIDS, sequence, write_fasta
from oracle import parse_fasta, parse_table
from recsa import RecsaError, align_family
from running import elsewhere

RNG = random.Random(5)
QUERY, OTHER = (sequence(RNG, AMINO_ACIDS, 150, 150) for _ in range(2))


def mutant(rng, parent, share):
    """So much of it stays, exactly."""
    changed = set(rng.sample(range(len(parent)), round((1 - share) * len(parent))))
    return "".join(
        rng.choice(AMINO_ACIDS.replace(x, "")) if k in changed else x for k, x in enumerate(parent)
    )


def flanked(rng, core):
    return sequence(rng, AMINO_ACIDS, 60, 90) + core + sequence(rng, AMINO_ACIDS, 60, 90)


def identity(a, b):
    pairs = [(x, y) for x, y in zip(a, b, strict=True) if "-" not in (x, y)]
    return sum(x == y for x, y in pairs) / len(pairs)


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    """Most relatives are close, and one has many near copies."""
    rng, proteins = random.Random(1), {"self": QUERY}
    for k, share in enumerate([0.88] * 40 + [0.77, 0.68, 0.57, 0.48] * 2):
        proteins[f"kin{k}"] = flanked(rng, mutant(rng, QUERY, share))
    proteins |= {f"copy{k}": mutant(rng, proteins["kin43"], 0.99) for k in range(9)}
    proteins |= {f"scrap{k}": mutant(rng, QUERY[k : k + 50], 0.8) for k in range(5)}
    proteins |= {f"other{k}": mutant(rng, OTHER, 0.7) for k in range(3)}
    proteins |= {f"stranger{k}": sequence(rng, AMINO_ACIDS, 50, 400) for k in range(40)}
    path = tmp_path_factory.mktemp("database") / "db.fa"
    write_fasta(path, proteins)
    return path


def test_members_are_named_parts_spread_over_the_identities(database):
    result, proteins = (
        align_family({"q": QUERY}, homologs=database, gather=10),
        parse_fasta(database.read_text()),
    )
    assert (len(result.names), result.names[0], result.reference) == (11, "q", "q")
    for name, row in list(zip(result.names, result.rows, strict=True))[1:]:
        whole, (first, last) = name.split("/")[0], map(int, name.split("/")[1].split("-"))
        assert row.replace("-", "") == proteins[whole][first - 1 : last]
        assert 130 < last - first < 180
    shares = [identity(result.rows[0], row) for row in result.rows[1:]]
    assert {int(10 * share) for share in shares} >= {4, 5, 6, 7, 8}
    assert sum(share > 0.8 for share in shares) <= 3


def test_near_copies_and_scraps_stay_out_unless_the_limits_let_them_in(database):
    def gathered(**limits):
        result = align_family({"q": QUERY}, homologs=database, gather=100, **limits)
        return result, [name.split("/")[0].rstrip("0123456789") for name in result.names[1:]]

    result, kinds = gathered()
    assert (len(kinds), set(kinds) <= {"kin", "copy"}) == (48, True)
    assert max(identity(a, b) for a, b in combinations(result.rows, 2)) <= 0.95
    kinds = gathered(max_identity=1, min_coverage=0.2)[1]
    assert [kinds.count(x) for x in ("self", "kin", "copy", "scrap")] == [1, 48, 9, 5]
    assert len(gathered(min_identity=0.73)[1]) == 42


def test_neither_threads_nor_the_order_of_the_database_matter(database, tmp_path, monkeypatch):
    monkeypatch.setattr("recsa.engine.homologs.database.DATABASE_CHUNK", 2000)
    monkeypatch.setattr("recsa.engine.homologs.spreading.FEWEST_KEPT", 3)
    write_fasta(tmp_path / "db.fa", dict(reversed(parse_fasta(database.read_text()).items())))
    a = align_family({"q": QUERY}, homologs=database, gather=4)
    b = align_family({"q": QUERY}, homologs=tmp_path / "db.fa", gather=4, threads=2)
    assert (a.names, a.rows) == (b.names, b.rows)


def test_a_later_round_finds_what_only_the_relatives_lead_to(tmp_path):
    rng = random.Random(2)
    bridge = mutant(rng, QUERY, 0.5)
    far = "".join(
        x if x != y else rng.choice(AMINO_ACIDS) for x, y in zip(bridge, QUERY, strict=True)
    )
    write_fasta(tmp_path / "far.fa", {"far": far})
    bridges = {f"b{k}": mutant(rng, bridge, 0.9) for k in range(4)}
    write_fasta(tmp_path / "both.fa", {"far": far} | bridges)
    options = {"gather": 9, "min_identity": 0}
    assert align_family([QUERY], homologs=tmp_path / "far.fa", **options).rows == (QUERY,)
    assert align_family([QUERY], homologs=tmp_path / "both.fa", **options).names[-1][:3] == "far"


def test_a_few_sequences_gather_for_the_reference_and_none_comes_twice(database):
    given = {"long": flanked(random.Random(3), QUERY), "kin44": mutant(RNG, QUERY, 0.7)}
    result = align_family(given, homologs=database, gather=60, reference="kin44")
    assert result.names[:2] == ("long", "kin44")
    assert len(result.names) == 2 + 47
    assert not any(name.startswith(("kin44/", "self")) for name in result.names)


def test_an_insertion_does_not_cut_a_relative_and_a_named_part_keeps_its_numbers(tmp_path):
    rng = random.Random(4)
    kin = mutant(rng, QUERY, 0.8)
    split = kin[:75] + sequence(rng, AMINO_ACIDS, 200, 200) + kin[75:]
    write_fasta(tmp_path / "db.fa", {"p/101-450": split})
    name = align_family([QUERY], homologs=tmp_path / "db.fa", gather=1).names[1]
    first, last = map(int, name.removeprefix("p/").split("-"))
    assert 101 <= first < 106 < 445 < last <= 450


def test_no_relative_is_a_message_and_one_row(recsa, database):
    lonely = sequence(random.Random(9), AMINO_ACIDS, 99, 99)
    for text, cause in ((lonely, "the database has none"), (QUERY + 3 * lonely, "--min-coverage")):
        write_fasta("f.fa", {"q": text})
        wanted = "--report", "--conservation", "--pymol"
        status, out, err = recsa("align", "f.fa", "--homologs", database, "--gather", 5, *wanted)
        assert (status, parse_fasta(out)) == (0, {"q": text})
        assert "no relative of q was gathered" in err
        assert cause in err
    assert (
        "--gather makes its relatives members" in recsa("align", "f.fa", "--homologs", database)[2]
    )


@pytest.mark.parametrize(
    ("family", "options", "message"),
    [
        ([QUERY], {"homologs": None}, "gather needs homologs"),
        ([QUERY], {"gather": None, "min_identity": 0.5}, "min_identity needs gather"),
        ([QUERY], {"min_identity": 0.9, "max_identity": 0.5}, "above the greatest"),
        (["GATTACA" * 9], {}, "for proteins, not for genes"),
    ],
)
def test_what_cannot_gather_is_refused(database, family, options, message):
    with pytest.raises(RecsaError, match=message):
        align_family(family, **{"homologs": database, "gather": 5} | options)


def test_the_example_tells_a_hot_spot_from_a_common_variant(recsa):
    protein, database = (EXAMPLE / "one_protein" / x for x in ("protein.fasta", "database.fasta"))
    options = "--homologs", database, "--gather", 100, "--sites", "R175H,P72R", "--conservation"
    assert recsa("align", protein, *options, "-o", "p.fasta")[0] == 0
    grades = [int(x["grade"]) for x in parse_table(Path("p.conservation.tsv").read_text())]
    assert (len(grades), grades[174], grades[71] <= 4) == (393, 9, True)


def test_the_workflow_makes_a_family_of_each_protein_and_searches_once(recsa, database, tmp_path):
    proteins = {"sp|P1|Q_HUMAN": QUERY, "b/1-150": OTHER}
    write_fasta("proteins.fa", proteins)
    config = (
        "families=proteins.fa",
        "prosite=none",
        f"homologs={database}",
        "gather=6",
        "sites=9-10",
    )
    status, log = elsewhere(tmp_path, *config)
    assert status == 0, log
    for folder, (name, text) in zip(("P1", "b_1-150"), proteins.items(), strict=True):
        write_fasta("f.fa", {name: text})
        options = "--homologs", database, "--gather", 6, "--sites", "9-10"
        recsa("align", "f.fa", *options, "-o", "f.alignment.fasta", "--conservation", "--residues")
        for file in ("conservation.tsv", "homologs.tsv", "residues.tsv"):
            own = Path(f"f.alignment.{file}").read_text()
            assert own == Path("results", folder, file).read_text()
    kept = {path: path.stat().st_mtime_ns for path in Path("work/scan/kept").iterdir()}
    assert elsewhere(tmp_path, *config[:-1], "sites=11")[0] == 0
    assert len(kept) == 2
    assert kept == {path: path.stat().st_mtime_ns for path in kept}
